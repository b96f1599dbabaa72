import { dataFolder } from '../collector/storage/data-folder.ts';
import { HistoryReader } from '../collector/storage/history/reader.ts';
import { inEnglish } from '../collector/words/phrase.ts';

/** Opens the history for a command, which warns of each damaged block that it has to do without. */
export const readHistory = (dataDir: string) =>
  new HistoryReader(dataFolder.history(dataDir), (damage) => process.stderr.write(`warning: ${inEnglish(damage)}\n`));
