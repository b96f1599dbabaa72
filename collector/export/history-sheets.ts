/** Turns a question about the history into rows. `export` and the HTTP API ask in the same words. */

import type { SoughtText } from '../alarms/search.ts';
import { hintFor } from '../input/suggest.ts';
import { parseTime } from '../input/typed-time.ts';
import type { TankMovement } from '../records/tank-records.ts';
import type { HistoryReader } from '../storage/history/reader.ts';
import { ALWAYS, type Kind, meanOf, type Period, QUALITIES, type StoredSeries } from '../storage/history/series.ts';
import { MINUTE, parseDuration } from '../time/duration.ts';
import type { Zone } from '../time/zone.ts';
import type { Noun } from '../words/catalogue/refusals.ts';
import { UsageError } from '../words/errors.ts';
import { inEnglish, phrase } from '../words/phrase.ts';
import type { NameOf } from '../words/tank-names.ts';
import { alarmSheet } from './alarm-sheet.ts';
import { rollupPages, type Step } from './rollup-pages.ts';
import type { Row, Sheet, Statistic, SUBJECTS } from './sheet.ts';
import type { Topic } from './topic.ts';
import { wideSheet } from './wide-sheet.ts';

/** As typed. An empty list selects everything. */
export interface Question {
  /** Left out, it is `tanks` if any tank is named, and otherwise `readings`. */
  what?: (typeof SUBJECTS)[number];
  tank?: string[];
  device?: string[];
  quantity?: string[];
  from?: string;
  to?: string;
  step?: string;
  /** One column a series. */
  wide?: boolean;
  statistic?: Statistic;
  keepUncertain?: boolean;
  /** These three select among alarms. */
  priority?: string;
  change?: string;
  text?: string;
}

/** Whose words a question's `text` is in. */
export type Seeker = Omit<SoughtText, 'text'>;

const IN_ENGLISH_BY_ID: Seeker = { language: 'en', naming: { tanks: [], alarms: [] } };

export const READING_COLUMNS = [
  'time',
  'bus',
  'device',
  'channel',
  'quantity',
  'value',
  'unit',
  'quality',
  'reason',
  'source',
];
export const EVENT_COLUMNS = ['time', 'bus', 'device', 'kind', 'text', 'who', 'id'];
const FIGURE_COLUMNS = ['time', 'tank', 'product', 'quantity', 'value', 'unit', 'quality', 'reason', 'basis'];
const MOVEMENT_COLUMNS = ['start', 'end', 'tank', 'product', 'kind', 'volume', 'volume_15', 'mass', 'note'];
const ROLLUP_COLUMNS = ['min', 'mean', 'max', 'last', 'unit', 'count', 'uncertain'];
const KINDS: Record<string, Kind> = { readings: 'reading', tanks: 'tank', health: 'health' };

/** Throws a `UsageError` at once for a bad question; the rows are read later, as they are wanted. */
export function historySheet(history: HistoryReader, question: Question, zone: Zone, seeker = IN_ENGLISH_BY_ID): Sheet {
  const { tank = [], device = [], quantity = [], priority, change, text } = question;
  const what = subjectOf(question);
  const period = periodOf(question, zone);
  const kind = KINDS[what];
  const isOfTanks = what === 'tanks' || what === 'movements';
  if (what !== 'events' && what !== 'alarms' && (isOfTanks ? device : tank).length > 0)
    throw new UsageError(phrase(isOfTanks ? 'export_selected_by_tank' : 'export_selected_by_device', what));
  if (!kind && (question.step || quantity.length > 0)) throw new UsageError(phrase('export_has_no_series', what));
  if (what !== 'alarms' && (priority || change || text)) throw new UsageError(phrase('export_needs_alarms'));
  const step = !question.step || question.step === 'raw' ? undefined : parseStep(question.step);
  checkShape(question, what, step);
  const owners = [...tank, ...device];
  if (what === 'events') return { columns: EVENT_COLUMNS, times: ['time'], pages: eventPages(history, period, owners) };
  if (what === 'alarms')
    return alarmSheet(history, { ...period, owners, priority, change, sought: text ? { ...seeker, text } : undefined });
  const owned = seriesOf(history, kind ?? 'tank', owners);
  if (!kind) return movementSheet(history, period, owners);

  const series = among(owned, 'quantity', quantity, 'quantity');
  if (question.wide) return wideSheet(history, { ...question, series, period, step }, zone);
  const labels = new Map(series.map((one) => [one.id, labelsOf(one)]));
  const columns = isOfTanks ? FIGURE_COLUMNS : READING_COLUMNS;
  if (!step) return { columns, times: ['time'], pages: samplePages(history, labels, period) };
  const pages = stepPages(rollupPages(history, labels, period, step, zone));
  return { columns: [...columns.slice(0, columns.indexOf('value')), ...ROLLUP_COLUMNS], times: ['time'], pages };
}

const subjectOf = ({ what, tank = [] }: Question) => what ?? (tank.length > 0 ? 'tanks' : 'readings');

/** A period that is left open is named up to now. */
export function historyTopic(question: Question, zone: Zone, nameOf: NameOf): Topic {
  const { from, to } = periodOf(question, zone);
  const selected = [...(question.tank ?? []).map(nameOf), ...(question.device ?? [])];
  return {
    title: subjectOf(question),
    selected,
    from: question.from ? from : undefined,
    to: question.to ? to : Date.now(),
  };
}

export function periodOf({ from, to }: Pick<Question, 'from' | 'to'>, zone: Zone): Period {
  const period = {
    from: from ? parseTime('from', from, zone.name) : ALWAYS.from,
    to: to ? parseTime('to', to, zone.name) : ALWAYS.to,
  };
  if (period.to <= period.from) throw new UsageError(phrase('period_reversed'));
  return period;
}

function parseStep(text: string): number {
  const step = parseDuration(text) ?? 0;
  if (step > 0 && step % MINUTE === 0) return step;
  throw new UsageError(phrase('export_step_invalid', text));
}

function checkShape({ wide, statistic, keepUncertain }: Question, what: string, step?: number): void {
  if (wide && !KINDS[what]) throw new UsageError(phrase('export_wide_needs_series', what));
  if (!wide && (statistic || keepUncertain)) throw new UsageError(phrase('export_needs_wide'));
  if (statistic && !step) throw new UsageError(phrase('export_statistic_needs_step'));
}

/** Every series is read only if all are wanted, or to suggest a name. */
function seriesOf(history: HistoryReader, kind: Kind, owners: string[]): StoredSeries[] {
  const owned = history.series(kind, owners.length > 0 ? owners : undefined);
  const found = new Set(owned.map(({ owner }) => owner));
  if (owners.every((owner) => found.has(owner))) return owned;
  return among(history.series(kind), 'owner', owners, kind === 'tank' ? 'tank' : 'device');
}

/** A name that matches nothing is more likely misspelt than without data. */
function among(series: StoredSeries[], key: 'owner' | 'quantity', wanted: string[], noun: Noun): StoredSeries[] {
  const known = new Set(series.map((one) => one[key]));
  const stranger = wanted.find((name) => !known.has(name));
  if (stranger !== undefined)
    throw new UsageError(phrase('name_not_in_history', noun, stranger, hintFor(stranger, [...known])));
  return wanted.length > 0 ? series.filter((one) => wanted.includes(one[key])) : series;
}

function labelsOf({ kind, bus, owner, channel, quantity, unit, basis, product }: StoredSeries): Row {
  return kind === 'tank'
    ? { tank: owner, product: product || undefined, quantity, unit, basis: basis || undefined }
    : { bus, device: owner, channel, quantity, unit };
}

function* samplePages(history: HistoryReader, series: Map<number, Row>, period: Period): Generator<Row[]> {
  for (const page of history.samples([...series.keys()], period)) {
    yield page.map(({ time, series: id, value, quality, reason, archived }) => {
      return {
        time,
        value,
        quality: QUALITIES[quality],
        reason: reason ?? undefined,
        source: archived ? 'archive' : undefined,
        ...series.get(id),
      };
    });
  }
}

function* stepPages(pages: Iterable<Step<Row>[]>): Generator<Row[]> {
  for (const steps of pages) {
    const rows: Row[] = [];
    for (const { time, rollups } of steps) {
      for (const [labels, rollup] of rollups) {
        const { min, max, last, count, uncertain } = rollup;
        rows.push({ time, min, mean: meanOf(rollup), max, last, count, uncertain, ...labels });
      }
    }
    yield rows;
  }
}

function* eventPages(history: HistoryReader, period: Period, owners: string[]): Generator<Row[]> {
  for (const page of history.deviceEvents(period))
    yield page.filter(({ device }) => owners.length === 0 || owners.includes(device)).map((event) => ({ ...event }));
}

function movementSheet(history: HistoryReader, period: Period, tanks: string[]): Sheet {
  const rows = history
    .movements(period)
    .filter(({ tank }) => tanks.length === 0 || tanks.includes(tank))
    .map(movementRow);
  return { columns: MOVEMENT_COLUMNS, times: ['start', 'end'], pages: [rows] };
}

export function movementRow({ spansGap, standardVolume, ...movement }: TankMovement): Row {
  return { ...movement, volume_15: standardVolume, note: spansGap ? inEnglish(phrase('note_spans_gap')) : undefined };
}
