/** Puts any number of readings in order of time, in little memory. */
import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { IS_WINDOWS } from '../../platform/windows.ts';
import { InputMap } from '../../records/input-map.ts';
import { type Input, inputKey } from '../../records/readings.ts';
import { messageOf } from '../../words/errors.ts';
import { type Label, readingAt, type Tick } from '../ticks.ts';
import { type Complaint, refuseRow } from './bad-row.ts';
import { Course } from './row-times.ts';

/** One series of a file. */
export interface FileSeries extends Input {
  first: number;
  last: number;
  count: number;
  course: Course;
  /** The place of the label that it last had. */
  label: number;
  /** Its latest row in the merge. */
  merged: { time: number; value: number; line: number };
}

/** A reading is four numbers. */
const [TIME, VALUE, LABEL, LINE, WIDTH] = [0, 1, 2, 3, 4];
const BYTES = WIDTH * Float64Array.BYTES_PER_ELEMENT;
const READINGS_A_RUN = 2 ** 17;
const READINGS_A_READ = 2 ** 10;
const MOST_LABELS = 200_000;

/** Sorts a run at a time in memory, and merges the runs from a temporary file. A small file never needs that. */
export class ReadingSorter {
  private readonly byInput = new InputMap<FileSeries>();
  private readonly labels: { label: Label; series: FileSeries }[] = [];
  private readonly labelPlaces = new Map<string, number>();
  private readonly rows: Float64Array;
  private size = 0;
  private spill?: number;
  private spilled = 0;

  constructor(private readonly runLength = READINGS_A_RUN) {
    this.rows = new Float64Array(WIDTH * runLength);
  }

  get series(): FileSeries[] {
    return this.byInput.values().filter(({ count }) => count > 0);
  }

  seriesOf(input: Input): FileSeries {
    const known = this.byInput.get(input);
    if (known) return known;
    // A copy, as a slice of the file's text would keep the whole piece in memory.
    const { device, channel, quantity } = structuredClone(input);
    const [first, last] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
    const merged = { time: Number.NaN, value: Number.NaN, line: 0 };
    const series = { device, channel, quantity, first, last, count: 0, course: new Course(), label: -1, merged };
    if (this.labels.length < MOST_LABELS) this.byInput.set(series, series);
    return series;
  }

  add(series: FileSeries, label: Label, time: number, value: number | null, line: number): void {
    const place = this.placeOf(series, label);
    if (this.size === this.runLength) this.spillRun();
    const at = WIDTH * this.size++;
    this.rows[at + TIME] = time;
    this.rows[at + VALUE] = value ?? Number.NaN;
    this.rows[at + LABEL] = place;
    this.rows[at + LINE] = line;
    series.first = Math.min(series.first, time);
    series.last = Math.max(series.last, time);
    series.count += 1;
  }

  /** To be called once. Of the rows for one series and instant the first counts, and one that contradicts it is bad. */
  *ticks(complain: Complaint): Generator<Tick> {
    try {
      // The run with the next reading is last. Among equals, the one from earlier in the file goes first.
      const isLater = (one: Run, other: Run) => one.time - other.time || one.place - other.place;
      const runs = this.runs().sort((one, other) => isLater(other, one));
      let tick: Tick | undefined;
      for (let run = runs.at(-1); run; run = runs.at(-1)) {
        if (run.time !== tick?.time) {
          if (tick) yield tick;
          tick = { time: run.time, readings: [], figured: undefined };
        }
        this.merge(run, tick, complain);
        runs.pop();
        if (!run.advance()) continue;
        let at = runs.length;
        for (; at > 0 && isLater(run, runs[at - 1] as Run) > 0; at--) runs[at] = runs[at - 1] as Run;
        runs[at] = run;
      }
      if (tick) yield tick;
    } finally {
      if (this.spill !== undefined) closeSync(this.spill);
    }
  }

  private merge(run: Run, tick: Tick, complain: Complaint): void {
    const { label, series } = this.labels[run.field(LABEL)] as ReadingSorter['labels'][number];
    const { merged } = series;
    const value = run.field(VALUE);
    const line = run.field(LINE);
    if (merged.time !== tick.time) {
      merged.time = tick.time;
      merged.value = value;
      merged.line = line;
      tick.readings.push(readingAt(tick.time, Number.isNaN(value) ? null : value, label));
    } else if (!Object.is(merged.value + 0, value + 0))
      complain(line, `line ${merged.line} has another value for ${inputKey(series)} at the same time, and is kept`);
  }

  private placeOf(series: FileSeries, label: Label): number {
    const { bus, unit, quality, reason, source } = label;
    const last = series.label < 0 ? undefined : this.labels[series.label]?.label;
    const isSame = last?.quality === quality && last.reason === reason && last.source === source;
    if (isSame && last.bus === bus && last.unit === unit) return series.label;
    const key = JSON.stringify(label);
    if (!this.labelPlaces.has(key)) {
      if (this.labels.length === MOST_LABELS)
        refuseRow(`the file has over ${MOST_LABELS} different series and reasons; split it`);
      this.labelPlaces.set(key, this.labels.push({ label: JSON.parse(key), series }) - 1);
    }
    series.label = this.labelPlaces.get(key) as number;
    return series.label;
  }

  private sortedRows(): Float64Array {
    const { rows, size } = this;
    const timeOf = (place: number) => rows[WIDTH * place + TIME] as number;
    const places = new Uint32Array(size).map((_, place) => place);
    if (places.every((place) => place === 0 || timeOf(place - 1) <= timeOf(place)))
      return rows.subarray(0, WIDTH * size);
    places.sort((one, other) => timeOf(one) - timeOf(other) || one - other);
    const sorted = new Float64Array(WIDTH * size);
    for (let at = 0; at < sorted.length; at++)
      sorted[at] = rows[WIDTH * (places[Math.floor(at / WIDTH)] as number) + (at % WIDTH)] as number;
    return sorted;
  }

  private spillRun(): void {
    try {
      this.spill ??= openNameless();
      writeFileSync(this.spill, this.sortedRows());
    } catch (error) {
      throw new Error(
        `cannot sort the readings in ${tmpdir()}: ${messageOf(error)}; ${IS_WINDOWS ? 'TEMP' : 'TMPDIR'} names another folder`,
      );
    }
    this.spilled += 1;
    this.size = 0;
  }

  private runs(): Run[] {
    const runs = Array.from({ length: this.spilled }, (_, place) => new Run(place, this.piecesOf(place)));
    return [...runs, new Run(this.spilled, [this.sortedRows()].values())].filter((run) => run.advance());
  }

  private *piecesOf(run: number): Generator<Float64Array> {
    const piece = new Float64Array(WIDTH * READINGS_A_READ);
    for (let done = 0; done < this.runLength; done += READINGS_A_READ) {
      const count = Math.min(READINGS_A_READ, this.runLength - done);
      readSync(this.spill as number, piece, 0, BYTES * count, BYTES * (run * this.runLength + done));
      yield piece.subarray(0, WIDTH * count);
    }
  }
}

/** Goes through one sorted run. */
class Run {
  time = 0;

  private rows: Float64Array = new Float64Array();
  private at = 0;

  constructor(
    readonly place: number,
    private readonly pieces: Iterator<Float64Array>,
  ) {}

  field(offset: number): number {
    return this.rows[this.at + offset] as number;
  }

  /** Returns whether there is another reading. */
  advance(): boolean {
    this.at += WIDTH;
    if (this.at >= this.rows.length) [this.rows, this.at] = [this.pieces.next().value ?? new Float64Array(), 0];
    if (this.rows.length === 0) return false;
    this.time = this.field(TIME);
    return true;
  }
}

/** A file without a name is gone when the process ends, however it ends. */
function openNameless(): number {
  const name = join(tmpdir(), `tankwatch-${randomUUID()}`);
  const descriptor = openSync(name, 'wx+', 0o600);
  rmSync(name);
  return descriptor;
}
