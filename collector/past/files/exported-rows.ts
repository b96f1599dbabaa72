/** Readings as `export` prints them. */
import { inUnit } from '../../commissioning/typed-unit.ts';
import { quote } from '../../input/cells.ts';
import { suggest } from '../../input/suggest.ts';
import { baseOf, type Quantity, UNITS, unitOf } from '../../records/readings.ts';
import { QUALITIES } from '../../storage/history/series.ts';
import { UsageError } from '../../words/errors.ts';
import type { Label } from '../ticks.ts';
import { refuseRow } from './bad-row.ts';

/** One reading of a file, with its time as it is written there. */
export interface FileRow {
  time: string;
  value: number | null;
  label: Label;
}

const LAST_CHANNEL = 255;

/** Throws a `UsageError` if these are the columns of an export that holds no readings. */
export function refuseOtherExports(columns: string[]): void {
  const has = (...names: string[]) => names.every((name) => columns.includes(name));
  if (has('quantity', 'mean')) throw new UsageError('these are roll-ups, not readings; export them without --step');
  if (has('quantity', 'value', 'tank') && !has('device'))
    throw new UsageError("these are tanks' figures, which are worked out from readings; export with --what readings");
}

/** `busOf` gives the bus of each of the site's devices. */
export function exportedRow(fields: Record<string, unknown>, busOf: Map<string, string>): FileRow {
  const device = textOf(fields.device, 'device') ?? refuseRow('it names no device');
  const bus = textOf(fields.bus, 'bus') ?? busOf.get(device) ?? refuseUnplaced(device, busOf);
  const quantity = quantityOf(textOf(fields.quantity, 'quantity') ?? refuseRow('it names no quantity'));
  const channel = Number(textOf(fields.channel, 'channel') ?? 1);
  if (!Number.isInteger(channel) || channel < 1 || channel > LAST_CHANNEL)
    refuseRow(`the channel is ${quote(String(fields.channel))}, and not a number from 1 to ${LAST_CHANNEL}`);
  const given = textOf(fields.unit, 'unit');
  const unit = unitOf(quantity) || (given ?? '');
  const quality = qualityOf(textOf(fields.quality, 'quality') ?? 'good');
  const source = textOf(fields.source, 'source');
  if (source !== undefined && source !== 'archive') refuseRow(`the source is ${quote(source)}, and not "archive"`);
  const reason = textOf(fields.reason, 'reason');
  return {
    time: textOf(fields.time, 'time') ?? '',
    // What is bad has no value, whatever number stands beside it.
    value: quality === 'bad' ? null : converted(numberOf(fields.value), given ?? unit, unit),
    label: { bus, device, channel, quantity, unit, quality, reason, source },
  };
}

function textOf(field: unknown, name: string): string | undefined {
  if (field === undefined || field === null || field === '') return undefined;
  if (typeof field !== 'string' && typeof field !== 'number') refuseRow(`its ${name} is not text`);
  const text = name === 'reason' ? String(field) : String(field).trim();
  if (name !== 'reason' && /[\p{Cc}\ufffd]/u.test(text)) refuseRow(`its ${name}, ${quote(text)}, is damaged`);
  return text;
}

function numberOf(field: unknown): number {
  if (field === undefined || field === null) refuseRow('it has no value, and its quality is not "bad"');
  const value = typeof field === 'string' && /^[-+]?\d+(\.\d+)?(e[-+]?\d+)?$/i.test(field) ? Number(field) : field;
  if (typeof value === 'number' && Number.isFinite(value)) return value;
  return refuseRow(
    `its value, ${quote(typeof field === 'object' ? JSON.stringify(field) : String(field))}, is not a number`,
  );
}

function quantityOf(name: string): Quantity {
  if (Object.hasOwn(UNITS, name) || Object.hasOwn(UNITS, baseOf(name))) return name as Quantity;
  return refuseRow(`there is no quantity ${quote(name)}${suggest(name, Object.keys(UNITS))}`);
}

const qualityOf = (name: string) =>
  QUALITIES.find((quality) => quality === name || quality === name.toLowerCase()) ??
  refuseRow(`the quality is ${quote(name)}, and not one of ${QUALITIES.join(', ')}`);

function converted(value: number, from: string, to: string): number {
  if (from === to) return value;
  try {
    const inOurs = Number(inUnit(`${value} ${from}`, to));
    if (Number.isFinite(inOurs)) return inOurs;
  } catch {
    // It is refused below.
  }
  return refuseRow(`its unit is ${quote(from)}, which cannot be turned into ${to}`);
}

function refuseUnplaced(device: string, busOf: Map<string, string>): never {
  return refuseRow(`it names no bus, and the site has no device ${quote(device)}${suggest(device, [...busOf.keys()])}`);
}
