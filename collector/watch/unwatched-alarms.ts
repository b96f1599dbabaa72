import type { AlarmStates } from '../alarms/alarm-states.ts';
import { BUILT_IN, isUnwatchedAlarm } from '../alarms/built-in.ts';
import type { Conditions } from '../alarms/conditions.ts';
import { figureName } from '../alarms/tank-alarms.ts';
import { groupBy } from '../platform/group-by.ts';
import { type AlarmEvent, tanksOf } from '../records/alarm-changes.ts';
import { deviceIn, inputKey } from '../records/readings.ts';
import type { Tank } from '../tanks/tank.ts';
import { type Phrase, phrase } from '../words/phrase.ts';
import type { Coverage } from './coverage.ts';
import type { Dependencies } from './dependencies.ts';
import type { Lack, Need } from './need.ts';

/** What a worker may take, beyond the patience and two timeouts, to name the cause itself. */
const WORKER_LAG = 2000;
/** A worker that is starting says nothing, and a remote one may take longer than its tanks' patience. */
const WORKERS_START_WITHIN = 20_000;

/** A lack that no standing alarm accounts for. */
interface Unexplained {
  alarm: string;
  tank: string;
  cause: Phrase;
  isDue: boolean;
}

export interface UnwatchedOptions {
  tanks: Tank[];
  coverage: Coverage;
  dependencies: Dependencies;
  /** The keys of the readings whose failure a worker reports. */
  watchedByWorkers: Set<string>;
  states: Pick<AlarmStates, 'active' | 'activeEvent'>;
  conditions: Conditions;
  /** On the monotonic clock. */
  startedAt: number;
}

/**
 * Keeps the promise that an alarm names every tank that is not watched. Where one stands already for the cause, such as
 * a dead device's, that is enough; for whatever is left it raises its own, one for each cause.
 */
export class UnwatchedAlarms {
  constructor(private readonly options: UnwatchedOptions) {}

  review(now: number): void {
    const { tanks, coverage, states } = this.options;
    const unexplained = tanks.flatMap((tank) => this.unexplainedOf(tank, now));
    for (const { alarm, cause, tanks: blinded, unjudged } of coverage.faults)
      this.raise(alarm, blinded, cause, unjudged[0]);
    for (const [alarm, lacks] of groupBy(unexplained, (lack) => lack.alarm)) {
      const due = lacks.find(({ isDue }) => isDue);
      if (due)
        this.raise(
          alarm,
          lacks.map(({ tank }) => tank),
          due.cause,
        );
    }
    for (const event of states.active.filter(({ alarm }) => isUnwatchedAlarm(alarm)))
      this.clearIfOver(event, unexplained, now);
  }

  private unexplainedOf(tank: Tank, now: number): Unexplained[] {
    const needs = this.options.coverage.needs.get(tank.id) ?? [];
    // Nearly every tank is so, at nearly every review.
    if (needs.every((need) => !need.lack(now) && !need.hasOwnAlarm)) return [];
    const kindOf = ({ origin, cause }: Lack) => origin ?? cause.code;
    const toldByFigure = new Set<string>();
    const open: [Need, Lack][] = [];
    for (const need of needs) {
      const lack = need.lack(now);
      const isExplained = lack && this.isExplained(tank, lack);
      if (isExplained) need.excusedAt = now;
      else if (lack) open.push([need, lack]);
      if (this.reviewFigure(tank, need, isExplained ? undefined : lack, now) && lack) toldByFigure.add(kindOf(lack));
    }
    return open.flatMap(([need, lack]) => {
      if (toldByFigure.has(kindOf(lack))) {
        need.excusedAt = now;
        return [];
      }
      const alarm = lack.origin
        ? this.options.coverage.alarmFor(lack.origin, now)
        : BUILT_IN.unwatched('tank', tank.id);
      return { alarm, tank: tank.id, cause: lack.cause, isDue: now >= this.dueAt(need, lack) };
    });
  }

  /** Returns whether the figure's own alarm stands. */
  private reviewFigure(tank: Tank, need: Need, lack: Lack | undefined, now: number): boolean {
    const { conditions, states } = this.options;
    const { figure, input } = need.spec;
    if (!figure || !need.hasOwnAlarm) return false;
    const alarm = BUILT_IN.figure(tank.id, figure);
    // Without the level there is no figure at all, which is not this one's fault.
    const isLost = lack?.kind === 'bad' && !(input && lack.origin === inputKey(input)) && now >= this.dueAt(need, lack);
    if (isLost || need.isUsable(now)) {
      conditions.set(alarm, isLost, () => {
        const what = phrase('input_lost', figureName(tank, figure), isLost ? lack.cause : undefined);
        return { priority: 'high', tank: tank.id, what };
      });
    }
    return isLost || (lack?.kind === 'bad' && states.activeEvent(alarm) !== undefined);
  }

  private isExplained({ id, tableFault }: Tank, lack: Lack): boolean {
    const namesTank = (event?: AlarmEvent) => event && (event.tanks?.includes(id) ?? true);
    return (
      lack.cause === tableFault ||
      this.explainersOf(id, lack).some((alarm) => namesTank(this.options.states.activeEvent(alarm)))
    );
  }

  /** The alarms that would account for a lack. */
  private explainersOf(tank: string, { origin }: Lack): string[] {
    if (!origin) return [BUILT_IN.unwatched('tank', tank)];
    const { dependencies } = this.options;
    const device = deviceIn(origin);
    return [
      BUILT_IN.input(origin),
      ...dependencies.alarmsAbove(device),
      BUILT_IN.unwatched('input', origin),
      BUILT_IN.unwatched('device', device),
      BUILT_IN.unwatched('bus', dependencies.devices.get(device)?.bus ?? ''),
    ];
  }

  /** When the alarm that stood for a lack clears, the values get their patience again to come back. */
  private dueAt({ spec, excusedAt }: Need, { kind, origin = '', blindAt }: Lack): number {
    const { dependencies, watchedByWorkers, startedAt } = this.options;
    const due = Math.max(blindAt, excusedAt + spec.patience);
    const place = dependencies.devices.get(deviceIn(origin));
    if (!place || (kind !== 'silent' && !(kind === 'bad' && watchedByWorkers.has(origin)))) return due;
    return Math.max(due + 2 * place.timeout + WORKER_LAG, kind === 'silent' ? startedAt + WORKERS_START_WITHIN : due);
  }

  private raise(alarm: string, blinded: string[], cause: Phrase, unjudged = alarm): void {
    const standing = this.options.states.activeEvent(alarm);
    const known = standing ? tanksOf(standing) : [];
    const tanks = [...new Set([...known, ...blinded])];
    if (standing && tanks.length === known.length) return;
    // InfluxDB keeps an alarm's changes under its tank, so that must not change while it stands.
    const tank = standing || tanks.length > 1 ? standing?.tank : tanks[0];
    const what =
      tanks.length > 0
        ? phrase('unwatched', phrase('names', tanks), tanks.length, cause)
        : phrase('unjudged', unjudged, cause);
    this.options.conditions.announce(alarm, true, { priority: 'high', tank, tanks, what });
  }

  /** Only values that arrive again can clear it, so a restart cannot; and it vouches only for the tanks that have them. */
  private clearIfOver(event: AlarmEvent, unexplained: Unexplained[], now: number): void {
    const { coverage, conditions, tanks } = this.options;
    const { alarm, priority, tank } = event;
    if (coverage.faults.some((fault) => fault.alarm === alarm)) return;
    // The history does not keep the list, so an alarm that was rebuilt from it may be about any tank.
    const named = new Set(event.tanks ?? (tank ? [tank] : tanks.map(({ id }) => id)));
    const present = tanks.filter(({ id }) => named.has(id)).map(({ id }) => id);
    const lacksOf = (id: string) => coverage.needs.get(id)?.flatMap((need) => need.lack(now) ?? []) ?? [];
    const watched = present.filter(
      (id) => lacksOf(id).length === 0 && !coverage.faults.some((fault) => fault.tanks.includes(id)),
    );
    const isStillOurs = (id: string) => lacksOf(id).some((lack) => this.explainersOf(id, lack).includes(alarm));
    if (
      present.length > 0 &&
      (watched.length === 0 || present.some(isStillOurs) || unexplained.some((lack) => named.has(lack.tank)))
    )
      return;
    const gone =
      named.size > 0
        ? phrase('alarm_removed', alarm)
        : phrase('unjudged', alarm.replace(BUILT_IN.unwatched('setting', ''), ''));
    const what = watched.length > 0 ? phrase('unwatched', phrase('names', watched), watched.length) : gone;
    conditions.announce(alarm, false, { priority, tank, tanks: event.tanks, what });
  }
}
