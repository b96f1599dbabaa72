import type { AlarmView, TankView } from '../../api/views.ts';
import { addressOf, useFetched } from '../api.ts';
import { useLive, useWords } from '../context.ts';
import { FIGURES, wordFor } from '../format.ts';
import { AlarmList } from '../parts/alarm-list.tsx';
import { Amount } from '../parts/amount.tsx';
import { Curve } from '../parts/curve.tsx';
import { Loaded, Problem } from '../parts/loaded.tsx';
import { Movements } from '../parts/movements.tsx';
import { TankPlan } from '../parts/plans.tsx';
import { Profile } from '../parts/profile.tsx';
import { TankCondition } from '../parts/tank-condition.tsx';
import { TankDrawing } from '../parts/tank-drawing.tsx';
import { Entries } from '../parts/tank-entries.tsx';
import { Trends } from '../parts/trends.tsx';
import { Unwatched } from '../parts/unwatched.tsx';

/** An alarm's first judgement is no change, so nothing announces it. */
const ALARMS_EVERY = 10_000;

export function TankPage({ id }: { id: string }) {
  const words = useWords();
  const { site, state, isLost, alarmCue } = useLive();
  const info = site.tanks.find((tank) => tank.id === id);
  const view = state.tanks.find((tank) => tank.id === id);
  const cue = `${alarmCue} ${view?.reason}`;
  const alarms = useFetched<AlarmView[]>(addressOf('api/alarms', { tank: id }), { cue, every: ALARMS_EVERY });
  if (!info) return <Problem text={words.noSuchTank(id)} />;
  return (
    <div class="tank-page">
      <section class="panel summary">
        <div class="bar">
          <h1>{info.name ?? id}</h1>
          <span class="quiet">{[info.product, info.gauge].filter(Boolean).join(' · ')}</span>
          <TankCondition view={view} />
        </div>
        <Unwatched view={view} />
        <TankDrawing info={info} view={view} isStale={isLost || Boolean(view?.stale)} />
        {view && <Figures view={view} />}
      </section>
      <Trends info={info} />
      <div class="column">
        <TankPlan tank={id} />
        <Profile tank={id} level={view?.figures.level?.value} />
        <Entries info={info} />
      </div>
      <div class="column">
        <section class="panel">
          <h2>{words.pages.alarms}</h2>
          <Loaded from={alarms}>{(all) => <AlarmList alarms={all} tank={id} empty={words.noAlarms} />}</Loaded>
        </section>
        <Movements tank={id} />
        <Curve info={info} view={view} />
      </div>
    </div>
  );
}

function Figures({ view: { figures, stale } }: { view: TankView }) {
  const words = useWords();
  const { format } = useLive();
  const reasons = new Set(Object.values(figures).flatMap(({ cause, reason }) => format.told(cause, reason) || []));
  return (
    <>
      <dl>
        {FIGURES.filter((quantity) => figures[quantity]).map((quantity) => (
          <div key={quantity}>
            <dt>{wordFor(words.figures, quantity)}</dt>
            <dd>
              <Amount quantity={quantity} amount={figures[quantity]} isStale={stale} />
            </dd>
          </div>
        ))}
      </dl>
      {[...reasons].map((reason) => (
        <p key={reason} class="reason">
          ? {reason}
        </p>
      ))}
    </>
  );
}
