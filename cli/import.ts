import type { Config } from '../collector/config/schema.ts';
import { loadTanks } from '../collector/config/tank-tables.ts';
import { readEntries } from '../collector/past/entries.ts';
import type { FileOptions } from '../collector/past/files/reading-file.ts';
import { type Imported, importReadings } from '../collector/past/import.ts';
import { sendToInflux } from '../collector/past/influx.ts';
import { startsOf } from '../collector/past/rework.ts';
import { dataFolder, hasRun } from '../collector/storage/data-folder.ts';
import { HistoryReader } from '../collector/storage/history/reader.ts';
import { formatDuration, MINUTE } from '../collector/time/duration.ts';
import { Zone } from '../collector/time/zone.ts';
import { messageOf } from '../collector/words/errors.ts';
import { HistoryLink } from '../workers/commands/history-link.ts';
import { keepHeapSmall } from './heap.ts';
import { counted, print, table, warn } from './output.ts';
import { Progress } from './progress.ts';
import { GivenFile } from './reading-file.ts';
import { loadSite, type SiteOptions } from './site.ts';

/** The clock of the system that wrote the file may be this far ahead of ours. */
const CLOCKS_DIFFER_BY = 10 * MINUTE;

export async function importFile(name: string, options: SiteOptions & FileOptions): Promise<void> {
  keepHeapSmall();
  const config = loadSite(options);
  const { dataDir } = config;
  const farm = { ...config, tanks: loadTanks(config) };
  const entries = readEntries(dataFolder.entered(dataDir));
  const file = new GivenFile(name, options, { farm, latest: Date.now() + CLOCKS_DIFFER_BY });
  const [link, progress] = [new HistoryLink(dataDir), new Progress('Storing')];
  let history: HistoryReader | undefined;
  try {
    await link.settle();
    history = new HistoryReader(dataFolder.history(dataDir));
    const setting = { farm, history, entries, hasCollector: hasRun(dataDir), progress: progress.show };
    const imported = await importReadings(file.contents, setting, link);
    await link.settle();
    progress.clear();
    await tell(imported, config);
    await correctInflux(imported, config, history);
  } finally {
    history?.close();
    link.close();
  }
  file.failIfAnyBad();
}

async function tell({ period, tally, tanks }: Imported, { site, history }: Config): Promise<void> {
  const zone = new Zone(site.timezone);
  const readings = (count: number) => counted(count, 'reading');
  const lines = [
    `Stored ${counted(tally.new, 'new reading')}. The file runs from ${zone.plain(period.from)} to ${zone.plain(period.to - 1)}.`,
    tally.known > 0 && `The history had ${readings(tally.known)} already.`,
    tally.contradicted > 0 && `It has other values for ${readings(tally.contradicted)}, and keeps its own.`,
  ];
  const headings = ['tank', 'times worked out', 'movements added', 'removed'];
  const rows = tanks.map(({ tank, instants, added, removed }) =>
    [tank, instants, added.length, removed.length].map(String),
  );
  await print(
    `${lines.filter(Boolean).join('\n')}\n${rows.length > 0 ? table(headings, rows, headings.slice(1)) : ''}`,
  );
  for (const { tank, isUnfinished } of tanks)
    if (isUnfinished && tally.new > 0)
      warn(`the last movement of ${tank} is left to the collector; recalculate it when it has ended`);
  if (tally.new > 0 && period.from < Date.now() - history.raw)
    warn(
      `a running collector keeps only the roll-ups of what is older than history.raw, ${formatDuration(history.raw)}`,
    );
}

/** A movement that was replaced must not stay there. All else is only missing, and may be too much to want. */
async function correctInflux({ period, tally, tanks }: Imported, { influx, site }: Config, history: HistoryReader) {
  if (!influx) return;
  const zone = new Zone(site.timezone);
  for (const { tank, removed, added } of tanks) {
    const movements = startsOf([...removed, ...added]);
    if (!movements || removed.length === 0) continue;
    const warnings = await sendToInflux(influx, history, { tank, figures: [], movements }).catch((error) => [
      `InfluxDB still has old movements of ${tank}: ${messageOf(error)}. When it is back, run: tankwatch recalculate ` +
        `--config FILE --tank ${tank} --from ${zone.iso(movements.from)} --to ${zone.iso(movements.to)} --write`,
    ]);
    for (const warning of warnings) warn(warning);
  }
  if (tally.new === 0) return;
  const resend = `tankwatch resend --config FILE --from ${zone.iso(period.from)} --to ${zone.iso(period.to)}`;
  await print(`The collector sends the roll-ups to InfluxDB. To send the rest too, run: ${resend}\n`);
}
