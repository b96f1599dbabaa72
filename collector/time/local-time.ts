import { DateTime } from 'luxon';

/** What a clock without a time zone shows, counted in milliseconds as if it showed UTC. */
export type LocalTime = number;

export type DateParts = [year: number, month: number, day: number, hour: number, minute: number, second: number];

/** Undefined for a date that does not exist. Months count from 1. */
export function localTimeOf([year, month, day, hour, minute, second]: DateParts): LocalTime | undefined {
  const time = Date.UTC(year, month - 1, day, hour, minute, second);
  return String(partsOf(time)) === String([year, month, day, hour, minute, second]) && !Number.isNaN(time)
    ? time
    : undefined;
}

function partsOf(time: LocalTime): DateParts {
  const date = new Date(time);
  return [
    date.getUTCFullYear(),
    date.getUTCMonth() + 1,
    date.getUTCDate(),
    date.getUTCHours(),
    date.getUTCMinutes(),
    date.getUTCSeconds(),
  ];
}

export function formatLocalTime(time: LocalTime): string {
  return new Date(time).toISOString().slice(0, 19).replace('T', ' ');
}

/** The reverse of `formatLocalTime`. */
export function parseLocalTime(text: string): LocalTime | undefined {
  const parts = /^(\d{4})-(\d\d)-(\d\d)[ T](\d\d):(\d\d):(\d\d)$/.exec(text)?.slice(1).map(Number);
  return parts && localTimeOf(parts as DateParts);
}

export function toInstant(time: LocalTime, zone: string): number {
  return DateTime.fromMillis(time, { zone: 'utc' }).setZone(zone, { keepLocalTime: true }).toMillis();
}

export function toLocalTime(instant: number, zone: string): LocalTime {
  return instant + 60_000 * DateTime.fromMillis(instant, { zone }).offset;
}

export type DatePart = 'year' | 'month' | 'day' | 'hour' | 'minute' | 'second';
const ORDER: DatePart[] = ['year', 'month', 'day', 'hour', 'minute', 'second'];

/** Reads one binary-coded decimal byte for each part of `layout`. Years count from 2000. */
export function decodeBcdTime(bytes: Buffer, layout: DatePart[]): LocalTime | undefined {
  const part = (name: DatePart) => {
    const digits = layout.includes(name) ? bytes.readUInt8(layout.indexOf(name)).toString(16) : '0';
    return (/^\d+$/.test(digits) ? Number(digits) : Number.NaN) + (name === 'year' ? 2000 : 0);
  };
  return localTimeOf(ORDER.map(part) as DateParts);
}

export function encodeBcdTime(time: LocalTime, layout: DatePart[]): Buffer {
  const parts = partsOf(time);
  return Buffer.from(layout.map((name) => Number.parseInt(String((parts[ORDER.indexOf(name)] ?? 0) % 100), 16)));
}
