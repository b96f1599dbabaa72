import type { Clock } from '../../time/clock.ts';
import { EARLIEST_TIME } from '../../time/clock-monitor.ts';
import { HOUR, MINUTE, SECOND } from '../../time/duration.ts';
import { causeOf, Fault } from '../../words/errors.ts';
import type { HistoryReader } from '../history/reader.ts';
import { type Kind, type Period, startOf } from '../history/series.ts';
import type { InfluxConfig } from '../settings.ts';
import { alarmPoints, heldStates } from './alarm-points.ts';
import { InfluxClient, InfluxError, isRefusal } from './client.ts';
import {
  eventPoints,
  inOrderOfTime,
  movementPoints,
  type Points,
  rollupPoints,
  samplePoints,
} from './history-points.ts';
import { MOST_LINES, PointWriter } from './point-writer.ts';

export interface ResendOptions {
  history: HistoryReader;
  influx: InfluxConfig;
  period: Period;
  /** Only this tank's figures, their roll-ups and its movements. */
  tank?: string;
  /**
   * That tank's points in the period are deleted first, as a new point cannot take a field, a product or a movement
   * away. The history must have the whole period.
   */
  replaces?: boolean;
  clock: Pick<Clock, 'wall' | 'after'>;
  signal?: AbortSignal;
  progress?(done: number, total: number): void;
}

export interface Resent {
  /** The points that InfluxDB took, by measurement. */
  written: Record<string, number>;
  /** The points that it will never take, by measurement, with the first such line and its answer. */
  refused: Record<string, { count: number; line: string; answer: string }>;
  /** What else the user should know, in English. */
  warnings: string[];
}

/** InfluxDB stopped answering, or the user gave up. All before `reached` was sent. */
export class ResendError extends Fault {
  constructor(
    cause: unknown,
    readonly reached: number,
  ) {
    super(causeOf(cause));
  }
}

const STEPS = { minute: MINUTE, hour: HOUR } as const;
/** The pauses before each new try, once InfluxDB has shown that it is there. */
const RETRY_AFTER = [1, 2, 4, 8, 15].map((seconds) => seconds * SECOND);
/** A gap that is being filled from an archive changes its roll-ups for as long as that takes. */
const MOST_ROLLUP_PASSES = 5;

/**
 * Sends a period of the history to InfluxDB, oldest first, as the points that the collector writes, so that none is
 * doubled. It sets the database up, and needs no running collector. Rejects with a `ResendError`.
 */
export const resendHistory = (options: ResendOptions): Promise<Resent> => new Resending(options).run();

class Resending {
  private readonly resent: Resent = { written: {}, refused: {}, warnings: [] };
  private readonly client: InfluxClient;
  private readonly writer: PointWriter;
  private readonly now: number;
  private readonly sentSteps = { minute: new Map<number, number>(), hour: new Map<number, number>() };
  private readonly refusedLines = new Map<string, InfluxError>();
  private reached: number;
  private first?: number;

  constructor(private readonly options: ResendOptions) {
    this.client = new InfluxClient(options.influx);
    this.writer = new PointWriter(this.client, (lines, refusal) => {
      for (const line of lines) this.refusedLines.set(line, refusal);
    });
    this.now = options.clock.wall();
    this.reached = options.period.from;
  }

  async run(): Promise<Resent> {
    const { history, period, tank, replaces, progress } = this.options;
    try {
      await this.writer.write([]);
      if (tank !== undefined && replaces) await this.deletePointsOf(tank);
      const samples = samplePoints(history, this.series('reading', 'tank', 'health'), this.kept('raw'));
      const sources = [samples, ...this.rollups(), movementPoints(history, period, tank)];
      if (tank === undefined) sources.push(eventPoints(history, period), await this.alarms());
      await this.send(sources, (time) => this.advanceTo(time));
      for (let pass = 1; pass < MOST_ROLLUP_PASSES && (await this.send(this.rollups())); pass++);
    } catch (error) {
      throw new ResendError(error, this.reached);
    }
    progress?.(1, 1);
    return this.resent;
  }

  private series(...kinds: Kind[]) {
    const { history, tank } = this.options;
    const all = tank === undefined ? kinds.flatMap((kind) => history.series(kind)) : history.series('tank', [tank]);
    return new Map(all.map((one) => [one.id, one]));
  }

  /** The period, less what the collector would delete again within the hour. */
  private kept(tier: keyof InfluxConfig['retention']): Period {
    const { influx, period } = this.options;
    const limit = this.now - influx.retention[tier];
    if (limit <= Math.max(period.from, EARLIEST_TIME)) return period;
    this.warn(`what is older than influx.retention.${tier} was left out of that tier`);
    return { from: limit, to: period.to };
  }

  /** The steps that the period touches, less one that has yet to end. */
  private steps(tier: keyof typeof STEPS): Period {
    const [{ from, to }, step] = [this.kept(tier), STEPS[tier]];
    return { from: startOf(from, step), to: Math.min(to, startOf(this.now, step)) };
  }

  private rollups(): Generator<Points>[] {
    const series = this.series('reading', 'tank');
    return (['minute', 'hour'] as const).map((tier) =>
      rollupPoints(this.options.history, series, STEPS[tier], this.steps(tier), this.sentSteps[tier]),
    );
  }

  private async alarms(): Promise<Generator<Points>> {
    const { history, period } = this.options;
    const held = await heldStates(this.client, period.from);
    if (!held && history.alarms.latest(period, 1).length > 0)
      this.warn('InfluxDB would not list its alarm_state points, so any that it had may now be there twice');
    return alarmPoints(history.alarms, period, held ?? new Map());
  }

  private async deletePointsOf(tank: string): Promise<void> {
    const { period } = this.options;
    const periods = { tank: period, movement: period, tank_1m: this.steps('minute'), tank_1h: this.steps('hour') };
    try {
      for (const [measurement, { from, to }] of Object.entries(periods))
        await this.client.delete(measurement, { from, to: Math.min(to, this.now) }, tank);
    } catch (error) {
      if (!isRefusal(error)) throw error;
      this.warn(`InfluxDB would not delete the old points of ${tank}, so some may remain: ${error.message}`);
    }
  }

  /** Returns whether there was anything to send. `sentUpTo` is told the time before which all has gone. */
  private async send(sources: Iterator<Points>[], sentUpTo?: (time: number) => void): Promise<boolean> {
    let batch: string[] = [];
    for (const { time, lines } of inOrderOfTime(sources)) {
      this.first ??= time;
      if (batch.length > 0 && batch.length + lines.length > MOST_LINES) {
        await this.write(batch);
        sentUpTo?.(time);
        batch = [];
      }
      for (const line of lines) batch.push(line);
    }
    await this.write(batch);
    return batch.length > 0;
  }

  private advanceTo(time: number): void {
    const { period, progress } = this.options;
    const [first = time, last] = [this.first, Math.min(period.to, this.now)];
    this.reached = Math.max(time, period.from);
    if (time < last) progress?.(time - first, last - first);
  }

  private async write(lines: string[]): Promise<void> {
    const { clock, signal } = this.options;
    for (let tries = 0; ; tries++) {
      if (signal?.aborted) throw new Fault('interrupted');
      try {
        await this.writer.write(lines);
        return this.count(lines);
      } catch (error) {
        const pause = RETRY_AFTER[tries];
        if (pause === undefined || !(error instanceof InfluxError) || isRefusal(error)) throw error;
        await new Promise<void>((resolve) => clock.after(pause, resolve));
      }
    }
  }

  private count(lines: string[]): void {
    const { written, refused } = this.resent;
    for (const line of lines) {
      const measurement = line.slice(0, line.indexOf(','));
      const refusal = this.refusedLines.size > 0 && this.refusedLines.get(line);
      if (refusal) {
        refused[measurement] ??= { count: 0, line, answer: refusal.message };
        refused[measurement].count += 1;
      } else written[measurement] = (written[measurement] ?? 0) + 1;
    }
    this.refusedLines.clear();
  }

  private warn(warning: string): void {
    if (!this.resent.warnings.includes(warning)) this.resent.warnings.push(warning);
  }
}
