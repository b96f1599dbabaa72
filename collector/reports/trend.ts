import { setImmediate as letOthersRun } from 'node:timers/promises';
import { historySheet } from '../export/history-sheets.ts';
import type { Row } from '../export/sheet.ts';
import type { HistoryReader } from '../storage/history/reader.ts';
import type { Period } from '../storage/history/series.ts';
import { DAY, formatDuration, HOUR, MINUTE } from '../time/duration.ts';
import { iso } from '../time/iso-time.ts';
import type { Zone } from '../time/zone.ts';

/** Raw samples are stored by time, so reading one tank's means passing over every other's. */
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

/** A tank's figures for a chart, as fine as the period allows. Missing and bad data is null, so no line is drawn over it. */
export async function trendOf(history: HistoryReader, question: TrendQuestion, zone: Zone) {
  const { tank, from, to, patience } = question;
  const stored = new Set(history.series('tank', [tank]).map(({ quantity }) => quantity));
  const quantity = question.quantities.filter((name) => stored.has(name));
  const read = async (step: number) => {
    const gap = Math.max(patience, 1.5 * step);
    const series = quantity.map(
      (name): TrendSeries => ({ quantity: name, time: [], min: [], mean: [], max: [], uncertain: [] }),
    );
    if (series.length === 0) return { step, gap, series };
    const asked = { tank: [tank], quantity, step: step ? formatDuration(step) : 'raw' };
    for (const page of historySheet(history, { ...asked, from: iso(from), to: iso(to) }, zone).pages) {
      for (const row of page) extend(series[quantity.indexOf(String(row.quantity))], row, gap);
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

function extend(series: TrendSeries | undefined, row: Row, gap: number): void {
  if (!series) return;
  const add = (time: number, [min = null, mean = null, max = null]: (number | null)[], isUncertain = false) => {
    series.time.push(time);
    series.min.push(min);
    series.mean.push(mean);
    series.max.push(max);
    series.uncertain.push(isUncertain);
  };
  const [time, previous] = [Number(row.time), series.time.at(-1)];
  if (previous !== undefined && time - previous > gap) add(previous + 1, []);
  const values = [row.min, row.mean, row.max].map((value) => (value ?? row.value ?? null) as number | null);
  // A step in which a figure's basis changed comes as two rows, and a chart needs a time for each.
  add(Math.max(time, (previous ?? 0) + 1), values, row.quality === 'uncertain' || Number(row.uncertain) > 0);
}
