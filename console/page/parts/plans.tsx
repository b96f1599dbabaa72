import { planName } from '../../../collector/ledger/describe-operations.ts';
import type { OperationsView, PlanView } from '../../api/operation-routes.ts';
import type { AlarmView } from '../../api/views.ts';
import { useFetched } from '../api.ts';
import { addressOf } from '../ask.ts';
import { useLive, useWords } from '../context.ts';
import { FormButton } from '../forms/form-dialog.tsx';
import { linkToTicket } from '../places.ts';
import { EntryActions } from './entry-list.tsx';
import { Loaded } from './loaded.tsx';
import { TankLink } from './tank-link.tsx';

const EVERY = 2000;

export function useOperations(tank?: string) {
  const cue = useLive().state.revision;
  return useFetched<OperationsView>(addressOf('api/operations', { tank }), { every: EVERY, cue });
}

/** A tank's plan and how far it has come, or the way to make one. */
export function TankPlan({ tank }: { tank: string }) {
  const { transfers } = useWords();
  const { format } = useLive();
  const operations = useOperations(tank);
  const [plan, stuck] = [operations.data?.plans[0], operations.data?.tanks[0]?.stuck];
  const level = (mm: number) => `${format.figure('level', mm)} ${format.unit('level')}`;
  return (
    <section class="panel tank-plan">
      <div class="bar">
        <h2>{transfers.plan}</h2>
        {!plan && (
          <div class="buttons">
            <FormButton request={{ kind: 'plan', fixed: { tank } }} />
            <StopButton tank={tank} />
          </div>
        )}
      </div>
      {stuck && (
        <p class="problem">
          ⚠ {transfers.stands(level(stuck.level), format.time(stuck.since))}{' '}
          {stuck.wouldBe !== undefined && transfers.wouldBe(level(stuck.wouldBe))}
        </p>
      )}
      <Loaded from={operations}>{() => (plan ? <Plan plan={plan} /> : <p class="quiet">{transfers.noPlan}</p>)}</Loaded>
    </section>
  );
}

export function Plan({ plan }: { plan: PlanView }) {
  const words = useWords();
  const { sides, start, order } = plan;
  const tank = sides[0]?.tank ?? '';
  const subject = useLive().format.tank(tank);
  return (
    <div class="plan">
      <Progress plan={plan} />
      <div class="buttons">
        <FormButton request={finishing(tank)} subject={subject} />
        {order && <EntryActions entry={order} />}
        <a href={linkToTicket({ tank: sides.map((side) => side.tank), start })}>{words.transfers.ticket}</a>
      </div>
    </div>
  );
}

function Progress({ plan }: { plan: PlanView }) {
  const { transfers } = useWords();
  const { format, state } = useLive();
  const { sides, target, left, start, expectedEnd, who, override } = plan;
  const [own, other] = sides;
  if (!own) return null;
  const amount = (quantity: string, value: number) =>
    `${format.number(format.scaled(quantity, value), quantity === 'level' ? 0 : 2)}\u00a0${format.unit(quantity)}`;
  const time = (instant: string) =>
    format.day(instant) === format.day(state.time) ? format.minute(instant) : format.dateTime(instant);
  const share = state.tanks.find(({ id }) => id === own.tank)?.plan?.done;
  const facts = [
    [transfers.began, `${time(start)} · ${format.who(who)}`],
    left !== undefined && [left < 0 ? transfers.past : transfers.left, amount(target.quantity, Math.abs(left))],
    [transfers.expectedEnd, expectedEnd ? time(expectedEnd) : '–'],
    override && [transfers.override, override],
  ];
  return (
    <>
      <p class="plan-name">{format.told(planName({ sides: other ? [own, other] : [own], target }))}</p>
      {share !== undefined && <progress value={share} aria-label={transfers.progress} />}
      {sides.map(({ tank, direction, moved, isPartial, isUncertain }) => {
        const amounts = (['volume', 'mass'] as const).flatMap((one) =>
          moved?.[one] === undefined ? [] : amount(one, moved[one]),
        );
        const isStale = state.tanks.some(
          (view) => view.id === tank && (view.stale || view.figures.level?.value === null),
        );
        const marks = [isPartial && transfers.partial, isUncertain && transfers.uncertain, isStale && transfers.stale];
        return (
          <p key={tank}>
            <TankLink id={tank} /> {transfers.moved[direction]}{' '}
            <b>
              {moved ? [...amounts, transfers.levelAt(amount('level', moved.level))].join(', ') : transfers.unknown}
            </b>
            {marks.map((mark) => mark && <span class="doubted"> ? {mark}</span>)}
          </p>
        );
      })}
      <dl class="facts">
        {facts.map(
          (fact) =>
            fact && (
              <div key={fact[0]}>
                <dt>{fact[0]}</dt>
                <dd>{fact[1]}</dd>
              </div>
            ),
        )}
      </dl>
    </>
  );
}

const finishing = (tank: string) => ({ kind: 'finish', fixed: { tank }, about: <PlanToFinish tank={tank} /> }) as const;

/** It is asked for afresh, as the plan that the form ends is whichever runs when it is sent. */
function PlanToFinish({ tank }: { tank: string }) {
  const plan = useOperations(tank).data?.plans[0];
  return plan ? (
    <blockquote class="plan">
      <Progress plan={plan} />
    </blockquote>
  ) : null;
}

function StopButton({ tank }: { tank: string }) {
  return <FormButton request={finishing(tank)}>{useWords().form.confirmStop}</FormButton>;
}

/** Acknowledging does not end these alarms, so they lead to the entry that does. */
export function AlarmRemedy({ alarm: { alarm, tank, active } }: { alarm: AlarmView }) {
  if (!active || !tank) return null;
  if (alarm.startsWith('stuck/')) return <StopButton tank={tank} />;
  return /^(target|overshoot)\//.test(alarm) ? <FormButton request={finishing(tank)} /> : null;
}
