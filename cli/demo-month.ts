import { loadConfig } from '../collector/config/load.ts';
import { loadTanks } from '../collector/config/tank-tables.ts';
import { Chunks } from '../collector/past/chunks.ts';
import { dataFolder } from '../collector/storage/data-folder.ts';
import { appendEntered } from '../collector/storage/entered-file.ts';
import { PastRecords } from '../collector/storage/history/past.ts';
import { Journal } from '../collector/storage/journal/journal.ts';
import { systemClock as clock } from '../collector/time/system-clock.ts';
import type { Language } from '../collector/words/words.ts';
import { Month } from '../simulator/demo/month.ts';
import { HistoryLink } from '../workers/commands/history-link.ts';
import type { SavedAlarms } from '../workers/hub/saved-alarms.ts';
import type { SavedTanks } from '../workers/hub/tank-journal.ts';

/** Leaves the demo's data folder as a hub would have, had it run for the month up to `origin`. */
export async function storeMonth(siteFile: string, language: Language, origin: number): Promise<void> {
  const { config } = loadConfig(siteFile);
  const { dataDir } = config;
  const month = new Month({ ...config, tanks: loadTanks(config) }, language, origin);
  const link = new HistoryLink(dataDir);
  try {
    await storeHistory(month, link);
  } finally {
    link.close();
  }
  appendEntered(dataFolder.entered(dataDir), ...month.entries);
  const save = (name: string, state: SavedTanks | SavedAlarms) => {
    const journal = new Journal<never, typeof state>({
      folder: dataDir,
      name,
      readers: [],
      maxBytes: config.journal.maxSize,
      clock,
    });
    journal.append([], state);
    return journal.close();
  };
  await Promise.all([
    save('tanks', { ...month.watch.state, taken: [] }),
    save('alarms', { alarms: month.watch.alarms.abnormal }),
  ]);
}

async function storeHistory(month: Month, link: HistoryLink): Promise<void> {
  // The hub seals the samples once it runs, which nobody waits for.
  const [samples, rare] = [new Chunks({ store: (past) => link.store(past) }), new PastRecords()];
  for await (const { time, readings, records } of month.play()) {
    if (samples.isDueBefore(time)) await samples.store();
    for (const reading of readings) samples.addReading(reading);
    for (const record of records) {
      if ('quantity' in record) samples.addFigures(record.tank, time, [record], false);
      else if ('start' in record || 'fact' in record) rare.add(record);
    }
  }
  await samples.store();
  await link.store(rare.pack());
  await link.storeJob({ kind: 'alarms', records: month.changes });
}
