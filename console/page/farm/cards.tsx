import { useEffect, useState } from 'preact/hooks';
import { useSetting, useWords } from '../context.ts';
import { isInView } from '../parts/alarm-marks.tsx';
import { Amount } from '../parts/amount.tsx';
import { TankCondition } from '../parts/tank-condition.tsx';
import { TankDrawing } from '../parts/tank-drawing.tsx';
import { PlanProgress } from '../parts/tank-progress.tsx';
import { TankState } from '../parts/tank-state.tsx';
import { Unwatched } from '../parts/unwatched.tsx';
import { linkToTank } from '../places.ts';
import { AlarmFlag } from './alarm-flag.tsx';
import { byGroup, nameOfGroup, type Shown } from './listing.ts';
import { WhenChanged } from './when-changed.tsx';

/** Above this many tanks, cards give way to tiles, of which 200 fit on a wall screen. */
const MOST_CARDS = 32;
/** More than a screen holds, so those out of sight need not be laid out. */
const MOST_IN_SIGHT = 300;
const LONG_NAME = 24;

export function Cards({ tanks }: { tanks: Shown[] }) {
  const words = useWords();
  const { site } = useSetting();
  // A vast farm shows its first screen before it draws the rest.
  const [most, drawUpTo] = useState(MOST_IN_SIGHT);
  useEffect(() => drawUpTo(Number.POSITIVE_INFINITY), []);
  const sections = byGroup(tanks, site);
  const drawn = new Set(sections.flatMap(([, members]) => members).slice(0, most));
  const isDense = tanks.length > MOST_CARDS;
  return sections.map(([group, members]) => (
    <section key={group?.id ?? ''} class={tanks.length > MOST_IN_SIGHT ? 'park vast' : 'park'}>
      <h2 class={sections.length > 1 || group?.name ? undefined : 'unseen'}>
        {group ? nameOfGroup(group) : sections.length > 1 ? words.otherTanks : words.allTanks}
      </h2>
      <div class={isDense ? 'farm dense' : 'farm'} style={{ '--letters': usualLength(members) }}>
        {members
          .filter((tank) => drawn.has(tank))
          .map((tank) => (
            <WhenChanged key={tank.info.id} tank={tank} cue={isDense}>
              {() => <Card tank={tank} isTile={isDense} />}
            </WhenChanged>
          ))}
      </div>
    </section>
  ));
}

/** Tiles are made wide enough for most names, and the rest wrap. */
const usualLength = (tanks: Shown[]) =>
  tanks.map(({ name }) => name.length).sort((one, other) => one - other)[Math.floor(0.9 * (tanks.length - 1))];

function Card({ tank: { info, name, view, alarm }, isTile }: { tank: Shown; isTile: boolean }) {
  const words = useWords();
  const { isLost, format } = useSetting();
  const isStale = isLost || Boolean(view?.stale);
  const figure = (quantity: string) => (
    <Amount quantity={quantity} amount={view?.figures[quantity]} isStale={isStale} />
  );
  const frame = alarm?.active && isInView(alarm) ? `alarmed ${alarm.priority}` : '';
  return (
    <a
      class={`panel tank ${frame} ${view?.watched === false ? 'unwatched' : ''}`}
      href={linkToTank(info.id)}
      title={alarm && format.alarmText(alarm)}
    >
      <h3 class={name.length > LONG_NAME ? 'long' : undefined}>{name}</h3>
      <div class="labels">
        <span class="product-name">{info.product}</span>
        {alarm && <AlarmFlag alarm={alarm} />}
        {isTile && <TankCondition view={view} />}
      </div>
      <TankDrawing info={info} view={view} isStale={isStale} />
      <div class="figures">
        <div class="level">{figure('level')}</div>
        {figure('volume')}
        {figure('mass')}
        {figure('temperature')}
        {!isTile && view?.figures.water_level && (
          <span>
            <small>{words.water}</small> {figure('water_level')}
          </span>
        )}
      </div>
      <div class="doings">
        {!isTile && <TankCondition view={view} />}
        {(!isTile || (view?.duty && view.duty.state !== 'open')) && <TankState view={view} />}
        <PlanProgress view={view} />
        {!isTile && <Unwatched view={view} />}
      </div>
    </a>
  );
}
