import type { AlarmView } from '../../api/views.ts';
import { useFetched } from '../api.ts';
import { addressOf } from '../ask.ts';
import { useLive, useWords } from '../context.ts';
import { AlarmList } from '../parts/alarm-list.tsx';
import { Curve } from '../parts/curve.tsx';
import { Loaded, Problem } from '../parts/loaded.tsx';
import { Movements } from '../parts/movements.tsx';
import { TankPlan } from '../parts/plans.tsx';
import { Profile } from '../parts/profile.tsx';
import { Entries } from '../parts/tank-entries.tsx';
import { TankSummary } from '../parts/tank-summary.tsx';
import { Trends } from '../parts/trends.tsx';

/** An alarm's first judgement is no change, so nothing announces it. */
const ALARMS_EVERY = 10_000;

export function TankPage({ id }: { id: string }) {
  const words = useWords();
  const { site, state, alarmCue } = useLive();
  const info = site.tanks.find((tank) => tank.id === id);
  const view = state.tanks.find((tank) => tank.id === id);
  const cue = `${alarmCue} ${view?.reason}`;
  const alarms = useFetched<AlarmView[]>(addressOf('api/alarms', { tank: id }), { cue, every: ALARMS_EVERY });
  if (!info)
    return (
      <h1>
        <Problem text={words.noSuchTank(id)} />
      </h1>
    );
  return (
    <div class="tank-page">
      <TankSummary info={info} view={view} />
      <div class="column tank-work">
        <TankPlan tank={id} />
        <Trends info={info} />
        <div class="pair">
          <section class="panel">
            <h2>{words.pages.alarms}</h2>
            <Loaded from={alarms}>{(all) => <AlarmList alarms={all} tank={id} empty={words.noAlarms} />}</Loaded>
          </section>
          <Entries info={info} />
        </div>
        <Movements tank={id} />
        <Curve info={info} view={view} />
      </div>
      <div class="column">
        <Profile tank={id} level={view?.figures.level?.value} />
      </div>
    </div>
  );
}
