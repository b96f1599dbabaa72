/** Works out where the alarms stood from their stored changes, for a hub that has lost their journal. */
import { HISTORY_STEPS } from '../../../migrations/index.ts';
import { type AlarmChange, type AlarmEvent, type AlarmState, CHANGES, isHeld } from '../../records/alarm-changes.ts';
import { DAY } from '../../time/duration.ts';
import type { Database } from '../sqlite.ts';
import { AlarmLog, changeOf, type StoredChange } from './alarm-log.ts';
import { RAW } from './blocks/block-format.ts';
import type { PageFile } from './salvage/page-file.ts';
import { RowFinder } from './salvage/row-finder.ts';
import { ALARM_COLUMNS, alarmValues } from './salvage/tables.ts';

export interface Recalled {
  /** Without those that were normal, and unchanged, for over a day before `newestTime`. */
  alarms: { state: AlarmState; latest: AlarmChange }[];
  /** Of the newest stored sample. */
  newestTime?: number;
}

/** An alarm's state follows from its last change of each of these kinds. */
const KINDS = {
  latest: CHANGES,
  event: ['raised', 'cleared'],
  raised: ['raised'],
  action: ['acknowledged', 'shelved', 'removed-from-service'],
} satisfies Record<string, readonly AlarmChange['change'][]>;

/** The tables whose last rows are the newest samples, and the column that has their time. */
const TIME_COLUMNS = [
  ['sample', 0],
  ['batch', 2],
  ['block', 3],
] as const;

type Kind = keyof typeof KINDS;
type LastChanges = Map<string, Partial<Record<Kind, StoredChange>>>;

const kindsOf = ({ change }: StoredChange) =>
  (Object.keys(KINDS) as Kind[]).filter((kind) => KINDS[kind].some((one) => one === change));

/** Takes the history and then each file that is still to be salvaged into it, the newest first. */
export class Recall {
  private readonly last: LastChanges = new Map();
  private newestTime?: number;

  readDatabase(database: Database): void {
    const changes = new AlarmLog(database, HISTORY_STEPS.length).lastOfEach(Object.values(KINDS));
    const newestTime =
      database.value(`SELECT max(time) FROM (SELECT max(time) AS time FROM sample UNION SELECT max(last) FROM batch
      UNION SELECT max(last) FROM block WHERE step = ${RAW} AND time = (SELECT max(time) FROM block WHERE step = ${RAW}))`);
    // Nothing is kept of a file that proved damaged halfway.
    this.last.clear();
    for (const change of changes) note(this.last, change);
    this.newestTime = newestTime;
  }

  /** For a file that SQLite cannot open. Yields often. */
  *readPages(pages: PageFile): Generator<void> {
    const finder = new RowFinder(pages);
    const own: LastChanges = new Map();
    for (const rows of finder.rowsOf('alarm_event')) {
      for (const row of rows) {
        const values = alarmValues(row);
        const change = changeOf(
          Object.fromEntries([['row', row.rowid], ...ALARM_COLUMNS.map((name, at) => [name, values[at]])]),
        );
        note(own, change);
        // What a newer file has of this one's changes came by salvage, and may not be the last of them.
        const newer = this.last.get(change.alarm);
        for (const kind of kindsOf(change)) if (newer?.[kind]?.id === change.id) delete newer[kind];
      }
      yield;
    }
    for (const [alarm, changes] of own) this.last.set(alarm, { ...changes, ...this.last.get(alarm) });
    for (const [table, column] of TIME_COLUMNS) {
      const [rows = []] = finder.lastRowsOf(table);
      for (const { values } of rows) this.newestTime = Math.max(Number(values[column]), this.newestTime ?? 0);
    }
  }

  get result(): Recalled {
    const { newestTime } = this;
    const alarms = [...this.last.values()].flatMap(({ latest, event = latest, raised, action }) => {
      if (!latest || !event) return [];
      const { status, time } = latest;
      if (status === 'normal' && time < (newestTime ?? time) - DAY) return [];
      const state: AlarmState = { event: eventOf(event), raised: raised && eventOf(raised), status };
      if (action?.status === status && (isHeld(status) || status === 'acknowledged'))
        state.by = { who: action.who, comment: action.comment, until: action.until, time: action.time };
      const { row, ...change } = latest;
      return [{ state, latest: { ...change, recorded: time } }];
    });
    return { alarms, newestTime };
  }
}

function note(last: LastChanges, change: StoredChange): void {
  const known = last.get(change.alarm) ?? {};
  for (const kind of kindsOf(change)) if (change.row > (known[kind]?.row ?? 0)) known[kind] = change;
  last.set(change.alarm, known);
}

const eventOf = ({ row, change, status, who, comment, until, ...event }: StoredChange): AlarmEvent => event;
