/** The archive of sections 2.16 and 2.17: up to 1440 levels, read ten at a time. */

import { LineFault } from '../../line/faults.ts';
import { hex } from '../../line/frame.ts';
import type { Kontakt } from '../../line/kontakt-device.ts';
import { COMMAND } from '../../line/kontakt-protocol.ts';
import { measure } from '../../records/readings.ts';
import { type DatePart, decodeBcdTime } from '../../time/local-time.ts';
import { phrase } from '../../words/phrase.ts';
import type { Archive, ArchiveRecord, Damage, Decoded } from '../capabilities.ts';
import { CLOCK_LAYOUT, floatAt, ITEM, readItem } from './commands.ts';
import { judgeErrors } from './gauge.ts';

const RECORD = 11;
const AT_ONCE = 10;
export const MOST_RECORDS = 1440;
const TIME_LAYOUT: DatePart[] = ['hour', 'minute', 'day', 'month', 'year'];

/** A record that was read twice, because a new one moved the others along, is given once. */
export function decodeArchive(bytes: Buffer): Decoded<ArchiveRecord> {
  const records = new Map<number, ArchiveRecord>();
  const damage: Damage[] = [];
  for (let offset = 0; offset < bytes.length; offset += RECORD) {
    const record = bytes.subarray(offset, offset + RECORD);
    const time = record.length === RECORD ? decodeBcdTime(record, TIME_LAYOUT) : undefined;
    if (time === undefined) {
      damage.push({
        offset,
        problem: record.length < RECORD ? 'the record is cut short' : `impossible date ${hex(record.subarray(0, 5))}`,
      });
      continue;
    }
    const verdict = judgeErrors({ own: record.readUInt8(5), gauge: record.readUInt8(10) });
    records.set(time, { time, measurements: [measure(1, 'level', floatAt(record, 6), verdict)] });
  }
  return { records: [...records.values()].sort((one, other) => one.time - other.time), damage };
}

export function archiveOf(kontakt: Kontakt, fillsGaps: boolean): Archive {
  return {
    fillsGaps,

    async readClock() {
      const bytes = await readItem(kontakt, ITEM.clock, 7);
      const time = decodeBcdTime(bytes.subarray(1), CLOCK_LAYOUT);
      if (time === undefined) throw new LineFault('refused', phrase('instrument_clock_impossible', hex(bytes)));
      return time;
    },

    // The manual does not say which end is the newest, so all of it is read.
    async read(_since, job) {
      const count = Math.min(MOST_RECORDS, (await job.hold(() => readItem(kontakt, ITEM.archive, 2))).readUInt16BE());
      const blocks: Buffer[] = [];
      for (let first = 1; first <= count; first += AT_ONCE) {
        const wanted = RECORD * Math.min(AT_ONCE, count - first + 1);
        const block = await job.hold(() =>
          kontakt.ask(COMMAND.archive, [first >> 8, first & 0xff, RECORD * AT_ONCE], RECORD * AT_ONCE, wanted),
        );
        blocks.push(block.subarray(0, wanted));
        job.progress(Math.min(count, first + AT_ONCE - 1), count);
      }
      return decodeArchive(Buffer.concat(blocks));
    },
  };
}
