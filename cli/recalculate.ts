import { randomUUID } from 'node:crypto';
import type { Config } from '../collector/config/schema.ts';
import { loadTanks } from '../collector/config/tank-tables.ts';
import { periodOf } from '../collector/export/history-sheets.ts';
import { findById } from '../collector/input/suggest.ts';
import { describeValue } from '../collector/ledger/describe.ts';
import type { CorrectionEntry } from '../collector/ledger/entries.ts';
import { readEntries } from '../collector/past/entries.ts';
import { sendToInflux } from '../collector/past/influx.ts';
import { type Recalculated, recalculateTank } from '../collector/past/recalculate.ts';
import { hullOf, startsOf } from '../collector/past/rework.ts';
import { SAME_TIME } from '../collector/past/stored-movements.ts';
import type { DeviceEvent } from '../collector/records/readings.ts';
import { dataFolder, hasRun } from '../collector/storage/data-folder.ts';
import { appendEntered } from '../collector/storage/entered-file.ts';
import { HistoryReader } from '../collector/storage/history/reader.ts';
import type { Period } from '../collector/storage/history/series.ts';
import { parseEntered } from '../collector/tanks/entered.ts';
import type { Tank } from '../collector/tanks/tank.ts';
import { Zone } from '../collector/time/zone.ts';
import { messageOf, UsageError } from '../collector/words/errors.ts';
import { inEnglish } from '../collector/words/phrase.ts';
import { HistoryLink } from '../workers/commands/history-link.ts';
import { describeDifference } from './difference.ts';
import { keepHeapSmall } from './heap.ts';
import { print, warn } from './output.ts';
import { Progress } from './progress.ts';
import { loadSite, type SiteOptions } from './site.ts';
import { whoIs } from './who.ts';

interface RecalculateOptions extends SiteOptions {
  tank: string;
  from: string;
  to?: string;
  density?: string;
  densityAt?: string;
  write?: boolean;
  who?: string;
}

export async function recalculate(options: RecalculateOptions): Promise<void> {
  keepHeapSmall();
  const config = loadSite(options);
  const { dataDir, buses } = config;
  const zone = new Zone(config.site.timezone);
  const [tank] = loadTanks({ ...config, tanks: [findById(config.tanks, options.tank, 'tank')] }) as [Tank];
  const period = periodOf({ from: options.from, to: options.to ?? 'now' }, zone);
  period.to = Math.min(period.to, Date.now());
  const correction = correctionIn(options, config, period);
  const entries = readEntries(dataFolder.entered(dataDir)).concat(correction ?? []);
  const history = new HistoryReader(dataFolder.history(dataDir));
  const link = new HistoryLink(dataDir);
  const run = async (title: string, destination?: HistoryLink) => {
    const progress = new Progress(title);
    const setting = { history, buses, entries, hasCollector: hasRun(dataDir), progress: progress.show };
    return recalculateTank(tank, period, setting, destination).finally(() => progress.clear());
  };
  try {
    const preview = await run('Comparing');
    if (preview.instants === 0)
      throw new Error(
        `the history has no level of ${tank.id} in that period to work from; it keeps them for history.raw`,
      );
    await print(describeDifference(preview, tank, zone));
    if (!options.write) return void (await print('Nothing was written. Add --write to do it.\n'));
    // Who did it is recorded first, so that not even a run that is killed changes figures without a trace.
    const event = eventOf(preview, correction, whoIs(options.who), zone);
    await link.settle();
    await link.storeJob({ kind: 'tanks', records: [event] });
    if (correction) appendEntered(dataFolder.entered(dataDir), correction);
    const written = await run('Storing', link);
    await link.settle();
    await print('The new figures and movements are stored.\n');
    await correctInflux(written, event, config, history);
  } finally {
    history.close();
    link.close();
  }
}

function correctionIn(options: RecalculateOptions, { tanks }: Config, period: Period): CorrectionEntry | undefined {
  const { tank, density, densityAt, who } = options;
  if ((density === undefined) !== (densityAt === undefined))
    throw new UsageError('--density and --density-at go together');
  if (density === undefined) return undefined;
  const given = parseEntered(tanks, { tank, input: 'density', value: density, at: densityAt });
  return { kind: 'correction', id: randomUUID(), time: Date.now(), who: whoIs(who), ...given, ...period };
}

function eventOf({ tank, renewed }: Recalculated, correction: CorrectionEntry | undefined, who: string, zone: Zone) {
  const { from, to } = hullOf(renewed);
  const given = correction ? `, with ${inEnglish(describeValue(correction))}` : '';
  const text = `figures and movements recalculated from ${zone.iso(from)} to ${zone.iso(to - 1)}${given}`;
  return { id: randomUUID(), time: Date.now(), bus: '', device: tank, kind: 'recalculated', text, who } as const;
}

/** It sends the whole period, changed or not, so that a second run mends what the first could not send. */
async function correctInflux(written: Recalculated, event: DeviceEvent, { influx }: Config, history: HistoryReader) {
  if (!influx || written.instants === 0) return;
  const { tank, renewed: figures, removed, added } = written;
  // Beyond the readings, InfluxDB may have movements that this history never had.
  const period = hullOf(figures);
  const touched = startsOf([...removed, ...added, ...history.movements(period, tank)]) ?? period;
  // The old version of the first movement may have started a little before the new.
  const movements = hullOf([period, { from: touched.from - SAME_TIME, to: touched.to }]);
  const warnings = await sendToInflux(influx, history, { tank, figures, replaces: true, movements, event }).catch(
    (error) => {
      throw new Error(`InfluxDB may still have the old ones: ${messageOf(error)}. Run this again when it is back`);
    },
  );
  for (const warning of warnings) warn(warning);
}
