import { setImmediate as letOthersRun } from 'node:timers/promises';
import { rollupPages, type Step } from '../export/rollup-pages.ts';
import type { HistoryReader } from '../storage/history/reader.ts';
import { meanOf, type Period, QUALITIES } from '../storage/history/series.ts';
import { DAY, HOUR, MINUTE } from '../time/duration.ts';
import type { Zone } from '../time/zone.ts';

/** At a figure a second, a longer period has more samples than a chart has room for. */
const LONGEST_RAW = 20 * MINUTE;
const STEPS = [MINUTE, 5 * MINUTE, HOUR, 6 * HOUR, DAY];
const MOST_POINTS = 1500;

export interface TrendSeries {
  quantity: string;
  time: number[];
  min: (number | null)[];
  mean: (number | null)[];
  max: (number | null)[];
  uncertain: boolean[];
}

export interface TrendQuestion extends Period {
  tank: string;
  quantities: string[];
  /** The longest that the tank goes without a figure while all is well. */
  patience: number;
}

/** By stored series. */
type Lines = Map<number, TrendSeries>;

interface Point extends Record<'min' | 'mean' | 'max', number | null> {
  line: TrendSeries;
  time: number;
  isUncertain: boolean;
}

/** A tank's figures for a chart, as fine as the period allows. Missing and bad data is null, so no line is drawn over it. */
export async function trendOf(history: HistoryReader, question: TrendQuestion, zone: Zone) {
  const { tank, from, to, patience } = question;
  const stored = history.series('tank', [tank]);
  const read = async (step: number) => {
    const gap = Math.max(patience, 1.5 * step);
    const series = question.quantities
      .filter((name) => stored.some(({ quantity }) => quantity === name))
      .map((name): TrendSeries => ({ quantity: name, time: [], min: [], mean: [], max: [], uncertain: [] }));
    // A figure has several stored series if its basis or product has changed.
    const lines = new Map(
      series.flatMap((line) =>
        stored.flatMap(({ id, quantity }) => (quantity === line.quantity ? [[id, line] as const] : [])),
      ),
    );
    const pages = step
      ? stepPoints(rollupPages(history, lines, question, step, zone))
      : samplePoints(history, lines, question);
    for (const page of pages) {
      for (const point of page) extend(point, gap);
      await letOthersRun();
    }
    return { step, gap, series };
  };
  const finest = to - from <= LONGEST_RAW ? 0 : (STEPS.find((step) => (to - from) / step <= MOST_POINTS) ?? DAY);
  let trend = await read(finest);
  // The finer tiers are kept for less long.
  for (const coarser of [MINUTE, HOUR].filter((step) => step > finest)) {
    if (trend.series.every(({ time }) => time.length === 0)) trend = await read(coarser);
  }
  return trend;
}

function* samplePoints(history: HistoryReader, lines: Lines, period: Period): Generator<Point[]> {
  for (const page of history.samples([...lines.keys()], period)) {
    yield page.map(({ time, series, value, quality }) => {
      const line = lines.get(series) as TrendSeries;
      return { line, time, min: value, mean: value, max: value, isUncertain: QUALITIES[quality] === 'uncertain' };
    });
  }
}

function* stepPoints(pages: Iterable<Step<TrendSeries>[]>): Generator<Point[]> {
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

function extend(point: Point, gap: number): void {
  const { line, time } = point;
  const previous = line.time.at(-1);
  if (previous !== undefined && time - previous > gap)
    append({ line, time: previous + 1, min: null, mean: null, max: null, isUncertain: false });
  append(point);
}

function append({ line, time, min, mean, max, isUncertain }: Point): void {
  // A chart needs a time of its own for each point.
  line.time.push(Math.max(time, (line.time.at(-1) ?? 0) + 1));
  line.min.push(min);
  line.mean.push(mean);
  line.max.push(max);
  line.uncertain.push(isUncertain);
}
