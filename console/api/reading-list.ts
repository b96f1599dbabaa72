/** The readings that belong to no tank, as they stand. */

import { DRIVERS } from '../../collector/drivers/registry.ts';
import { doubted, unknown } from '../../collector/records/figures.ts';
import { inputKey, type Reading, unitOf } from '../../collector/records/readings.ts';
import { iso, isoIfAny } from '../../collector/time/iso-time.ts';
import { phrase } from '../../collector/words/phrase.ts';
import { search } from '../../collector/words/search.ts';
import type { Site } from '../site-status.ts';
import { type Indexed, ReadingIndex } from './reading-index.ts';
import { amountOf } from './site-views.ts';
import type { ReadingsView, ReadingView } from './trend-views.ts';

export const READINGS_A_PAGE = 100;

interface ReadingsQuestion {
  search?: string;
  only?: 'troubled';
  skip?: number;
}

/** Without a reading, it is one that an alarm still waits for. */
type Row = [indexed: Indexed, reading?: Reading];

type Source = Pick<Site, 'config' | 'readings' | 'status'>;

/** Puts relay 2 before relay 10. */
const inOrder = new Intl.Collator('en', { numeric: true }).compare;

export function readingsOf(site: Source, question: ReadingsQuestion, now: number): ReadingsView {
  const { search: typed = '', only, skip = 0 } = question;
  const index = ReadingIndex.of(site.config);
  const latest = site.readings();
  const isTroubled = only && troubleTest(site, now);
  const placeOf = ({ input }: Indexed) => index.devices.get(input.device)?.place ?? 0;
  const rows = search(rowsOf(index, latest), typed, ([{ names }]) => names)
    .filter((row) => !isTroubled || isTroubled(row))
    .sort(
      ([one], [other]) =>
        placeOf(one) - placeOf(other) ||
        one.input.channel - other.input.channel ||
        inOrder(one.input.quantity, other.input.quantity),
    );
  const heard = new Set(latest.map(({ device }) => device));
  // The list may have shrunk since its reader turned the page.
  const skipped = skip < rows.length ? skip : 0;
  return {
    time: iso(now),
    readings: rows.slice(skipped, skipped + READINGS_A_PAGE).map((row) => viewOf(row, now)),
    skipped,
    pageSize: READINGS_A_PAGE,
    total: rows.length,
    unread: [...index.devices.keys()].filter((id) => !heard.has(id)),
  };
}

function rowsOf(index: ReadingIndex, latest: Reading[]): Row[] {
  const rows = new Map<Indexed, Reading | undefined>();
  const add = (indexed?: Indexed, reading?: Reading) => indexed && rows.set(indexed, reading);
  for (const input of index.awaited) add(index.find(input));
  for (const reading of latest) add(index.find(reading), reading);
  const all = [...rows];
  return all.filter((row) => !isPlaceholder(row, all, index));
}

/** A channel that fails its first poll is taken for a level gauge, until it turns out to hold other sensors. */
function isPlaceholder([{ input, patience }, reading]: Row, all: Row[], index: ReadingIndex): boolean {
  if (reading?.quantity !== 'level' || reading.value !== null || index.isAwaited(input)) return false;
  const { device, channel, time } = reading;
  return all.some(([, other]) => other?.channel === channel && other.device === device && other.time - time > patience);
}

const isStale = ([{ patience }, reading]: Row, now: number) => Math.abs(now - (reading?.time ?? now)) > patience;

function troubleTest(site: Source, now: number): (row: Row) => boolean {
  const abnormal = new Set(
    site.status().alarms.flatMap(({ status, event }) => (status === 'normal' ? [] : event.alarm)),
  );
  return (row) => row[1]?.quality !== 'good' || isStale(row, now) || row[0].alarms.some((id) => abnormal.has(id));
}

function viewOf(row: Row, now: number): ReadingView {
  const [{ input, device, tank, limits, alarms }, reading] = row;
  const stale = isStale(row, now);
  const amount = reading ?? unknown(phrase('not_read_yet'));
  return {
    reading: inputKey(input),
    ...input,
    ...amountOf(stale ? doubted(amount, phrase('stale')) : amount),
    unit: reading?.unit ?? unitOf(input.quantity),
    time: isoIfAny(reading?.time),
    stale,
    meaning: amount.value === null ? undefined : DRIVERS[device.driver].meaningOf?.(input.quantity, amount.value),
    tank,
    limits,
    alarms,
  };
}
