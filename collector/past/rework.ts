import { InputMap } from '../records/input-map.ts';
import type { TankMovement } from '../records/tank-records.ts';
import { type Past, PastRecords } from '../storage/history/past.ts';
import type { Period, StoredSeries } from '../storage/history/series.ts';
import { Chunks, type PastStore } from './chunks.ts';
import { type Reworked, type Setting, TankRework, type Task } from './tank-rework.ts';
import { inputsOf } from './tank-series.ts';
import { inputOf, type PastReading, storedTicks, type Tick } from './ticks.ts';

/** Readings to be stored, and worked from together with those that the history has. */
export interface Additions {
  period: Period;
  /** The stored series that they may belong to. */
  series: StoredSeries[];
  /** Puts them among the stored ticks, marking those that are new. */
  mergeInto(stored: Iterator<Tick>): Iterable<Tick>;
}

export interface ReworkOptions extends Setting {
  tasks: Task[];
  additions?: Additions;
  progress?(done: number, total: number): void;
}

const TICKS_A_REPORT = 64;

/** Brings tanks' figures and movements in line with their readings. `import`, `recalculate` and the filling of gaps all come to this. */
export async function rework(options: ReworkOptions, destination: PastStore): Promise<Reworked[]> {
  const { history, tasks, additions, progress } = options;
  const chunks = new Chunks(destination);
  const tanks = new Tanks(tasks.map((task) => new TankRework(task, options, chunks)));
  const wanted = hullOf([...tasks.map(({ period }) => period), ...(additions ? [additions.period] : [])]);
  const series = [
    ...history.series('reading').filter((one) => tanks.needs(one)),
    ...history.series('tank').filter(({ owner, quantity }) => quantity === 'level' && tanks.byId.has(owner)),
    ...(additions?.series ?? []),
  ];
  const from = tanks.all.reduce((earliest, { start }) => Math.min(earliest, start), wanted.from);
  const stored = storedTicks(history, series, { from, to: Number.MAX_SAFE_INTEGER });
  let count = 0;
  for (const tick of additions?.mergeInto(stored) ?? stored) {
    if (tick.time >= wanted.to && tanks.all.every((tank) => tank.isOverAt(tick.time))) break;
    if (chunks.isDueBefore(tick.time)) await chunks.store();
    if (++count % TICKS_A_REPORT === 0)
      progress?.(Math.min(tick.time, wanted.to - 1) - wanted.from, wanted.to - wanted.from);
    for (const reading of tick.readings) if (reading.isNew) chunks.addReading(reading);
    tanks.take(tick);
  }
  const outcomes = tanks.all.map((tank) => tank.finish());
  const movements = outcomes.flatMap((outcome) => movementChunk(outcome, options) ?? []);
  for (const chunk of movements) await destination.store(chunk);
  await chunks.store();
  progress?.(1, 1);
  return outcomes;
}

export const hullOf = (periods: Period[]): Period =>
  periods.reduce((hull, { from, to }) => ({ from: Math.min(hull.from, from), to: Math.max(hull.to, to) }));

/** The shortest period in which all of these start. */
export const startsOf = (movements: TankMovement[]) =>
  movements.length > 0 ? hullOf(movements.map(({ start }) => ({ from: start, to: start + 1 }))) : undefined;

/** One chunk, so that no report sees the old movements beside the new. Those that stay between the removed go in again. */
function movementChunk({ tank, removed, added }: Reworked, { history }: Setting): Past | undefined {
  if (removed.length + added.length === 0) return undefined;
  const period = startsOf(removed);
  const gone = new Set(removed.map(({ start }) => start));
  const stays = ({ start }: TankMovement) => period && start >= period.from && !gone.has(start);
  const records = new PastRecords();
  for (const movement of [...(period ? history.movements(period, tank).filter(stays) : []), ...added])
    records.add(movement);
  return records.pack(period && { tank, movements: period });
}

/** Hands each tank its part of a tick. */
class Tanks {
  readonly byId: Map<string, TankRework>;

  private readonly byInput = new InputMap<TankRework[]>();

  constructor(readonly all: TankRework[]) {
    this.byId = new Map(all.map((one) => [one.task.tank.id, one]));
    for (const one of all) {
      for (const input of inputsOf(one.task.tank))
        this.byInput.set(input, [...new Set([...(this.byInput.get(input) ?? []), one])]);
    }
  }

  needs(series: StoredSeries): boolean {
    return this.byInput.get(inputOf(series)) !== undefined;
  }

  take({ time, readings, figured }: Tick): void {
    const parts = new Map<TankRework, { readings: PastReading[]; hasStored: boolean }>();
    for (const id of figured ?? []) parts.set(this.byId.get(id) as TankRework, { readings: [], hasStored: true });
    for (const reading of readings) {
      for (const tank of this.byInput.get(reading) ?? []) {
        const part = parts.get(tank);
        if (part) part.readings.push(reading);
        else parts.set(tank, { readings: [reading], hasStored: false });
      }
    }
    for (const [tank, part] of parts) tank.take(time, part.readings, part.hasStored);
  }
}
