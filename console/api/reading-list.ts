/** The readings that belong to no tank, as they stand. */

import { DRIVERS } from '../../collector/drivers/registry.ts';
import { doubted, unknown } from '../../collector/records/figures.ts';
import { inputKey, type Reading, unitOf } from '../../collector/records/readings.ts';
import { isoIfAny } from '../../collector/time/iso-time.ts';
import { foldLookAlikes } from '../../collector/words/look-alikes.ts';
import { phrase } from '../../collector/words/phrase.ts';
import type { Site } from '../site-status.ts';
import { type Indexed, ReadingIndex } from './reading-index.ts';
import { amountOf } from './site-views.ts';
import type { ReadingsView, ReadingView } from './trend-views.ts';

export const READINGS_A_PAGE = 100;

interface ReadingsQuestion {
  search?: string;
  only?: 'troubled';
  reading?: string[];
  skip?: number;
}

/** Without a reading, it is one that an alarm still waits for. */
type Row = [indexed: Indexed, reading?: Reading];

type Source = Pick<Site, 'config' | 'readings' | 'status'>;

/** Puts relay 2 before relay 10. */
const inOrder = new Intl.Collator('en', { numeric: true }).compare;

export function readingsOf(site: Source, question: ReadingsQuestion, now: number): ReadingsView {
  const { search = '', only, reading: keys, skip = 0 } = question;
  const index = ReadingIndex.of(site.config);
  const latest = site.readings();
  const isTroubled = only && troubleTest(site, now);
  const placeOf = ({ input }: Indexed) => index.devices.get(input.device)?.place ?? 0;
  const rows = found(rowsOf(index, latest), search)
    .filter(([{ input }]) => !keys || keys.includes(inputKey(input)))
    .filter((row) => !isTroubled || isTroubled(row))
    .sort(
      ([one], [other]) =>
        placeOf(one) - placeOf(other) ||
        one.input.channel - other.input.channel ||
        inOrder(one.input.quantity, other.input.quantity),
    );
  const heard = new Set(latest.map(({ device }) => device));
  return {
    readings: rows.slice(skip, skip + READINGS_A_PAGE).map((row) => viewOf(row, now)),
    total: rows.length,
    unread: [...index.devices.keys()].filter((id) => !heard.has(id)),
  };
}

function rowsOf(index: ReadingIndex, latest: Reading[]): Row[] {
  const rows = new Map<Indexed, Reading | undefined>();
  const add = (indexed?: Indexed, reading?: Reading) => indexed && !indexed.belongsToTank && rows.set(indexed, reading);
  for (const input of index.awaited) add(index.find(input));
  for (const reading of latest) add(index.find(reading), reading);
  return [...rows];
}

/** The words are tried as one name first, or "relay 1" would find every relay of the device s1. */
function found(rows: Row[], search: string): Row[] {
  const having = (words: string[]) => {
    const terms = words.map(foldLookAlikes);
    return rows.filter(([{ names }]) => terms.every((term) => names.some((name) => name.includes(term))));
  };
  const whole = having([search]);
  return whole.length > 0 ? whole : having(search.split(/\s+/));
}

const isStale = ([{ patience }, reading]: Row, now: number) => Math.abs(now - (reading?.time ?? now)) > patience;

function troubleTest(site: Source, now: number): (row: Row) => boolean {
  const abnormal = new Set(site.status().alarms.flatMap(({ status, event }) => (status === 'normal' ? [] : event.alarm)));
  return (row) => row[1]?.quality !== 'good' || isStale(row, now) || row[0].alarms.some((id) => abnormal.has(id));
}

function viewOf(row: Row, now: number): ReadingView {
  const [{ input, device, tank, configured, alarms }, reading] = row;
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
    limits: configured.flatMap((alarm) =>
      (['above', 'below'] as const).flatMap((side) => {
        const value = alarm[side];
        return value === undefined || alarm.while ? [] : { alarm: alarm.id, side, value };
      }),
    ),
    alarms,
  };
}
