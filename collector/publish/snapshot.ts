/** The site at one moment, as other systems are told of it. Whatever is not known is never given as calm. */
import { BUILT_IN } from '../alarms/built-in.ts';
import type { AlarmConfig } from '../alarms/settings.ts';
import { type AlarmState, isActive, PRIORITIES, type Priority, tanksOf } from '../records/alarm-changes.ts';
import type { TankState } from '../records/duty.ts';
import { causeIn, type TankFigure } from '../records/figures.ts';
import type { Leak } from '../records/leak-tests.ts';
import { inputKey } from '../records/readings.ts';
import type { Tank } from '../tanks/tank.ts';
import type { Watch } from '../watch/watch.ts';
import { type Phrase, phrase } from '../words/phrase.ts';

export interface WatchedSite {
  tanks: Tank[];
  alarms: AlarmConfig[];
  watch: Pick<Watch, 'alarms' | 'canRaise' | 'duties' | 'figuresByTank' | 'leaks' | 'productOf' | 'unwatched'>;
}

export type Condition = 'calm' | 'alarm' | 'unwatched';

export interface Summary {
  condition: Condition;
  /** The alarms whose condition holds, the shelved and suppressed ones too. */
  active: AlarmState[];
  unacknowledged: AlarmState[];
  /** The highest among the active. */
  priority?: Priority;
}

export interface TankSnapshot extends Summary {
  tank: Tank;
  product?: string;
  state: TankState;
  figures: TankFigure[];
  /** The figures should have been replaced by now. */
  isStale: boolean;
  /** Why it is not fully watched, if it is not. */
  blindness?: Phrase;
  leak?: Leak;
}

const isUnacknowledged = ({ status }: AlarmState) => status === 'unacknowledged' || status === 'returned';

function summaryOf(abnormal: AlarmState[], isWatched: boolean): Summary {
  const active = abnormal.filter(isActive);
  return {
    condition: isWatched ? (active.length > 0 ? 'alarm' : 'calm') : 'unwatched',
    active,
    unacknowledged: abnormal.filter(isUnacknowledged),
    priority: PRIORITIES.findLast((priority) => active.some(({ event }) => event.priority === priority)),
  };
}

export class Snapshot {
  readonly tanks = new Map<string, TankSnapshot>();
  /** Every alarm that has been judged. */
  readonly alarms = new Map<string, AlarmState>();
  readonly summary: Summary;
  readonly unwatchedTanks: number;

  private readonly unjudged = new Set<string>();
  private readonly withoutLevel = new Set<string>();

  /** `heartbeat` counts the watch's reviews. If it `isHalted`, nothing that it last knew is vouched for. */
  constructor(
    readonly site: WatchedSite,
    readonly time: number,
    readonly heartbeat: number,
    private readonly isHalted: boolean,
  ) {
    const { watch } = site;
    const [figuresByTank, unwatched, duties, leaks] = [
      watch.figuresByTank(),
      watch.unwatched(),
      watch.duties(),
      watch.leaks(),
    ];
    const abnormal: AlarmState[] = [];
    const abnormalByTank = new Map<string, AlarmState[]>(site.tanks.map(({ id }) => [id, []]));
    for (const state of watch.alarms.all) {
      this.alarms.set(state.event.alarm, state);
      if (state.status === 'normal') continue;
      abnormal.push(state);
      for (const tank of tanksOf(state.event)) abnormalByTank.get(tank)?.push(state);
    }
    for (const { unjudged } of unwatched.values()) for (const alarm of unjudged) this.unjudged.add(alarm);

    for (const tank of site.tanks) {
      const { id } = tank;
      const figures = figuresByTank.get(id) ?? [];
      const levelLack = isHalted ? phrase('publish_watch_halted') : lackOfLevel(figures);
      if (levelLack) this.withoutLevel.add(id);
      // The watch bears with a bad level for a few polls before it raises an alarm, but a controller acts at once.
      const blindness = unwatched.get(id)?.cause ?? levelLack;
      this.tanks.set(id, {
        tank,
        product: watch.productOf(id) ?? tank.product,
        state: duties.get(id)?.state ?? 'open',
        figures,
        isStale: isHalted || figures[0]?.stale === true,
        blindness,
        leak: leaks.get(id),
        ...summaryOf(abnormalByTank.get(id) ?? [], !blindness),
      });
    }
    this.unwatchedTanks = [...this.tanks.values()].filter(({ blindness }) => blindness).length;
    this.summary = summaryOf(abnormal, !isHalted && this.unwatchedTanks === 0);
  }

  /** An alarm is `cleared` only while it is being judged. `configured` is its entry in the site file, if it has one. */
  stateOf(alarm: string, configured?: AlarmConfig): 'active' | 'cleared' | 'unknown' {
    const event = this.alarms.get(alarm)?.event;
    if (event?.state === 'active') return 'active';
    if (!event || this.isHalted || this.unjudged.has(alarm) || this.withoutLevel.has(event.tank ?? ''))
      return 'unknown';
    return configured && (configured.unusable || this.isUnread(configured, event.bus)) ? 'unknown' : 'cleared';
  }

  /** An alarm on a device's own reading has no tank to be unwatched. */
  private isUnread({ device, channel = 1, quantity }: AlarmConfig, bus = ''): boolean {
    if (!device) return false;
    const input = BUILT_IN.input(inputKey({ device, channel, quantity }));
    return [input, BUILT_IN.device(device), BUILT_IN.line(bus), BUILT_IN.worker(bus)].some(
      (alarm) => this.alarms.get(alarm)?.event.state === 'active',
    );
  }
}

function lackOfLevel(figures: TankFigure[]): Phrase | undefined {
  const level = figures.find(({ quantity }) => quantity === 'level');
  if (!level) return phrase('not_read_yet');
  return level.stale || qualityOf(level, false) === 'bad' ? (causeIn(level) ?? phrase('reading_absent')) : undefined;
}

export const qualityOf = ({ value, quality }: TankFigure, isStale: boolean) =>
  isStale ? 'stale' : value === null ? 'bad' : quality;

/** Null if it is bad or stale. */
export const usableValue = ({ value, quality }: TankFigure, isStale: boolean) =>
  isStale || quality === 'bad' ? null : value;
