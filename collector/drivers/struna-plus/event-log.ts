/** The event log of appendix А: a ring of 2048 records of 32 bytes, each in the slot that its counter names. */
import { unlessRefused } from '../../line/faults.ts';
import type { Modbus } from '../../line/modbus-device.ts';
import { type DateParts, localTimeOf } from '../../time/local-time.ts';
import type { Decoded, EventLog, Job, LogRecord } from '../capabilities.ts';
import { describeEvent } from './event-words.ts';

const SLOTS = 2048;
const RECORD = 32;
const FILE = 1;
/** The exception for a slot past the end of the file. */
const NO_SUCH_RECORD = 4;

interface Slot {
  index: number;
  bytes: Buffer;
}

const counterOf = (record: Buffer) => record.readUInt16BE(8);
/** How many events after `from` a record is, across the wrap of the 16-bit counter. */
const distance = (from: Buffer, to: Buffer) => ((counterOf(to) - counterOf(from) + 0x8000) & 0xffff) - 0x8000;

/** The record, or what is wrong with it. */
function decodeSlot({ index, bytes }: Slot): LogRecord | string {
  if (bytes.length < RECORD) return `the file ends ${bytes.length} bytes into a record`;
  const text = describeEvent(bytes);
  if (!text || counterOf(bytes) % SLOTS !== index) return 'not an event record';
  const [second = 0, minute = 0, hour = 0, day = 0, month = 0, year = 0] = bytes.subarray(10, 16);
  const parts: DateParts = [1900 + year, month + 1, day, hour, minute, second];
  const time = localTimeOf(parts);
  if (time === undefined) return `impossible date ${parts.slice(0, 3).join('-')} ${parts.slice(3).join(':')}`;
  // The counter also keeps the events of one second apart, in the stores and in order.
  return { key: bytes.toString('hex', 8, 16), time: time + (counterOf(bytes) % 1000), text };
}

function decodeSlots(slots: Slot[]): Decoded<LogRecord> & { newest?: Buffer } {
  const intact: { bytes: Buffer; record: LogRecord }[] = [];
  const damage: Decoded<LogRecord>['damage'] = [];
  let previous: LogRecord | string | undefined;
  for (const slot of slots) {
    const decoded = decodeSlot(slot);
    if (typeof decoded !== 'string') intact.push({ bytes: slot.bytes, record: decoded });
    else if (decoded !== previous) damage.push({ offset: slot.index * RECORD, problem: decoded });
    previous = decoded;
  }
  intact.sort((one, other) => distance(other.bytes, one.bytes));
  return { records: intact.map(({ record }) => record), damage, newest: intact.at(-1)?.bytes };
}

export function decodeEventFile(file: Buffer): Decoded<LogRecord> {
  const count = Math.min(SLOTS, Math.ceil(file.length / RECORD));
  const slots = Array.from({ length: count }, (_, index) => ({
    index,
    bytes: file.subarray(index * RECORD, (index + 1) * RECORD),
  }));
  const { records, damage } = decodeSlots(slots);
  if (file.length > SLOTS * RECORD)
    damage.push({ offset: SLOTS * RECORD, problem: 'an event log ends here, but the file goes on' });
  return { records, damage };
}

/** Its cursor is the newest record read, whole, so that a log that was erased or has lapped it is noticed. */
export function eventLogOf(modbus: Modbus, every: number | undefined): EventLog {
  const readSlot = (index: number, job: Job) =>
    job.hold(() => unlessRefused(modbus.readFileRecord(FILE, index, RECORD / 2), NO_SUCH_RECORD));

  async function readAll(job: Job): Promise<Slot[]> {
    const slots: Slot[] = [];
    for (let index = 0; index < SLOTS; index++) {
      const bytes = await readSlot(index, job);
      if (!bytes) break;
      slots.push({ index, bytes });
      job.progress(index + 1, SLOTS);
    }
    return slots;
  }

  async function readAfter(known: Buffer, job: Job): Promise<Slot[]> {
    const slots: Slot[] = [];
    for (let step = 1; step < SLOTS; step++) {
      const index = (counterOf(known) + step) % SLOTS;
      const bytes = await readSlot(index, job);
      // A slot that has not been written again holds the record of the previous lap.
      if (!bytes || distance(known, bytes) === step - SLOTS) break;
      slots.push({ index, bytes });
    }
    return slots;
  }

  return {
    every,
    async read(cursor, job) {
      const known = cursor ? Buffer.from(cursor, 'hex') : undefined;
      const isStillThere = known && (await readSlot(counterOf(known) % SLOTS, job))?.equals(known);
      const { newest = isStillThere ? known : undefined, ...decoded } = decodeSlots(
        await (isStillThere ? readAfter(known, job) : readAll(job)),
      );
      return { ...decoded, cursor: newest?.toString('hex') };
    },
  };
}
