/** Finds what cannot be meant in the tanks themselves. */
import type { AlarmConfig } from '../../alarms/settings.ts';
import { groupBy } from '../../platform/group-by.ts';
import { inputKey } from '../../records/readings.ts';
import type { Tank } from '../../tanks/tank.ts';
import { readingFor } from '../../tanks/tank-inputs.ts';
import { type Phrase, phrase } from '../../words/phrase.ts';
import type { Path } from '../problems.ts';
import type { Finding } from './doubt.ts';
import type { PlacedAlarm } from './placed-alarms.ts';
import { LARGEST_TANK, sizeOf } from './ranges.ts';
import { doubtAlarm, doubtGate, doubtThreshold } from './thresholds.ts';

/** A tank and where it is written. */
export interface PlacedTank {
  tank: Tank;
  path: Path;
}

/** A capacity may be nominal, or leave room to spare, and a table may stop short of the roof. */
const [LEAST_CAPACITY, MOST_CAPACITY] = [0.5, 1.5];
const RISES_WITH_LEVEL = /^((mean_)?level|(total_|standard_)?volume(_15|_20)?|(net_)?mass|percent_full)$/;
const FALLS_WITH_LEVEL = /^(ullage|room|time_to_high|time_to_hh)$/;
const SWITCHES = /^(relay|contact|input|limit_state)/;

export function doubtTank({ tank, path }: PlacedTank, alarms: PlacedAlarm[]): Finding[] {
  const capacity = doubtCapacity(tank, [...path, 'capacity']);
  // What rests on a wrong capacity is no cause of its own.
  const restsOnIt = ({ alarm }: PlacedAlarm) => capacity && /^(room|percent_full)$/.test(alarm.quantity);
  const isGuarded = tank.state === 'repair' || alarms.some(({ alarm }) => guardsTop(alarm, tank));
  const findings = [
    ...alarms.filter((placed) => !placed.alarm.unusable && !restsOnIt(placed)).flatMap(doubtAlarm),
    ...doubtHeights(tank, path),
    ...doubtFigures(tank, path),
    ...(tank.idleWhile ? doubtGate(tank.idleWhile, [...path, 'idleWhile'], 'idleWhile') : []),
  ];
  if (capacity) findings.push(alarms.some(restsOnIt) ? { ...capacity, gap: 'limits' } : capacity);
  // Nothing can guard a tank that is only dipped.
  if (!isGuarded && typeof tank.source === 'object')
    findings.push({
      topic: 'overfill',
      path,
      tank: tank.id,
      gap: 'overfill',
      word: () => phrase('doubt_no_high_limit'),
    });
  return findings;
}

/** An alarm that lacks a variable has an alarm of its own, and may be the guard. */
function guardsTop({ quantity, above, below, is, isNot, unusable }: AlarmConfig, tank: Tank): boolean {
  if (unusable) return true;
  if (SWITCHES.test(quantity)) return (is ?? isNot ?? above ?? below) !== undefined;
  if (FALLS_WITH_LEVEL.test(quantity)) return below !== undefined;
  return above !== undefined && (RISES_WITH_LEVEL.test(quantity) || quantity === readingFor(tank, 'level')?.quantity);
}

function doubtCapacity(tank: Tank, path: Path): Finding | undefined {
  const { id, capacity } = tank;
  if (capacity === undefined) return undefined;
  const full = sizeOf(tank)?.full;
  const found = { path, tank: id, setting: `capacity ${capacity}`, bound: full };
  if (full === undefined) {
    const word = (settings: Phrase) => phrase('doubt_unit', settings, 'l', phrase('unit', 'm3'));
    return capacity > LARGEST_TANK ? { ...found, topic: 'capacity of no tank', word } : undefined;
  }
  const isNear = (m3: number) => m3 >= LEAST_CAPACITY * full && m3 <= MOST_CAPACITY * full;
  if (isNear(capacity)) return undefined;
  const isLitres = isNear(capacity / 1000);
  const word: Finding['word'] = (settings, bounds) => phrase('doubt_capacity', settings, bounds, isLitres);
  return { ...found, topic: `capacity ${isLitres}`, word };
}

/** These raise no alarm by themselves, so they leave nothing unguarded. */
function doubtHeights(tank: Tank, path: Path): Finding[] {
  const { highLevel, thermometers } = tank;
  const highest = Array.isArray(thermometers) ? Math.max(...thermometers) : undefined;
  return Object.entries({ highLevel, thermometers: highest }).flatMap(([name, value]) => {
    const isTop = value === sizeOf(tank)?.top;
    if (value === undefined || isTop) return [];
    const isMark = name === 'highLevel';
    const found = doubtThreshold({
      path: [...path, name],
      name,
      quantity: 'level',
      side: 'above',
      value,
      tank,
      isMark,
    });
    return found.map((finding) => ({ ...finding, gap: undefined }));
  });
}

function doubtFigures(tank: Tank, path: Path): Finding[] {
  const { id, maxFlow, leastMovement, shell } = tank;
  const size = sizeOf(tank);
  const likely: [key: string, value: number | undefined, lowest: number, highest: number | undefined, unit: string][] =
    [
      // No pump fills a tank in a minute.
      ['maxFlow', maxFlow, 0, size && 60 * size.full, 'm3/h'],
      ['leastMovement', leastMovement, 0.1, size && size.top / 4, 'mm'],
      ['shell.tableTemperature', shell?.tableTemperature, -20, 50, '°C'],
      ['shell.expansion', shell?.expansion, 1e-6, 3e-4, '1/°C'],
    ];
  return likely.flatMap(([key, value, lowest, highest = Number.POSITIVE_INFINITY, unit]) => {
    if (value === undefined || (value >= lowest && value <= highest)) return [];
    const word = (settings: Phrase) => phrase('doubt_unlikely', settings, phrase('unit', unit));
    return { topic: key, path: [...path, ...key.split('.')], tank: id, setting: `${key} ${value}`, word };
  });
}

/** Tanks may share a thermometer or a densitometer, but never a level. */
export function doubtSources(tanks: PlacedTank[]): Finding[] {
  return (['level', 'water'] as const).flatMap((input) => {
    const sharers = groupBy(tanks, ({ tank }) => {
      const reading = readingFor(tank, input);
      return reading && inputKey(reading);
    });
    return [...sharers].flatMap(([key, alike]) =>
      key && alike.length > 1
        ? alike.map(
            ({ tank, path }): Finding => ({
              topic: `source ${key}`,
              path: [...path, ...(input === 'level' ? ['source'] : ['inputs', input])],
              tank: tank.id,
              gap: input === 'level' ? 'source' : undefined,
              word: () => phrase('doubt_shared_source', key),
            }),
          )
        : [],
    );
  });
}
