import type { AlarmStates } from '../alarms/alarm-states.ts';
import { BUILT_IN, GAPS, type Gap } from '../alarms/built-in.ts';
import type { Conditions } from '../alarms/conditions.ts';
import { type AlarmEvent, type Priority, tanksOf } from '../records/alarm-changes.ts';
import { type Phrase, phrase } from '../words/phrase.ts';

/** A setting that is valid, but with which these tanks could overfill or run dry in silence. */
export interface Unguarded {
  gap: Gap;
  tanks: string[];
  cause: Phrase;
}

/** A limit that is missing is at least known to be; the others pass for a guard. */
const PRIORITIES: Record<Gap, Priority> = { limits: 'high', source: 'high', overfill: 'medium' };
/** `check` lists them all. */
const MOST_CAUSES = 3;

/** Keeps one alarm standing for each kind of gap, for as long as the configuration has it. */
export class UnguardedAlarms {
  private readonly gaps: { alarm: string; priority: Priority; tanks: string[]; causes: Phrase[] }[];
  /** The event of each alarm that has been found to name the right tanks. */
  private readonly settled = new WeakSet<AlarmEvent>();

  constructor(
    unguarded: Unguarded[],
    private readonly states: Pick<AlarmStates, 'activeEvent'>,
    private readonly conditions: Conditions,
  ) {
    this.gaps = GAPS.map((gap) => {
      const found = unguarded.filter((one) => one.gap === gap);
      const tanks = [...new Set(found.flatMap((one) => one.tanks))];
      const causes = found.slice(0, MOST_CAUSES).map(({ cause }) => cause);
      return { alarm: BUILT_IN.unguarded(gap), priority: PRIORITIES[gap], tanks, causes };
    });
  }

  /** It is repeated because the states of an earlier run may be found late. */
  review(): void {
    for (const { alarm, priority, tanks, causes } of this.gaps) {
      const standing = this.states.activeEvent(alarm);
      if (standing && this.settled.has(standing)) continue;
      if (standing) this.settled.add(standing);
      const named = standing ? tanksOf(standing) : [];
      const mended = named.filter((tank) => !tanks.includes(tank));
      // A standing alarm cannot drop a tank, so it ends, and is raised afresh for the rest.
      if (standing && (mended.length > 0 || tanks.length === 0)) {
        const what =
          mended.length > 0
            ? phrase('unguarded_over', phrase('names', mended), mended.length)
            : phrase('alarm_removed', alarm);
        this.conditions.announce(alarm, false, { priority, tank: standing.tank, tanks: standing.tanks, what });
      }
      if (tanks.length === 0 || (mended.length === 0 && tanks.length === named.length)) continue;
      // InfluxDB keeps an alarm's changes under its tank, so that must not change while it stands.
      const tank = standing && mended.length === 0 ? standing.tank : tanks.length === 1 ? tanks[0] : undefined;
      const what = phrase('unguarded', phrase('names', tanks), tanks.length, phrase('joined', '; ', causes));
      this.conditions.announce(alarm, true, { priority, tank, tanks, what });
    }
  }
}
