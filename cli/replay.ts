import { loadTanks } from '../collector/config/tank-tables.ts';
import { periodOf } from '../collector/export/history-sheets.ts';
import { readEntries } from '../collector/past/entries.ts';
import type { FileOptions } from '../collector/past/files/reading-file.ts';
import { type Replayed, replay, replayHistory } from '../collector/past/replay.ts';
import { alarmTotals, movementTotal, replaySheet } from '../collector/past/replay-sheets.ts';
import { within } from '../collector/past/ticks.ts';
import { dataFolder } from '../collector/storage/data-folder.ts';
import { HistoryReader } from '../collector/storage/history/reader.ts';
import { HOUR, MINUTE, SECOND } from '../collector/time/duration.ts';
import { Zone } from '../collector/time/zone.ts';
import { UsageError } from '../collector/words/errors.ts';
import { keepHeapSmall } from './heap.ts';
import { print, table, warn } from './output.ts';
import { GivenFile } from './reading-file.ts';
import { formatOf, type SheetOptions, writeSheet } from './sheets.ts';
import { loadSite, type SiteOptions } from './site.ts';

type ReplayOptions = SiteOptions & SheetOptions & FileOptions & { from?: string; to?: string };

export async function replayReadings(name: string | undefined, options: ReplayOptions): Promise<void> {
  if (name === undefined && options.from === undefined)
    throw new UsageError('name a file of readings, or give --from to replay the history');
  keepHeapSmall();
  const config = loadSite(options);
  const zone = new Zone(config.site.timezone);
  const period = periodOf(options, zone);
  const farm = { ...config, tanks: loadTanks(config) };
  const entries = readEntries(dataFolder.entered(config.dataDir));
  const file =
    name === undefined ? undefined : new GivenFile(name, options, { farm, latest: Number.POSITIVE_INFINITY });
  if (!file && options.tank !== undefined) throw new UsageError('--tank goes with a plain CSV file');
  const replayed = file
    ? replay(farm, file.contents.series, within(file.contents.ticks, period), entries)
    : replayHistory(farm, new HistoryReader(dataFolder.history(config.dataDir)), period, entries);
  const { span, absent } = replayed;
  if (!span) {
    const hint = file ? '' : '; the history keeps them for history.raw';
    throw new Error(`there are no readings for these tanks and alarms in that period${hint}`);
  }
  if (absent.length > 0) warn(`left out for want of any level: ${absent.join(', ')}`);
  if (formatOf(options) || options.output) await writeSheet(replaySheet(replayed), options, config.site);
  else await print(`Replay from ${zone.plain(span.first)} to ${zone.plain(span.last)}.\n${summary(replayed, zone)}`);
  file?.failIfAnyBad();
}

function summary(replayed: Replayed, zone: Zone): string {
  const totals = alarmTotals(replayed);
  const alarmRows = totals.map(({ tank, alarm, raised, activeFor, first, isStanding }) => {
    return [tank, alarm, String(raised), clockTime(activeFor), zone.plain(first), isStanding ? 'active' : 'cleared'];
  });
  const tankRows = replayed.tanks.map((tank) => {
    const own = replayed.movements.filter((movement) => movement.tank === tank);
    const raised = totals.reduce((sum, total) => sum + (total.tank === tank ? total.raised : 0), 0);
    const moved = (['receipt', 'dispatch'] as const).flatMap((kind) => {
      const { count, volume, mass } = movementTotal(own, kind);
      return [String(count), volume.toFixed(3), mass?.toFixed(0) ?? '-'];
    });
    return [tank, String(raised), ...moved];
  });
  const numbers = ['alarms', 'receipts', 'm3 in', 'kg in', 'dispatches', 'm3 out', 'kg out'];
  const alarmHeadings = ['tank', 'alarm', 'raised', 'active for', 'first raised', 'at the end'];
  const alarms =
    totals.length > 0 ? table(alarmHeadings, alarmRows, ['raised', 'active for']) : 'No alarm was raised.\n';
  return `${table(['tank', ...numbers], tankRows, numbers)}\n${alarms}`;
}

/** Such as 26:05:00. */
function clockTime(length: number): string {
  const part = (size: number) => String(Math.floor(length / size) % 60).padStart(2, '0');
  return `${Math.floor(length / HOUR)}:${part(MINUTE)}:${part(SECOND)}`;
}
