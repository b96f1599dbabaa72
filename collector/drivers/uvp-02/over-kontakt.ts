import { LineFault, unlessRefused } from '../../line/faults.ts';
import type { Kontakt } from '../../line/kontakt-device.ts';
import { COMMAND } from '../../line/kontakt-protocol.ts';
import { seriesOf } from '../../records/readings.ts';
import { phrase } from '../../words/phrase.ts';
import type { TableRow, TableStore } from '../capabilities.ts';
import { floatBytes } from '../codecs.ts';
import type { Instrument, InstrumentContext } from '../driver.ts';
import { concernsOneRequest } from '../setting-parts.ts';
import { archiveOf } from './archive.ts';
import { DATA, floatAt, ITEM, readData, writeItem } from './commands.ts';
import { type GaugeState, gaugeMeasurements, type VolumeUnit } from './gauge.ts';
import { kontaktSettings } from './settings.ts';

/** Table Е.1: how firmware answers a command that it lacks, or one that it expects in another form. */
const [UNKNOWN_COMMAND, DATA_ERROR] = [1, 3];
/** After this many misses in a row, "read all" is left alone for a while. */
const MOST_MISSES = 2;
const TRY_AGAIN_AFTER = 600_000;

export function overKontakt(context: InstrumentContext, fillGaps: boolean, volumeUnit?: VolumeUnit): Instrument {
  const { kontakt } = context;
  const readState = stateReader(context);
  const run = async () => gaugeMeasurements(await readState(), volumeUnit);
  return {
    reads: () => [{ name: 'gauge', expects: [seriesOf(1, 'level')], run }],
    settings: kontaktSettings(context),
    tables: [tableOf(kontakt)],
    archive: archiveOf(kontakt, fillGaps),
  };
}

/** "Read all" takes one exchange. Whenever it fails and the device is still there, the same poll reads value by value. */
function stateReader({ kontakt, clock }: InstrumentContext): () => Promise<GaugeState> {
  let misses = 0;
  let triedAt = 0;
  const tryReadAll = () =>
    unlessRefused(unlessRefused(readAll(kontakt), UNKNOWN_COMMAND), DATA_ERROR).catch((error) =>
      concernsOneRequest(error) ? undefined : Promise.reject(error),
    );
  return async () => {
    if (misses >= MOST_MISSES && clock.now() < triedAt + TRY_AGAIN_AFTER) return readOneByOne(kontakt);
    const all = await tryReadAll();
    const state = all ?? (await readOneByOne(kontakt));
    // Not reached if both failed, which says nothing against "read all".
    misses = all ? 0 : misses + 1;
    triedAt = clock.now();
    return state;
  };
}

/** Appendices Ж to Л: nine values of four bytes, a spare byte, the gauge's error in one byte or two, and the device's own. */
async function readAll(kontakt: Kontakt): Promise<GaugeState> {
  const reply = await kontakt.ask(COMMAND.readAll, [], 39, 40);
  const errors = { gauge: reply.readUIntBE(37, reply.length - 38), own: reply.readUInt8(reply.length - 1) };
  return {
    level: floatAt(reply, 0),
    volume: floatAt(reply, 8),
    ullage: floatAt(reply, 12),
    relays: [...reply.subarray(24, 28)],
    errors,
  };
}

async function readOneByOne(kontakt: Kontakt): Promise<GaugeState> {
  const level = await readData(kontakt, DATA.level);
  const volume = await readData(kontakt, DATA.volume);
  const ullage = await readData(kontakt, DATA.ullage);
  const relays = await readData(kontakt, DATA.relays);
  const worst = (offset: number) => Math.max(...[level, volume, ullage].map((reply) => reply.readUInt8(offset)));
  const errors = { gauge: worst(6), own: worst(7) };
  return {
    level: floatAt(level, 1),
    volume: floatAt(volume, 1),
    ullage: floatAt(ullage, 1),
    relays: [...relays.subarray(1, 5)],
    errors,
  };
}

const COLUMN = { level: 1, volume: 2 };

/** Sections 2.9 and 2.10. The units are chosen on the front panel, and are per cent from the factory. */
function tableOf(kontakt: Kontakt): TableStore {
  const readColumn = async (column: number) => {
    const reply = await kontakt.ask(COMMAND.read, [column, ITEM.table, 130]);
    if (reply[0] !== column || reply[1] !== ITEM.table || reply.length % 4 !== 2)
      throw new LineFault('refused', phrase('uvp_not_a_column'));
    return Array.from({ length: (reply.length - 2) / 4 }, (_, row) => floatAt(reply, 2 + 4 * row));
  };
  const writeColumn = (column: number, values: number[]) =>
    writeItem(kontakt, ITEM.table, Buffer.concat(values.map((value) => floatBytes(value, 'high-first'))), column);
  return {
    columns: ['level', 'volume'],
    mostRows: 32,
    read: (job) =>
      job.hold(async () => {
        const [levels, volumes] = [await readColumn(COLUMN.level), await readColumn(COLUMN.volume)];
        if (levels.length !== volumes.length) throw new LineFault('refused', phrase('uvp_columns_differ'));
        return levels.map((level, row): TableRow => [level, volumes[row] ?? 0]);
      }),
    // One hold, so that no poll sees a volume worked out from half of each table.
    write: (rows, job) =>
      job.hold(async () => {
        await writeColumn(
          COLUMN.level,
          rows.map(([level]) => level),
        );
        await writeColumn(
          COLUMN.volume,
          rows.map(([, volume]) => volume),
        );
      }),
  };
}
