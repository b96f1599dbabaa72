/** The thread that questions the history. It is opened for each question, as it may be set aside and begun anew at any time. */

import type { Readable } from 'node:stream';
import type { SoughtText } from '../../collector/alarms/search.ts';
import { render, type Style } from '../../collector/export/formats.ts';
import { historySheet, type Question, type Seeker } from '../../collector/export/history-sheets.ts';
import { storedFigures } from '../../collector/forms/stored-figures.ts';
import type { TicketEntry } from '../../collector/ledger/entries.ts';
import { serve } from '../../collector/platform/thread.ts';
import { findChanges } from '../../collector/reports/alarm-search.ts';
import { endedPlans } from '../../collector/reports/operations.ts';
import { buildReport } from '../../collector/reports/report.ts';
import { type TransferQuestion, transfersIn } from '../../collector/reports/transfers.ts';
import { type TrendQuestion, trendOf } from '../../collector/reports/trend.ts';
import { type MarksQuestion, marksOf } from '../../collector/reports/trend-marks.ts';
import type { ChangeFilter } from '../../collector/storage/history/alarm-log.ts';
import { HistoryReader } from '../../collector/storage/history/reader.ts';
import type { Period } from '../../collector/storage/history/series.ts';
import { collectStatements } from '../../collector/storage/sqlite.ts';
import { Zone } from '../../collector/time/zone.ts';

/** So that a burst of questions pays for one collection. */
const COLLECT_AFTER = 250;

let isCollectionDue = false;
const running = new Map<string, { history: HistoryReader; stream: Readable; chunks: AsyncIterator<Uint8Array> }>();

/** Due after every question, as even a reader that failed to open may have left a statement that holds the file. */
function collectSoon(): void {
  if (isCollectionDue) return;
  isCollectionDue = true;
  setTimeout(() => {
    isCollectionDue = false;
    collectStatements();
  }, COLLECT_AFTER);
}

async function reading<Result>(file: string, read: (history: HistoryReader) => Result): Promise<Awaited<Result>> {
  let history: HistoryReader | undefined;
  try {
    history = new HistoryReader(file);
    return await read(history);
  } finally {
    history?.close();
    collectSoon();
  }
}

const service = {
  /** Answered between the pages of a long question, so only a thread that is stuck fails to. */
  ping() {},
  check: (file: string) => reading(file, () => {}),
  trend: (file: string, question: TrendQuestion, zone: string) =>
    reading(file, (history) => trendOf(history, question, new Zone(zone))),
  trendMarks: (file: string, question: MarksQuestion, zone: string) =>
    reading(file, (history) => marksOf(history, question, new Zone(zone))),
  movements: (file: string, period: Period, tank: string) =>
    reading(file, (history) => history.movements(period, tank)),
  transfers: (file: string, tickets: readonly TicketEntry[], question: TransferQuestion, most: number) =>
    reading(file, (history) => transfersIn(history, tickets, question, most)),
  endedPlans: (file: string, period: Period, tank?: string) =>
    reading(file, (history) => endedPlans(history, period, tank)),
  figuresAt: (file: string, tank: string, time: number, patience: number) =>
    reading(file, (history) => storedFigures(history, tank, time, patience)),
  alarmChanges: (file: string, filter: ChangeFilter, most: number) =>
    reading(file, (history) => history.alarms.latest(filter, most)),
  findChanges: (file: string, filter: ChangeFilter, most: number, sought?: SoughtText) =>
    reading(file, (history) => findChanges(history, filter, most, sought)),
  /** Never pauses, so it is for a thread that has nothing else to do. */
  buildReport,

  beginExport(
    id: string,
    file: string,
    question: Question,
    style: Omit<Style, 'zone'>,
    zoneName: string,
    seeker: Seeker,
  ): void {
    const [history, zone] = [new HistoryReader(file), new Zone(zoneName)];
    try {
      // A failure between two calls is thrown by the next one.
      const stream = render(historySheet(history, question, zone, seeker), { ...style, zone }).on('error', () => {});
      running.set(id, { history, stream, chunks: stream[Symbol.asyncIterator]() });
    } catch (error) {
      history.close();
      throw error;
    }
  },
  /** Undefined after the last. */
  async nextChunk(id: string): Promise<Uint8Array | undefined> {
    return (await running.get(id)?.chunks.next())?.value;
  },
  endExport(id: string): void {
    running.get(id)?.stream.destroy();
    running.get(id)?.history.close();
    running.delete(id);
    collectSoon();
  },
};

export type HistoryService = typeof service;

serve(service);
