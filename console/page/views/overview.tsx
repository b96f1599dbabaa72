import { useState } from 'preact/hooks';
import type { AlarmView, StateView, TankInfo, TankView } from '../../api/views.ts';
import { useLive, useWords } from '../context.ts';
import { isInView, PriorityMark } from '../parts/alarm-marks.tsx';
import { Amount } from '../parts/amount.tsx';
import { TankCondition } from '../parts/tank-condition.tsx';
import { TankDrawing } from '../parts/tank-drawing.tsx';
import { Unwatched } from '../parts/unwatched.tsx';
import { linkToTank } from '../places.ts';

/** Above this many tanks, cards give way to tiles, of which 200 fit on a wall screen. */
const MOST_CARDS = 32;
const PRIORITY_ORDER = ['critical', 'high', 'medium', 'low'];

export function Overview() {
  const words = useWords();
  const { site, state } = useLive();
  const [sought, seek] = useState('');
  const views = new Map(state.tanks.map((view) => [view.id, view]));
  const worst = worstByTank(state);
  const isSought = ({ id, product = '' }: TankInfo) =>
    `${id} ${product}`.toLowerCase().includes(sought.trim().toLowerCase());
  const tanks = site.tanks.filter(isSought);
  if (site.tanks.length === 0) return <p class="quiet">{words.noTanks}</p>;
  return (
    <>
      <section class="totals" aria-label={words.totals}>
        {state.totals.map(({ product, tanks: count, volume, mass }) => (
          <div key={product} class="panel">
            <b>
              {product ?? words.noProduct} <small>× {count}</small>
            </b>
            <Amount quantity="volume" amount={volume} />
            <Amount quantity="mass" amount={mass} />
          </div>
        ))}
        {site.tanks.length > MOST_CARDS && (
          <input
            type="search"
            placeholder={words.findTank}
            aria-label={words.findTank}
            onInput={({ currentTarget }) => seek(currentTarget.value)}
          />
        )}
      </section>
      <div class={tanks.length > MOST_CARDS ? 'farm dense' : 'farm'}>
        {tanks.map((info) => (
          <TankCard key={info.id} info={info} view={views.get(info.id)} alarm={worst.get(info.id)} />
        ))}
      </div>
    </>
  );
}

/**
 * One that is active outranks one that has returned, and that one which is shelved or out of service. An alarm on a
 * part that several tanks share marks only those that are not watched, and a tank's own comes first among equals.
 */
function worstByTank({ alarms, tanks }: StateView): Map<string | undefined, AlarmView> {
  const rank = (alarm: AlarmView) =>
    (isInView(alarm) ? (alarm.active ? 0 : 10) : 20) + PRIORITY_ORDER.indexOf(alarm.priority);
  const unwatched = new Set(tanks.flatMap(({ id, watched }) => (watched ? [] : id)));
  const own = alarms.map((alarm) => [alarm.tank, alarm] as const);
  const shared = alarms.flatMap((alarm) =>
    (alarm.tanks ?? []).filter((tank) => unwatched.has(tank)).map((tank) => [tank, alarm] as const),
  );
  return new Map([...own, ...shared].sort(([, one], [, other]) => rank(one) - rank(other)).reverse());
}

function TankCard({ info, view, alarm }: { info: TankInfo; view?: TankView; alarm?: AlarmView }) {
  const words = useWords();
  const { isLost, format } = useLive();
  const isStale = isLost || Boolean(view?.stale);
  const figure = (quantity: string) => (
    <Amount quantity={quantity} amount={view?.figures[quantity]} isStale={isStale} />
  );
  const frame = alarm?.active && isInView(alarm) ? `alarmed ${alarm.priority}` : '';
  return (
    <a
      class={`panel tank ${frame} ${view?.watched === false ? 'unwatched' : ''}`}
      href={linkToTank(info.id)}
      title={alarm && format.told(alarm.phrase, alarm.text)}
    >
      <h2>{format.tank(info.id)}</h2>
      <span class="product-name">{info.product}</span>
      {alarm && (
        <span class="flag">
          <PriorityMark alarm={alarm} /> <span>{words.statuses[alarm.status]}</span>
        </span>
      )}
      <TankDrawing info={info} view={view} isStale={isStale} />
      <div class="figures">
        <div class="level">{figure('level')}</div>
        {figure('volume')}
        {figure('mass')}
        {figure('temperature')}
        {view?.figures.water_level && (
          <span class="water-level">
            <small>{words.water}</small> {figure('water_level')}
          </span>
        )}
      </div>
      <TankCondition view={view} />
      <Unwatched view={view} />
    </a>
  );
}
