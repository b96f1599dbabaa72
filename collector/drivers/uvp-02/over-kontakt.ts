import { unlessRefused } from '../../line/faults.ts';
import type { Kontakt } from '../../line/kontakt-device.ts';
import { COMMAND } from '../../line/kontakt-protocol.ts';
import { seriesOf } from '../../records/readings.ts';
import type { Instrument, InstrumentContext } from '../driver.ts';
import { concernsOneRequest } from '../setting-parts.ts';
import { judgeByTable } from '../unfinished-table.ts';
import { archiveOf } from './archive.ts';
import { DATA, floatAt, readData } from './commands.ts';
import { type GaugeState, gaugeMeasurements, type VolumeUnit } from './gauge.ts';
import { kontaktSettings } from './settings.ts';
import { tableOf } from './table.ts';

/** Table Е.1: how firmware answers a command that it lacks, or one that it expects in another form. */
const [UNKNOWN_COMMAND, DATA_ERROR] = [1, 3];
/** After this many misses in a row, "read all" is left alone for a while. */
const MOST_MISSES = 2;
const TRY_AGAIN_AFTER = 600_000;

export function overKontakt(context: InstrumentContext, fillGaps: boolean, volumeUnit?: VolumeUnit): Instrument {
  const { kontakt } = context;
  const readState = stateReader(context);
  const run = async () => judgeByTable(context.savedState, gaugeMeasurements(await readState(), volumeUnit));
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
