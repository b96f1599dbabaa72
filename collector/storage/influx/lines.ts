import { Point } from '@influxdata/influxdb-client';
import type { AlarmEvent } from '../../alarms/events.ts';
import { isHealth, isReading, type Sample } from '../../readings.ts';

export function sampleLine(sample: Sample): string {
  if (isHealth(sample)) {
    const point = tagged('health', { bus: sample.bus, device: sample.device });
    for (const [metric, value] of Object.entries(sample.metrics)) point.floatField(metric, value);
    return lineOf(point, sample.time);
  }
  if (!isReading(sample)) {
    const { id, bus, device, kind, text, who, time } = sample;
    const point = tagged('device_event', { bus, device, kind })
      .stringField('id', id)
      .stringField('text', oneLine(text));
    return lineOf(who ? point.stringField('who', oneLine(who)) : point, time);
  }
  const { bus, device, channel, quantity, value, quality, reason, source, time } = sample;
  const point = tagged('reading', { bus, device, channel: String(channel), quantity }).stringField('quality', quality);
  if (value !== null) point.floatField('value', value);
  if (reason) point.stringField('reason', oneLine(reason));
  if (source) point.stringField('source', source);
  return lineOf(point, time);
}

export function eventLine({ id, alarm, state, priority, value, text, tank, bus, device, time }: AlarmEvent): string {
  const point = tagged('alarm', { alarm, state, priority, tank, bus, device });
  point.stringField('id', id).stringField('text', oneLine(text));
  if (value !== null) point.floatField('value', value);
  return lineOf(point, time);
}

function tagged(measurement: string, tags: Record<string, string | undefined>): Point {
  const point = new Point(measurement);
  for (const [name, value] of Object.entries(tags)) if (value) point.tag(name, value);
  return point;
}

const lineOf = (point: Point, time: number) => point.timestamp(String(time)).toLineProtocol() ?? '';
const oneLine = (text: string) => text.replace(/[\r\n]+/g, ' ');
