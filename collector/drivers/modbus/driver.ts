import { LineFault } from '../../line/faults.ts';
import type { Block, Modbus } from '../../line/modbus-device.ts';
import { GOOD, type Measurement, seriesOf } from '../../records/readings.ts';
import { phrase } from '../../words/phrase.ts';
import type { Driver, Read } from '../driver.ts';
import { adviseOn } from './advice.ts';
import { type Declaration, declarationSchema, type Group, isBitTable } from './declaration.ts';
import { blockOf, fencesFor, holds, type Poll, pollsOf, readsOf, statusBlockOf } from './polls.ts';
import { decodeValue, judgeStatus } from './values.ts';

/** A block and its registers. Bits are held as registers of 0 and 1. */
type Contents = [Block, Buffer];

/** How often the parts of one value are read, in the hope that it stands still between two rounds. */
const MOST_ROUNDS = 4;

const valuesOf = (groups: Group[]) => groups.flatMap(({ values }) => values);

export const declaredModbus: Driver<Declaration> = {
  title: 'Modbus device',
  addresses: { modbus: [1, 247] },
  settings: declarationSchema,
  advise: adviseOn,
  dialect({ groups, fences }) {
    const polls = pollsOf(groups);
    return { fences: fences ?? fencesFor(polls), reads: readsOf(polls) };
  },
  channels: ({ groups }) => [...new Set(valuesOf(groups).map(({ channel }) => channel))],
  quantities: ({ groups }) => [...new Set(valuesOf(groups).map(({ quantity }) => quantity))],
  plan: ({ groups }) =>
    pollsOf(groups)
      .flatMap(({ blocks, statuses }) => [...blocks, ...(blocks.length > 1 ? blocks : []), ...statuses, ...statuses])
      .map(({ table, count }) => (isBitTable(table) ? Math.ceil(count / 16) : count)),
  connect({ groups }, { modbus }) {
    const reads = pollsOf(groups).map(
      (poll, index): Read => ({
        name: `read ${index + 1} (${poll.blocks[0].table} from ${poll.blocks[0].start})`,
        expects: poll.values.map(({ channel, quantity, unit }) => ({
          ...seriesOf(channel, quantity),
          ...(unit && { unit }),
        })),
        run: () => runPoll(modbus, poll),
      }),
    );
    return { reads: () => reads };
  },
};

/** A status that comes in a reply of its own is read before and after, as a fault may begin or end in between. */
async function runPoll(modbus: Modbus, poll: Poll): Promise<Measurement[]> {
  const [{ table, start }] = poll.blocks;
  const before = await readEach(modbus, poll.statuses);
  const bytes = await readWhole(modbus, poll);
  const span: Contents = [{ table, start, count: bytes.length / 2 }, bytes];
  const contents = [...before, span, ...(await readEach(modbus, poll.statuses))];
  return poll.values.map((value) => {
    const statusBlock = statusBlockOf(table, value);
    const statuses = contents.flatMap((one) =>
      statusBlock && holds(one[0], statusBlock) ? cut(one, statusBlock) : [],
    );
    const order = statusBlock && !isBitTable(statusBlock.table) ? value.byteOrder : 'high-first';
    const verdict = value.status ? judgeStatus(value.status, order, statuses) : GOOD;
    return decodeValue(cut(span, blockOf(table, value)), value, verdict);
  });
}

const cut = ([from, bytes]: Contents, { start, count }: Block) =>
  bytes.subarray(2 * (start - from.start), 2 * (start - from.start + count));

/**
 * A value that takes several requests may carry from one word into the next between them. So it is read until two rounds
 * agree in all but the last word, which changes too fast to wait for, and is taken from the time between those.
 */
async function readWhole(modbus: Modbus, { blocks, values }: Poll): Promise<Buffer> {
  if (blocks.length === 1) return readBlock(modbus, blocks[0]);
  const isLowFirst = values[0]?.wordOrder === 'low-first';
  const inOrder = <Item>(items: Item[]) => (isLowFirst ? items.toReversed() : items);
  const [upper, lowest] = [inOrder(blocks).slice(0, -1), inOrder(blocks).slice(-1)];
  const readBytes = async (part: Block[]) => (await readEach(modbus, part)).map(([, bytes]) => bytes);
  let before = await readBytes(upper);
  for (let round = 1; round < MOST_ROUNDS; round++) {
    const [last, after] = [await readBytes(lowest), await readBytes(upper)];
    if (Buffer.concat(before).equals(Buffer.concat(after))) return Buffer.concat(inOrder([...after, ...last]));
    before = after;
  }
  throw new LineFault('refused', phrase('reading_torn'));
}

async function readEach(modbus: Modbus, blocks: Block[]): Promise<Contents[]> {
  const contents: Contents[] = [];
  for (const block of blocks) contents.push([block, await readBlock(modbus, block)]);
  return contents;
}

async function readBlock(modbus: Modbus, { table, start, count }: Block): Promise<Buffer> {
  if (!isBitTable(table))
    return (await (table === 'input' ? modbus.readInput(start, count) : modbus.readHolding(start, count))).bytes;
  const bits = await (table === 'coils' ? modbus.readCoils(start, count) : modbus.readDiscrete(start, count));
  return Buffer.from(bits.flatMap((bit) => [0, Number(bit)]));
}
