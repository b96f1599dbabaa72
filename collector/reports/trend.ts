import { setImmediate as letOthersRun } from 'node:timers/promises';
import { rollupPages, type Step } from '../export/rollup-pages.ts';
import { groupBy } from '../platform/group-by.ts';
import type { Listing } from '../records/accounts.ts';
import { type Input, inputKey } from '../records/readings.ts';
import type { HistoryReader } from '../storage/history/reader.ts';
import { ALWAYS, meanOf, type Period, QUALITIES, type StoredSeries } from '../storage/history/series.ts';
import { DAY, HOUR, MINUTE } from '../time/duration.ts';
import type { Zone } from '../time/zone.ts';

/** At a figure a second, a longer period has more samples than a chart has room for. */
const LONGEST_RAW = 20 * MINUTE;
const STEPS = [MINUTE, 5 * MINUTE, HOUR, 6 * HOUR, DAY];
const MOST_POINTS = 1500;

/** A tank's figure, or an instrument's reading. */
export type TrendSubject = ({ tank: string; quantity: string } | Input) & {
  /** The longest that it goes without a value while all is well. */
  patience: number;
};

export interface TrendQuestion extends Period {
  subjects: TrendSubject[];
}

export interface TrendSeries {
  tank?: string;
  reading?: string;
  quantity: string;
  unit: string;
  gap: number;
  time: number[];
  min: (number | null)[];
  mean: (number | null)[];
  max: (number | null)[];
  uncertain: boolean[];
}

/** One line of a chart, and what it is drawn from. */
interface Source {
  subject: TrendSubject;
  unit: string;
  stored: StoredSeries[];
  patienceAt(time: number): number;
}

interface Line {
  series: TrendSeries;
  gapAfter(time: number): number;
}

/** By stored series. */
type Lines = Map<number, Line>;

interface Point extends Record<'min' | 'mean' | 'max', number | null> {
  line: Line;
  time: number;
  isUncertain: boolean;
}

/** Series for a chart, all at one step, as fine as the period allows. Missing and bad data is null, so no line is drawn over it. */
export async function trendOf(history: HistoryReader, question: TrendQuestion, zone: Zone) {
  const { subjects, from, to } = question;
  const sources = subjects.flatMap((subject) => sourcesOf(history, subject));
  const read = async (step: number) => {
    const lines: Lines = new Map();
    const series = sources.map((source) => {
      const line = lineOf(source, step);
      for (const { id } of source.stored) lines.set(id, line);
      return line.series;
    });
    const pages = step
      ? stepPoints(rollupPages(history, lines, question, step, zone))
      : samplePoints(history, lines, question);
    for (const page of pages) {
      for (const point of page) extend(point);
      await letOthersRun();
    }
    return { step, gap: Math.max(...subjects.map(({ patience }) => gapFor(patience, step))), series };
  };
  const finest = to - from <= LONGEST_RAW ? 0 : (STEPS.find((step) => (to - from) / step <= MOST_POINTS) ?? DAY);
  let trend = await read(finest);
  // The finer tiers are kept for less long.
  for (const coarser of [MINUTE, HOUR].filter((step) => step > finest)) {
    if (trend.series.every(({ time }) => time.length === 0)) trend = await read(coarser);
  }
  return trend;
}

/** A figure has several stored series if its basis or product has changed. A meter that has changed its unit makes two lines. */
function sourcesOf(history: HistoryReader, subject: TrendSubject): Source[] {
  const owned =
    'tank' in subject
      ? history.series('tank', [subject.tank])
      : history.series('reading', [subject.device]).filter(({ channel }) => channel === subject.channel);
  const listings = 'tank' in subject ? history.facts<Listing>('listing', ALWAYS, subject.tank) : [];
  // A gauge may once have been polled less often than it is today.
  const patienceAt = (time: number) => {
    const listed = listings.findLast((listing) => listing.time <= time)?.details;
    return Math.max(subject.patience, listed && !listed.isRemoved ? listed.patience : 0);
  };
  const wanted = owned.filter(({ quantity }) => quantity === subject.quantity);
  return [...groupBy(wanted, ({ unit }) => unit)].map(([unit, stored]) => ({ subject, unit, stored, patienceAt }));
}

const gapFor = (patience: number, step: number) => Math.max(patience, 1.5 * step);

function lineOf({ subject, unit, patienceAt }: Source, step: number): Line {
  const owner = 'tank' in subject ? { tank: subject.tank } : { reading: inputKey(subject) };
  const [{ quantity }, gap] = [subject, gapFor(subject.patience, step)];
  return {
    series: { ...owner, quantity, unit, gap, time: [], min: [], mean: [], max: [], uncertain: [] },
    gapAfter: (time) => gapFor(patienceAt(time), step),
  };
}

function* samplePoints(history: HistoryReader, lines: Lines, period: Period): Generator<Point[]> {
  for (const page of history.samples([...lines.keys()], period)) {
    yield page.map(({ time, series, value, quality }) => {
      const line = lines.get(series) as Line;
      return { line, time, min: value, mean: value, max: value, isUncertain: QUALITIES[quality] === 'uncertain' };
    });
  }
}

function* stepPoints(pages: Iterable<Step<Line>[]>): Generator<Point[]> {
  for (const steps of pages) {
    const points: Point[] = [];
    for (const { time, rollups } of steps) {
      for (const [line, rollup] of rollups) {
        const { min, max, uncertain } = rollup;
        points.push({ line, time, min, mean: meanOf(rollup), max, isUncertain: uncertain > 0 });
      }
    }
    yield points;
  }
}

function extend(point: Point): void {
  const { line, time } = point;
  const previous = line.series.time.at(-1);
  if (previous !== undefined && time - previous > line.gapAfter(previous))
    append({ line, time: previous + 1, min: null, mean: null, max: null, isUncertain: false });
  append(point);
}

function append({ line: { series }, time, min, mean, max, isUncertain }: Point): void {
  // A chart needs a time of its own for each point.
  series.time.push(Math.max(time, (series.time.at(-1) ?? 0) + 1));
  series.min.push(min);
  series.mean.push(mean);
  series.max.push(max);
  series.uncertain.push(isUncertain);
}
