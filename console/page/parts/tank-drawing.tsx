import { isLevelLimit } from '../../../collector/words/limit-names.ts';
import type { TankInfo, TankView } from '../../api/views.ts';
import { useSetting } from '../context.ts';

const percent = (share: number) => `${(100 * Math.min(1, Math.max(0, share))).toFixed(2)}%`;

/** A tank of unknown height is drawn open at the top, to a round scale that holds its level and limits. */
function scaleOf({ height, limits }: TankInfo, level: number): number {
  const highest = Math.max(level, ...limits.filter(({ quantity }) => quantity === 'level').map(({ value }) => value));
  return height ?? 2000 * Math.max(1, Math.ceil((1.1 * highest) / 2000));
}

/** Where the surfaces and the limits stand, as shares of the drawing's height. */
function heightsOf(info: TankInfo, view?: TankView) {
  const [level, water] = [view?.figures.level?.value, view?.figures.water_level?.value];
  const top = scaleOf(info, level ?? 0);
  const isKnown = typeof level === 'number';
  return {
    product: isKnown ? percent(level / top) : undefined,
    water: isKnown && water ? percent(water / top) : undefined,
    marks: info.limits
      .filter(({ quantity }) => quantity === 'level')
      .map((limit) => ({ limit, height: percent(limit.value / top) })),
  };
}

const shellOf = ({ shape }: TankInfo, isKnown: boolean, isStale: boolean) =>
  `shell ${shape ?? 'open'} ${isKnown ? '' : 'blind'} ${isStale ? 'stale' : ''}`;

/** The values beside it say the same in words, so it is hidden from a screen reader. */
export function TankDrawing({ info, view, isStale }: { info: TankInfo; view?: TankView; isStale: boolean }) {
  const { format } = useSetting();
  const { product, water, marks } = heightsOf(info, view);
  return (
    <div class="drawing" aria-hidden="true">
      <div class={shellOf(info, Boolean(product), isStale)}>
        {product ? <div class="product" style={{ height: product }} /> : <b>?</b>}
        {water && <div class="water" style={{ height: water }} />}
      </div>
      {marks.map(({ limit: { alarm, name, side }, height }) => (
        <div
          key={alarm + side}
          class={`mark ${name === 'HH' || (side === 'below' && name !== 'LL') ? 'label-over' : 'label-under'}`}
          style={{ bottom: height }}
        >
          <span>{isLevelLimit(name) ? format.limit(name) : side === 'above' ? '▲' : '▼'}</span>
        </div>
      ))}
    </div>
  );
}

/** The same in one element and without labels, for a tile. Each band is a layer of its background. */
export function drawSketch(info: TankInfo, view: TankView | undefined, isStale: boolean) {
  const { product, water, marks } = heightsOf(info, view);
  const band = (fill: string, height: string, bottom = '0%') =>
    `var(--${fill}-fill) left 0 bottom ${bottom} / 100% ${height} no-repeat`;
  const bands = [
    ...marks.map(({ height }) => band('mark', '1px', height)),
    water && band('water', `max(2px, ${water})`),
    product && band('product', product),
    'var(--empty-fill)',
  ];
  return (
    <div
      class={shellOf(info, Boolean(product), isStale)}
      style={{ background: bands.filter(Boolean).join() }}
      aria-hidden="true"
    >
      {!product && '?'}
    </div>
  );
}
