/** Shares a trend's series out among charts, and gives each its look. */

import { baseOf } from '../../../collector/records/readings.ts';
import { isLevelLimit } from '../../../collector/words/limit-names.ts';
import type { SiteView } from '../../api/views.ts';
import { type Format, wordFor } from '../format.ts';
import { figureScale, nameOfReading, readingScale, type Scale } from '../scales.ts';
import type { Words } from '../words/words.ts';
import type { Choice } from './choice.ts';
import type { Series } from './use-trend.ts';

/** Dark and cool, as red, orange, yellow and violet mean trouble. Six colours and five dashes make thirty pairs. */
const COLOURS = ['#2f4a63', '#0b7568', '#6f5430', '#1f66b3', '#4f6d18', '#1d2329'];
const DASHES = [[], [9, 4], [2, 3], [10, 3, 2, 3], [5, 5]];

export interface Line {
  /** The tank's id, or the reading's key. */
  owner: string;
  name: string;
  /** A tank keeps its number, colour and dash from chart to chart. One that is alone needs no number. */
  number?: number;
  colour: string;
  dash: number[];
  series: Series;
}

interface Limit {
  name: string;
  value: number;
}

/** One chart, with one axis. */
export interface Graph {
  key: string;
  scale: Scale;
  lines: Line[];
  /** Those that all its lines have. */
  limits: Limit[];
}

interface Context {
  choice: Choice;
  words: Words;
  format: Format;
  site: SiteView;
}

export function graphsOf(all: Series[], context: Context): Graph[] {
  const { choice, words, format } = context;
  const owners = [...choice.tank, ...choice.reading];
  const graphs = new Map<string, Graph>();
  for (const series of all) {
    const { tank, reading = '', quantity, unit } = series;
    const owner = tank ?? reading;
    const place = owners.indexOf(owner);
    // With no unit, nothing says that two readings are alike.
    const [key, named] = tank ? [quantity] : unit ? [`${baseOf(quantity)} ${unit}`, baseOf(quantity)] : [reading];
    const scale = tank ? figureScale(quantity, words, format) : readingScale(named ?? quantity, unit, words, format);
    const limits = limitsOf(series, context);
    const graph = graphs.get(key) ?? { key, scale, lines: [], limits };
    graphs.set(key, graph);
    graph.limits = graph.limits.filter((one) =>
      limits.some(({ name, value }) => name === one.name && value === one.value),
    );
    graph.lines.push({
      owner,
      name: nameOfOwner(owner, choice, words, format),
      number: owners.length > 1 ? place + 1 : undefined,
      colour: COLOURS[place % COLOURS.length] ?? '',
      dash: DASHES[place % DASHES.length] ?? [],
      series,
    });
  }
  return [...graphs.values()];
}

export const nameOfOwner = (owner: string, choice: Choice, words: Words, format: Format) =>
  choice.tank.includes(owner) ? format.tank(owner) : nameOfReading(owner, words, format);

/** What was chosen, and has never been stored. */
export function namesOfMissing(all: Series[], { choice, words, format }: Context): string[] {
  const ofTanks = choice.tank.flatMap((tank) => {
    const missing = choice.quantity.filter((name) => !all.some((one) => one.tank === tank && one.quantity === name));
    const names = missing.map((quantity) => wordFor(words.figures, quantity));
    return names.length > 0 ? `${names.join(', ')} (${format.tank(tank)})` : [];
  });
  const ofReadings = choice.reading.filter((reading) => !all.some((one) => one.reading === reading));
  return [...ofTanks, ...ofReadings.map((reading) => nameOfReading(reading, words, format))];
}

function limitsOf({ tank, quantity, limits = [] }: Series, { site, words, format }: Context): Limit[] {
  const ofTank = site.tanks.find(({ id }) => id === tank)?.limits.filter((limit) => limit.quantity === quantity) ?? [];
  return [...ofTank, ...limits.map((limit) => ({ ...limit, name: '' }))].map(({ name, side, value }) => ({
    name: isLevelLimit(name) ? format.limit(name) : words.trend.limits[side],
    value,
  }));
}

/** The point that stands for an instant, if one does. A roll-up stands for the step that it begins. */
export function pointAt({ time, mean, gap }: Series, instant: number, step: number): number | undefined {
  const index = time.findLastIndex((one, at) => one <= instant && (step === 0 || mean[at] !== null));
  const [start, next] = [time[index], mean[index + 1]];
  if (start === undefined || mean[index] === null) return undefined;
  const isJoinedToNext = typeof next === 'number';
  return isJoinedToNext || instant - start < (step || gap) ? index : undefined;
}
