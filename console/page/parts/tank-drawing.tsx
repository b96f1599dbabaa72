import { isLevelLimit } from '../../../collector/words/limit-names.ts';
import type { TankInfo, TankView } from '../../api/views.ts';
import { useSetting } from '../context.ts';

const percent = (share: number) => `${(100 * Math.min(1, Math.max(0, share))).toFixed(2)}%`;

/** A tank of unknown height is drawn open at the top, to a round scale that holds its level and limits. */
function scaleOf({ height, limits }: TankInfo, level: number): number {
  const highest = Math.max(level, ...limits.filter(({ quantity }) => quantity === 'level').map(({ value }) => value));
  return height ?? 2000 * Math.max(1, Math.ceil((1.1 * highest) / 2000));
}

/** The values beside it say the same in words, so it is hidden from a screen reader. */
export function TankDrawing({ info, view, isStale }: { info: TankInfo; view?: TankView; isStale: boolean }) {
  const { format } = useSetting();
  const [level, water] = [view?.figures.level?.value, view?.figures.water_level?.value];
  const top = scaleOf(info, level ?? 0);
  const isKnown = typeof level === 'number';
  const marks = info.limits.filter(({ quantity }) => quantity === 'level');
  return (
    <div class="drawing" aria-hidden="true">
      <div class={`shell ${info.shape ?? 'open'} ${isKnown ? '' : 'blind'} ${isStale ? 'stale' : ''}`}>
        {isKnown ? <div class="product" style={{ height: percent(level / top) }} /> : <b>?</b>}
        {isKnown && water ? <div class="water" style={{ height: percent(water / top) }} /> : null}
      </div>
      {marks.map(({ alarm, name, side, value }) => (
        <div
          key={alarm + side}
          class={`mark ${name === 'HH' || (side === 'below' && name !== 'LL') ? 'label-over' : 'label-under'}`}
          style={{ bottom: percent(value / top) }}
        >
          <span>{isLevelLimit(name) ? format.limit(name) : side === 'above' ? '▲' : '▼'}</span>
        </div>
      ))}
    </div>
  );
}
