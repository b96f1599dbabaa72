/** A replay as rows: all of it in order of time, or summed up by tank. */
import { movementRow } from '../export/history-sheets.ts';
import type { Row, Sheet } from '../export/sheet.ts';
import { groupBy } from '../platform/group-by.ts';
import { tanksOf } from '../records/alarm-changes.ts';
import type { TankMovement } from '../records/tank-records.ts';
import type { Replayed, ReplayedAlarm } from './replay.ts';

const ALARM_COLUMNS = ['alarm', 'state', 'priority', 'status', 'device', 'value', 'text'];
const MOVEMENT_COLUMNS = ['kind', 'start', 'end', 'product', 'volume', 'volume_15', 'mass', 'note'];

/** A movement stands at its start. */
export function replaySheet({ alarms, movements }: Replayed): Sheet {
  const rows: Row[] = [
    ...alarms.map(({ tanks, ...alarm }) => alarm),
    ...movements.map((movement) => ({ time: movement.start, ...movementRow(movement) })),
  ];
  return {
    columns: ['time', 'tank', ...ALARM_COLUMNS, ...MOVEMENT_COLUMNS],
    times: ['time', 'start', 'end'],
    pages: [rows.sort((one, other) => Number(one.time) - Number(other.time))],
  };
}

export interface AlarmTotal {
  /** Empty for an alarm on a device. One that blinds several tanks counts for each. */
  tank: string;
  alarm: string;
  raised: number;
  /** In all, in milliseconds. */
  activeFor: number;
  first: number;
  isStanding: boolean;
}

export function alarmTotals({ alarms, tanks, span }: Replayed): AlarmTotal[] {
  const totals = [...groupBy(alarms, ({ alarm }) => alarm)].flatMap(([alarm, changes]) => {
    const named = new Set(changes.flatMap((change) => (tanksOf(change).length > 0 ? tanksOf(change) : [''])));
    return [...named].map((tank) => ({ tank, alarm, ...totalOf(changes, tank, span?.last ?? 0) }));
  });
  return totals.sort((one, other) => tanks.indexOf(one.tank) - tanks.indexOf(other.tank) || one.first - other.first);
}

function totalOf(changes: ReplayedAlarm[], tank: string, end: number): Omit<AlarmTotal, 'tank' | 'alarm'> {
  const total = { raised: 0, activeFor: 0, first: end };
  let since: number | undefined;
  for (const change of changes) {
    if (change.state === 'cleared') {
      total.activeFor += change.time - (since ?? change.time);
      since = undefined;
    } else if (since === undefined && (!tank || tanksOf(change).includes(tank))) {
      since = change.time;
      total.raised += 1;
      total.first = Math.min(total.first, since);
    }
  }
  return { ...total, activeFor: total.activeFor + end - (since ?? end), isStanding: since !== undefined };
}

export interface MovementTotal {
  count: number;
  volume: number;
  /** Absent if that of any one is. */
  mass?: number;
}

export function movementTotal(movements: TankMovement[], kind: TankMovement['kind']): MovementTotal {
  const own = movements.filter((movement) => movement.kind === kind);
  const mass = own.reduce((sum, movement) => sum + (movement.mass ?? Number.NaN), 0);
  const volume = own.reduce((sum, movement) => sum + movement.volume, 0);
  return { count: own.length, volume, mass: Number.isNaN(mass) ? undefined : mass };
}
