/** Keeps track of the roll-ups that InfluxDB has yet to get. Each hour of a family has one mark, so a few go out twice. */
import { groupBy } from '../../platform/group-by.ts';
import { HOUR, MINUTE } from '../../time/duration.ts';
import type { Database } from '../sqlite.ts';
import { addTo } from './rollups.ts';
import { type Period, type Rollup, type StoredSeries, startOf } from './series.ts';
import type { SeriesReader } from './series-reader.ts';
import { membersOf } from './series-table.ts';

export type LabelledRollup = Rollup & Omit<StoredSeries, 'id'> & { step: number };

/** How far one hour of one family was taken. */
export interface Taken {
  time: number;
  family: number;
  until: number;
}

export interface DueRollups {
  /** To be journalled for InfluxDB, and then `taken` is to be confirmed. */
  rollups: LabelledRollup[];
  taken: Taken[];
  hasMore: boolean;
}

const ROLLUPS_AT_ONCE = 5000;
const MARKS_AT_ONCE = 500;
/** Time for the last samples of a step to come in. Later ones only make its roll-up go out again. */
const SETTLING = 5000;
/** What was taken and never confirmed is due again. */
const FIRST_DUE = 'min(since, coalesce(taken, since))';

export class Unpublished {
  constructor(
    private readonly database: Database,
    private readonly reader: SeriesReader,
  ) {}

  /** The family's roll-ups have changed at this time, and perhaps in the rest of its hour. */
  note(family: number, time: number): void {
    this.database.run(
      `INSERT INTO unpublished VALUES (?, ?, ?, NULL)
       ON CONFLICT DO UPDATE SET since = excluded.since WHERE excluded.since < since`,
      ...[startOf(time, HOUR), family, startOf(time, MINUTE)],
    );
  }

  /** Some of those whose step is over, from the hours that begin within the period. */
  take({ from, to }: Period): DueRollups {
    const settled = startOf(to - SETTLING, MINUTE);
    const marks = this.database.all<{ time: number; family: number; due: number }>(
      `SELECT time, family, ${FIRST_DUE} AS due FROM unpublished WHERE time >= ? AND due < ? ORDER BY time, family LIMIT ${MARKS_AT_ONCE}`,
      ...[from, settled],
    );
    const chosen: (Taken & { due: number; members: StoredSeries[] })[] = [];
    let size = 0;
    for (const mark of marks) {
      if (size >= ROLLUPS_AT_ONCE) break;
      const [until, members] = [Math.min(settled, mark.time + HOUR), membersOf(this.database, mark.family)];
      chosen.push({ ...mark, until, members });
      size += (members.length * (until - mark.due)) / MINUTE;
    }
    const rollups = [...groupBy(chosen, ({ due }) => due).values()].flatMap((alike) => {
      const [{ time = 0, due = 0, until = 0 } = {}] = alike;
      const series = alike.flatMap(({ members }) => members);
      const hours = until === time + HOUR ? this.labelled(HOUR, series, { from: time, to: until }) : [];
      return [...this.labelled(MINUTE, series, { from: due, to: until }), ...hours];
    });
    const taken = chosen.map(({ time, family, until }) => ({ time, family, until }));
    for (const { time, family, until } of taken)
      this.database.run(
        `UPDATE unpublished SET taken = ${FIRST_DUE}, since = ? WHERE (time, family) = (?, ?)`,
        until,
        time,
        family,
      );
    return { rollups: joinBases(rollups), taken, hasMore: size >= ROLLUPS_AT_ONCE || marks.length === MARKS_AT_ONCE };
  }

  /** What has changed since it was taken stays due. */
  confirm(taken: Taken[]): void {
    for (const { time, family, until } of taken) {
      const mark = '(time, family) = (?, ?) AND since <= ?';
      this.database.run(`UPDATE unpublished SET taken = NULL WHERE ${mark}`, time, family, until);
      this.database.run(`DELETE FROM unpublished WHERE ${mark} AND since = time + ${HOUR}`, time, family, until);
    }
  }

  /** For a site without InfluxDB. */
  dropHoursBefore(time: number): void {
    this.database.run('DELETE FROM unpublished WHERE time <= ?', time - HOUR);
  }

  private labelled(step: number, series: StoredSeries[], period: Period): LabelledRollup[] {
    const labels = new Map(series.map(({ id, ...label }) => [id, label]));
    return [...this.reader.rollups(step, [...labels.keys()], period)].flat().flatMap((rollup) => {
      const label = labels.get(rollup.series);
      return label ? { ...rollup, ...label, step } : [];
    });
  }
}

/** InfluxDB has no tag for a figure's basis, so a step in which that changed is one point there. */
export function joinBases(rollups: LabelledRollup[]): LabelledRollup[] {
  const pointOf = ({ step, time, kind, bus, owner, channel, quantity, unit, product }: LabelledRollup) =>
    [step, time, kind, bus, owner, channel, quantity, unit, product].join('/');
  const points = new Map<string, LabelledRollup>();
  for (const rollup of rollups) {
    const point = pointOf(rollup);
    const earlier = points.get(point);
    if (earlier) addTo(earlier, rollup);
    else points.set(point, { ...rollup });
  }
  return [...points.values()];
}
