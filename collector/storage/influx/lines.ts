import { Point } from '@influxdata/influxdb-client';
import type { LimitMark } from '../../alarms/limits.ts';
import type { AlarmChange, AlarmEvent } from '../../records/alarm-changes.ts';
import type { TankFigure } from '../../records/figures.ts';
import { InputMap } from '../../records/input-map.ts';
import { isHealth, isReading, type Reading, type Sample } from '../../records/readings.ts';
import type { TankFact, TankRecord } from '../../records/tank-records.ts';
import { HOUR } from '../../time/duration.ts';
import { meanOf } from '../history/series.ts';
import type { LabelledRollup } from '../history/unpublished.ts';

/**
 * The line of each series' latest plain sample, up to its value, which is the last field. Escaping and sorting the same
 * tags again would be most of the work of writing a sample.
 */
const readingHeads = new InputMap<{ like: Reading; head: string }>();
const figureHeads = new InputMap<{ like: TankFigure; head: string }>();

export function sampleLine(sample: Sample): string {
  if (isHealth(sample)) {
    return lineOf(
      withNumbers(tagged('health', { bus: sample.bus, device: sample.device }), sample.metrics),
      sample.time,
    );
  }
  if (!isReading(sample)) {
    const { id, bus, device, kind, text, who, time } = sample;
    const point = tagged('device_event', { bus, device, kind })
      .stringField('id', id)
      .stringField('text', oneLine(text));
    return lineOf(who ? point.stringField('who', oneLine(who)) : point, time);
  }
  if (!isPlain(sample)) return readingLine(sample);
  let known = readingHeads.get(sample);
  if (!known || known.like.bus !== sample.bus || known.like.source !== sample.source) {
    known = { like: sample, head: headOf(readingLine(sample)) };
    readingHeads.set(sample, known);
  }
  return `${known.head}${sample.value} ${sample.time}`;
}

function readingLine({ bus, device, channel, quantity, value, quality, reason, source, time }: Reading): string {
  const point = tagged('reading', { bus, device, channel: String(channel), quantity }).stringField('quality', quality);
  if (value !== null) point.floatField('value', value);
  if (reason) point.stringField('reason', oneLine(reason));
  if (source) point.stringField('source', source);
  return lineOf(point, time);
}

/** A fact has no point. */
export const tankLines = (record: TankRecord) => ('fact' in record ? [] : tankLine(record));

export function tankLine(record: Exclude<TankRecord, TankFact>): string {
  if ('text' in record) return sampleLine(record);
  const { tank, product } = record;
  if ('start' in record) {
    const { kind, start, end, volume, standardVolume, mass, spansGap } = record;
    const point = withNumbers(tagged('movement', { tank, product, kind }), { volume, volume_15: standardVolume, mass });
    return lineOf(point.intField('end', Math.round(end)).booleanField('spans_gap', spansGap), Math.round(start));
  }
  if (!isPlain(record)) return figureLine(record);
  const series = { device: tank, channel: 0, quantity: record.quantity };
  let known = figureHeads.get(series);
  if (!known || known.like.product !== product || known.like.basis !== record.basis) {
    known = { like: record, head: headOf(figureLine(record)) };
    figureHeads.set(series, known);
  }
  return `${known.head}${record.value} ${record.time}`;
}

function figureLine({ tank, product, quantity, value, quality, reason, basis, time }: TankFigure): string {
  const point = withNumbers(tagged('tank', { tank, product, quantity }), { value }).stringField('quality', quality);
  if (reason) point.stringField('reason', oneLine(reason));
  if (basis) point.stringField('basis', basis);
  return lineOf(point, time);
}

export function rollupLine(rollup: LabelledRollup): string {
  const { kind, step, time, bus, owner, channel, quantity, product, min, max, last, count, uncertain } = rollup;
  const tags =
    kind === 'tank' ? { tank: owner, product, quantity } : { bus, device: owner, channel: String(channel), quantity };
  const point = tagged(`${kind}_${step === HOUR ? '1h' : '1m'}`, tags);
  return lineOf(withNumbers(point, { min, mean: meanOf(rollup), max, last, count, uncertain }), time);
}

function withNumbers(point: Point, fields: Record<string, number | null | undefined>): Point {
  for (const [name, value] of Object.entries(fields)) if (typeof value === 'number') point.floatField(name, value);
  return point;
}

export function eventLine({ id, alarm, state, priority, value, text, tank, bus, device, time }: AlarmEvent): string {
  const point = tagged('alarm', { alarm, state, priority, tank, bus, device });
  point.stringField('id', id).stringField('text', oneLine(text));
  if (value !== null) point.floatField('value', value);
  return lineOf(point, time);
}

/** Every change is a point of `alarm_state`. One of the condition is a point of `alarm` too. */
export function changeLines(change: AlarmChange): string[] {
  const { alarm, priority, tank, bus, device, value, until, recorded } = change;
  const point = withNumbers(tagged('alarm_state', { alarm, priority, tank, bus, device }), { value, until });
  for (const name of ['id', 'change', 'status', 'state', 'text', 'who', 'comment'] as const)
    point.stringField(name, oneLine(change[name] ?? ''));
  const isOfCondition = change.change === 'raised' || change.change === 'cleared';
  return [lineOf(point, recorded), ...(isOfCondition ? [eventLine(change)] : [])];
}

export function limitLine({ time, tank, name, quantity, side, value }: LimitMark & { time: number }): string {
  return lineOf(withNumbers(tagged('tank_limit', { tank, quantity, limit: name, side }), { value }), time);
}

export function tagged(measurement: string, tags: Record<string, string | undefined>): Point {
  const point = new Point(measurement);
  for (const [name, value] of Object.entries(tags)) if (value) point.tag(name, value);
  return point;
}

const isPlain = ({ quality, reason, value }: Reading | TankFigure) =>
  quality === 'good' && !reason && Number.isFinite(value);
const headOf = (line: string) => line.slice(0, line.lastIndexOf('=') + 1);
const lineOf = (point: Point, time: number) => point.timestamp(String(time)).toLineProtocol() ?? '';
export const oneLine = (text: string) => text.replace(/[\r\n]+/g, ' ');
