/** Turns what the history holds back into the lines that the running collector writes for it. */

import { groupBy } from '../../platform/group-by.ts';
import { runsByTime } from '../../platform/runs.ts';
import type { TankFigure } from '../../records/figures.ts';
import type { Reading } from '../../records/readings.ts';
import type { HistoryReader } from '../history/reader.ts';
import { type Period, QUALITIES, type StoredSeries } from '../history/series.ts';
import type { StoredSample } from '../history/series-reader.ts';
import { joinBases, type LabelledRollup } from '../history/unpublished.ts';
import { rollupLine, sampleLine, tankLine } from './lines.ts';

/** Lines of which none is earlier than `time`. A source gives these in order of time. */
export interface Points {
  time: number;
  lines: string[];
}

type SeriesById = Map<number, StoredSeries>;

export function* samplePoints(history: HistoryReader, series: SeriesById, period: Period): Generator<Points> {
  for (const samples of runsByTime(history.samples([...series.keys()], period))) {
    const [{ time }] = samples;
    const lines: string[] = [];
    const health: [StoredSeries, number][] = [];
    for (const sample of samples) {
      const one = series.get(sample.series) as StoredSeries;
      if (one.kind !== 'health') lines.push(lineOfSample(sample, one));
      else if (sample.value !== null) health.push([one, sample.value]);
    }
    yield { time, lines: health.length > 0 ? [...lines, ...healthLines(time, health)] : lines };
  }
}

function lineOfSample({ time, value, archived, ...mark }: StoredSample, series: StoredSeries): string {
  const { kind, bus, owner, channel, quantity, unit, basis, product } = series;
  const [quality, reason] = [QUALITIES[mark.quality], mark.reason ?? undefined];
  if (kind === 'tank')
    return tankLine({ time, tank: owner, product, quantity, unit, basis, value, quality, reason } as TankFigure);
  const source = archived ? 'archive' : undefined;
  return sampleLine({ time, bus, device: owner, channel, quantity, unit, value, quality, reason, source } as Reading);
}

/** The history has a series for each metric, where InfluxDB has a field. */
function healthLines(time: number, values: [StoredSeries, number][]): string[] {
  return [...groupBy(values, ([{ bus, owner }]) => JSON.stringify([bus, owner])).values()].map((own) => {
    const { bus = '', owner: device } = own[0]?.[0] ?? {};
    const metrics = Object.fromEntries(own.map(([{ quantity }, value]) => [quantity, value]));
    return sampleLine({ time, bus, device, metrics });
  });
}

/**
 * Late data may change a roll-up after it was read here, and the collector may write the new version before the old one
 * is sent. So `sent` remembers each step as it was, and another pass gives only those that have changed since.
 */
export function* rollupPoints(
  history: HistoryReader,
  series: SeriesById,
  step: number,
  period: Period,
  sent: Map<number, number>,
): Generator<Points> {
  for (const rollups of runsByTime(history.rollups(step, [...series.keys()], period))) {
    const [{ time }] = rollups;
    const version = rollups.reduce((total, { count, sum, uncertain }) => total + count + sum + uncertain, 0);
    if (sent.get(time) === version) continue;
    sent.set(time, version);
    const labelled = rollups.map((rollup) => ({ ...series.get(rollup.series), ...rollup, step }) as LabelledRollup);
    yield { time, lines: joinBases(labelled).map(rollupLine) };
  }
}

export function* movementPoints(history: HistoryReader, period: Period, tank?: string): Generator<Points> {
  for (const movement of history.movements(period, tank)) yield { time: movement.start, lines: [tankLine(movement)] };
}

export function* eventPoints(history: HistoryReader, period: Period): Generator<Points> {
  for (const page of history.deviceEvents(period))
    for (const event of page) yield { time: event.time, lines: [sampleLine(event)] };
}

/** Several sources as one, still in order of time. */
export function* inOrderOfTime(sources: Iterator<Points>[]): Generator<Points> {
  const heads = sources.map((source) => ({ source, points: source.next().value as Points | undefined }));
  for (;;) {
    let first: (typeof heads)[number] | undefined;
    for (const head of heads)
      if (head.points && !(first?.points && first.points.time <= head.points.time)) first = head;
    if (!first?.points) return;
    yield first.points;
    first.points = first.source.next().value;
  }
}
