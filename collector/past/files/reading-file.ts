/** Reads a file of past readings, for `import` and `replay`. */

import { quote } from '../../input/cells.ts';
import { isFiller } from '../../input/csv.ts';
import { Lines } from '../../input/lines.ts';
import { suggest } from '../../input/suggest.ts';
import { LONGEST_LINE, userLines } from '../../input/user-lines.ts';
import type { DateOrder } from '../../input/written-times.ts';
import { Zone } from '../../time/zone.ts';
import { UsageError } from '../../words/errors.ts';
import type { Farm } from '../playback.ts';
import type { Tick } from '../ticks.ts';
import { BadRow, type Complaint, refuseRow } from './bad-row.ts';
import { CsvRows } from './csv-rows.ts';
import { exportedRow, type FileRow, refuseOtherExports } from './exported-rows.ts';
import { isPlain, type PlainOptions } from './plain-columns.ts';
import { RowTimes } from './row-times.ts';
import { type FileSeries, ReadingSorter } from './sorter.ts';

export interface FileOptions extends PlainOptions {
  /** Of the times that name no offset. The default is the site's. */
  timezone?: string;
  dateOrder?: DateOrder;
}

export interface FileContext {
  farm: Farm & { site: { timezone: string } };
  /** A later time is bad. */
  latest: number;
  complain: Complaint;
  progress?(done: number, total: number): void;
}

export interface ReadingFile {
  series: FileSeries[];
  /** In order of time, whatever the file's was. They can be gone through once. */
  ticks: Generator<Tick>;
  /** How it was understood, and what is doubtful in it. */
  notes: string[];
}

interface RowReader {
  notes: string[];
  timeHeading: string;
  firstTimes: string[];
  read(line: string): FileRow[];
}

const JSON_WITHIN_LINES = 10;

/** Reads it to the end before it returns. Throws a `UsageError` if it cannot be understood as a whole. */
export function readReadingFile(file: string, options: FileOptions, context: FileContext): ReadingFile {
  const source = userLines(file, context.progress);
  const lines = new Lines(source);
  const isEmpty = lines.peek(JSON_WITHIN_LINES).length === 0;
  try {
    if (isEmpty) throw new UsageError('it is empty');
    return sortLines(lines, options, context);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    throw new UsageError(`${file}${lines.number > 0 ? `:${lines.number}` : ''}: ${error.message}`);
  } finally {
    source.return(undefined);
  }
}

function sortLines(lines: Lines, options: FileOptions, { farm, latest, complain }: FileContext): ReadingFile {
  const busOf = new Map(farm.buses.flatMap(({ id: bus, devices }) => devices.map(({ id }) => [id, bus])));
  const isJson = lines.peek(JSON_WITHIN_LINES).some((line) => /^[\s[]*\{/.test(line));
  const rows: RowReader = isJson ? jsonRows(lines, options, busOf) : new CsvRows(lines, options, farm.tanks, busOf);
  const zone = new Zone(options.timezone ?? zoneIn(rows.timeHeading) ?? farm.site.timezone);
  const times = new RowTimes(zone, latest, options.dateOrder);
  times.learnFrom(rows.firstTimes);
  const sorter = new ReadingSorter();
  const strangers = new Map<string, number>();
  for (let line = lines.take(); line !== undefined; line = lines.take()) {
    const { number } = lines;
    if (isFiller(line)) continue;
    try {
      if (line.length > LONGEST_LINE) refuseRow(`it is longer than ${LONGEST_LINE} characters`);
      for (const { time, value, label } of rows.read(line)) {
        const series = sorter.seriesOf(label);
        sorter.add(series, label, times.read(time, series.course), value, number);
        if (!busOf.has(series.device) && !strangers.has(series.device)) strangers.set(series.device, number);
      }
    } catch (error) {
      if (!(error instanceof BadRow)) throw error;
      complain(number, error.message);
    }
  }
  const devices = [...busOf.keys()];
  const ofStranger = ([device, line]: [string, number]) =>
    `the site has no device ${quote(device)} (line ${line}), so its readings belong to no tank${suggest(device, devices)}`;
  const notes = [...rows.notes, ...(times.wasLocal ? [`times without an offset are taken in ${zone.name}`] : [])];
  return { series: sorter.series, ticks: sorter.ticks(complain), notes: [...notes, ...[...strangers].map(ofStranger)] };
}

function jsonRows(lines: Lines, options: FileOptions, busOf: Map<string, string>): RowReader {
  if (isPlain(options) || options.levelUnit)
    throw new UsageError('it is JSON Lines, which takes no options for a tank, columns or units');
  const head = lines.peek(JSON_WITHIN_LINES).filter((line) => line.trim());
  if (/^\s*(\[|\{\s*$)/.test(head[0] ?? '')) throw new UsageError('it is JSON, but not one reading to a line');
  refuseOtherExports([...(head[0] ?? '').matchAll(/"(\w+)"\s*:/g)].map(([, key = '']) => key));
  return { notes: [], timeHeading: '', firstTimes: [], read: (line) => [exportedRow(fieldsIn(line), busOf)] };
}

function fieldsIn(line: string): Record<string, unknown> {
  try {
    const fields = JSON.parse(line);
    if (typeof fields === 'object' && fields !== null) return fields;
  } catch {
    // It is refused below.
  }
  return refuseRow('it is not a whole JSON object');
}

function zoneIn(heading: string): string | undefined {
  if (!/utc|gmt|msk|мск/i.test(heading)) return undefined;
  if (/(utc|gmt)(?!\s*[-+−]\s*\d)/i.test(heading)) return 'UTC';
  throw new UsageError(`${quote(heading)} names a zone; give it as --timezone, such as Europe/Moscow`);
}
