import { useSetting, useWords } from '../context.ts';
import type { Format } from '../format.ts';
import { isInView } from '../parts/alarm-marks.tsx';
import { Amount, drawAmount } from '../parts/amount.tsx';
import { conditionOf, TankCondition } from '../parts/tank-condition.tsx';
import { drawSketch, TankDrawing } from '../parts/tank-drawing.tsx';
import { PlanProgress } from '../parts/tank-progress.tsx';
import { TankState } from '../parts/tank-state.tsx';
import { Unwatched } from '../parts/unwatched.tsx';
import { linkToTank } from '../places.ts';
import { AlarmFlag } from './alarm-flag.tsx';
import type { Shown } from './listing.ts';

const LONG_NAME = 24;

function frameOf({ info, view, alarm }: Shown, format: Format) {
  const alarmed = alarm?.active && isInView(alarm) ? ` alarmed ${alarm.priority}` : '';
  return {
    class: `panel tank${alarmed}${view?.watched === false ? ' unwatched' : ''}`,
    href: linkToTank(info.id),
    title: alarm && format.alarmText(alarm),
  };
}

const headingOf = (name: string) => <h3 class={name.length > LONG_NAME ? 'long' : undefined}>{name}</h3>;

export function Card({ tank }: { tank: Shown }) {
  const { info, name, view, alarm } = tank;
  const words = useWords();
  const { isLost, format } = useSetting();
  const isStale = isLost || Boolean(view?.stale);
  const figure = (quantity: string) => (
    <Amount quantity={quantity} amount={view?.figures[quantity]} isStale={isStale} />
  );
  return (
    <a {...frameOf(tank, format)}>
      {headingOf(name)}
      <div class="labels">
        <span class="product-name">{info.product}</span>
        {alarm && <AlarmFlag alarm={alarm} />}
      </div>
      <TankDrawing info={info} view={view} isStale={isStale} />
      <div class="figures">
        <div class="level">{figure('level')}</div>
        {figure('volume')}
        {figure('mass')}
        {figure('temperature')}
        {view?.figures.water_level && (
          <span>
            <small>{words.water}</small> {figure('water_level')}
          </span>
        )}
      </div>
      <div class="doings">
        <TankCondition view={view} />
        <TankState view={view} />
        <PlanProgress view={view} />
        <Unwatched view={view} />
      </div>
    </a>
  );
}

/** A card in brief. A farm may have a thousand, so an ordinary one has no component inside it and few elements. */
export function Tile({ tank }: { tank: Shown }) {
  const { info, name, view, alarm } = tank;
  const [words, setting] = [useWords(), useSetting()];
  const isStale = setting.isLost || Boolean(view?.stale);
  const figure = (quantity: string) =>
    drawAmount({ quantity, amount: view?.figures[quantity], isStale }, words, setting);
  const condition = conditionOf(view, words, setting);
  return (
    <a {...frameOf(tank, setting.format)}>
      {headingOf(name)}
      {condition?.sign && (
        <b class={`condition ${condition.look ?? ''}`} title={condition.text}>
          {condition.sign}
        </b>
      )}
      {alarm && <AlarmFlag alarm={alarm} />}
      <div class="product-name">{info.product}</div>
      {drawSketch(info, view, isStale)}
      <div class="level">{figure('level')}</div>
      {figure('volume')}
      {figure('mass')}
      {figure('temperature')}
      {view?.duty && view.duty.state !== 'open' && <TankState view={view} />}
      {view?.plan && <PlanProgress view={view} />}
    </a>
  );
}
