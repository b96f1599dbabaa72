/** The thread that works out the figures of filled gaps. It only reads the history. */
import { readEntries } from '../../collector/past/entries.ts';
import { fillGap, type Gap } from '../../collector/past/gaps.ts';
import { sendToInflux, type Unsent } from '../../collector/past/influx.ts';
import type { Farm } from '../../collector/past/playback.ts';
import { serve } from '../../collector/platform/thread.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import { HistoryReader } from '../../collector/storage/history/reader.ts';
import type { InfluxConfig } from '../../collector/storage/settings.ts';

async function withHistory<Result>(dataDir: string, work: (history: HistoryReader) => Promise<Result>) {
  const history = new HistoryReader(dataFolder.history(dataDir));
  try {
    return await work(history);
  } finally {
    history.close();
  }
}

const service = {
  fill: (dataDir: string, gap: Gap, farm: Farm) =>
    withHistory(dataDir, (history) => fillGap(gap, farm, history, readEntries(dataFolder.entered(dataDir)))),
  send: (dataDir: string, unsent: Unsent, influx: InfluxConfig) =>
    withHistory(dataDir, (history) => sendToInflux(influx, history, unsent)),
};

export type GapService = typeof service;

serve(service);
