/** Lists what a hand-over passes on, from what the watch knows at one moment. */
import { amountIn, describeMoved, planName } from '../ledger/describe-operations.ts';
import { whenOf } from '../ledger/entries.ts';
import type { OpenItem } from '../ledger/handover.ts';
import type { Ledger } from '../ledger/ledger.ts';
import type { OperationsReport } from '../operations/operations.ts';
import { lastStateEntry } from '../operations/orders.ts';
import type { PlanReport } from '../operations/plan-report.ts';
import { type AlarmState, isActive, PRIORITIES, type Status, tanksOf } from '../records/alarm-changes.ts';
import { toDigits } from '../records/digits.ts';
import type { TankFigure } from '../records/figures.ts';
import { phrase, verbatim } from '../words/phrase.ts';

const ALARM_HEADINGS: Record<Status, OpenItem['heading'] | undefined> = {
  normal: undefined,
  unacknowledged: 'standing',
  acknowledged: 'standing',
  returned: 'standing',
  suppressed: 'standing',
  shelved: 'shelved',
  'out-of-service': 'out-of-service',
};

export function openItems(
  { alarms, figures }: { alarms: AlarmState[]; figures: Map<string, TankFigure[]> },
  { tanks, plans }: OperationsReport,
  ledger: Ledger,
): OpenItem[] {
  const repairs = tanks.filter(({ duty }) => duty.state === 'repair');
  const underRepair = new Set(repairs.map(({ tank }) => tank));
  // The line on a repair speaks for the alarms that went out of service with the tank.
  const isOfRepair = ({ status, event }: AlarmState) =>
    status === 'out-of-service' && tanksOf(event).length > 0 && tanksOf(event).every((tank) => underRepair.has(tank));
  const planned = new Set(plans.flatMap(({ sides }) => sides.map(({ tank }) => tank)));
  return [
    ...alarms
      .filter((state) => state.status !== 'normal' && !isOfRepair(state))
      .sort((one, other) => PRIORITIES.indexOf(other.event.priority) - PRIORITIES.indexOf(one.event.priority))
      .flatMap(alarmItem),
    ...repairs.map(({ tank }) => repairItem(tank, ledger)),
    ...plans.map(planItem),
    ...[...figures].flatMap(([tank, latest]) => (planned.has(tank) ? [] : unplannedItem(tank, latest))),
  ];
}

function alarmItem(state: AlarmState): OpenItem[] {
  const { event, raised, status, by } = state;
  const heading = ALARM_HEADINGS[status];
  if (!heading) return [];
  // What waits for an acknowledgement is the alarm, not its end.
  const shown = status === 'returned' ? (raised ?? event) : event;
  return [
    {
      heading,
      tank: event.tank,
      what: shown.phrase ?? verbatim(shown.text),
      alarm: { alarm: event.alarm, priority: event.priority, status, active: isActive(state) },
      since: heading === 'standing' ? (raised ?? event).time : by?.time,
      until: by?.until,
      who: by?.who,
      comment: by?.comment,
    },
  ];
}

function repairItem(tank: string, ledger: Ledger): OpenItem {
  const entry = lastStateEntry(tank, ledger);
  const order = entry?.state === 'repair' && { since: whenOf(entry), who: entry.who, comment: entry.comment };
  return { heading: 'repair', tank, what: phrase('open_repair'), ...order };
}

function planItem(plan: PlanReport): OpenItem {
  const { sides, target, left, start, expectedEnd, who, override } = plan;
  const [{ tank, direction, moved }] = sides;
  const parts = [
    left === undefined
      ? planName(plan)
      : phrase(left < 0 ? 'target_passed' : 'target_ahead', planName(plan), amountIn(target.quantity, Math.abs(left))),
    ...(moved ? [phrase('side_moved', tank, direction, describeMoved(moved))] : []),
  ];
  const what = phrase('joined', '; ', parts);
  return { heading: 'in-progress', tank, what, since: start, until: expectedEnd, who, comment: override };
}

function unplannedItem(tank: string, figures: TankFigure[]): OpenItem[] {
  const flow = figures.find(({ quantity, stale }) => quantity === 'flow' && !stale)?.value;
  return flow ? [{ heading: 'in-progress', tank, what: phrase('open_unplanned', toDigits(flow, 3)) }] : [];
}
