import { LineFault, unlessRefused } from '../../line/faults.ts';
import { type Measurement, uncertain } from '../../records/readings.ts';
import type { LocalTime } from '../../time/local-time.ts';
import { phrase } from '../../words/phrase.ts';
import type { Job } from '../capabilities.ts';
import type { InstrumentContext } from '../driver.ts';
import { readController } from './controller.ts';
import { notLive } from './pages.ts';

const LONGEST_STANDSTILL = 10_000;
/** The clock shows whole seconds, so it stands for one of them in any case. */
const TICKS_WITHIN = 2000;
const CLOCK_STOPPED = uncertain(phrase('gamma_clock_stopped'));

/** Whether the clock is seen to stand just now. One that cannot be read, as on an archive page, is not. */
export async function isClockStanding({ modbus, clock }: InstrumentContext, job: Job): Promise<boolean> {
  const read = async () => (await job.hold(() => readController(modbus)).catch(() => undefined))?.time;
  const shown = await read();
  if (shown === undefined) return false;
  await clock.sleepUntil(clock.now() + TICKS_WITHIN);
  return (await read()) === shown;
}

/**
 * While the controller works with a USB drive it goes on answering over TCP, but updates nothing (section 8.3). Its
 * clock is the one register that must always change, so that is what shows it.
 */
export class Standstill {
  /** On our monotonic clock: when the controller's came to show this, and when it was last seen to. */
  private shown?: { time: LocalTime; since: number; seenAt: number };
  /** What each read gave last while the clock showed this, and whether any has changed meanwhile. */
  private readonly values = new Map<string, string>();
  private areValuesMoving = false;

  constructor(private readonly context: InstrumentContext) {}

  async readClock(): Promise<void> {
    const { shown, context } = this;
    const reading = readController(context.modbus);
    // A controller that has never shown its clock is read without it.
    const controller = await (shown ? reading : unlessRefused(reading));
    if (!controller && shown) throw notLive();
    const time = controller?.time;
    if (time === undefined) {
      this.shown = undefined;
      return;
    }
    const now = context.clock.now();
    // Between polls that are far apart, a clock that has stopped has still moved a little.
    const ranUntil = shown && time > shown.time ? Math.min(now, shown.seenAt + time - shown.time) : now;
    this.shown = { time, since: time === shown?.time ? shown.since : ranUntil, seenAt: now };
    if (time === shown?.time) return;
    this.values.clear();
    this.areValuesMoving = false;
  }

  /** Throws if the values are frozen. If they still change, only the clock has failed, and they can still raise alarms. */
  judge(read: string, measurements: Measurement[]): Measurement[] {
    if (this.stoodFor <= TICKS_WITHIN) return measurements;
    const values = measurements.map(({ value }) => value).join();
    if ((this.values.get(read) ?? values) !== values) this.areValuesMoving = true;
    this.values.set(read, values);
    if (this.stoodFor < LONGEST_STANDSTILL) return measurements;
    if (!this.areValuesMoving) throw new LineFault('refused', phrase('gamma_frozen'));
    return measurements.map((one) => (one.quality === 'good' ? { ...one, ...CLOCK_STOPPED } : one));
  }

  private get stoodFor(): number {
    return this.shown ? this.shown.seenAt - this.shown.since : 0;
  }
}
