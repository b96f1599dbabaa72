/** Lets a site file be read although some of its variables are not set. */
import type { Path } from './problems.ts';
import { configSchema } from './schema.ts';

/** The key is left out. */
const ABSENT = undefined;
const NO_CAP = '1000000GB';

/** Keys that stop nothing. What stands in for them deletes no data. */
const HARMLESS: [RegExp, string | undefined][] = [
  [/^(site\.(name|language)|health\.\w+|buses\.\d+\.trace)$/, ABSENT],
  [/^(history|influx\.retention)\.(raw|minute|hour)$/, 'forever'],
  [/^(history|journal)\.maxSize$/, NO_CAP],
];

/** The parts that can be out of use alone, the smallest first. */
const PART = new RegExp(
  `^(${[
    String.raw`(tanks|groups)\.\d+\.limits\..+`,
    String.raw`tanks\.\d+\.table`,
    String.raw`(tanks|alarms|recipients|buses)\.\d+`,
    'http|redis|influx|heartbeat',
  ].join('|')})(?=$|\\.)`,
);

/** Alarms, queues and stored data go by these names, so nothing can stand in for one. */
const NAME = /^(\w+\.\d+|buses\.\d+\.devices\.\d+)\.id$/;

/** Where any value would mislead: a threshold would be drawn, and a filter would keep notices from their queue. */
const CHOSEN: [RegExp, string | undefined][] = [
  [/^alarms\.\d+\.(above|below|suppressedBy)\b/, ABSENT],
  [/^recipients\.\d+\.(tanks|hours|days|minPriority|escalateAfter)\b/, ABSENT],
  [/^recipients\.\d+\.actions$/, 'true'],
  [/^tanks\.\d+\.source$/, 'entered'],
  [/^tanks\.\d+\.(inputs|thermometers)\b/, ABSENT],
];

/** One of each kind that the schema knows, tried in turn. The domain `invalid` is reserved, and never resolves. */
const CANDIDATES = [
  'variable-not-set.invalid',
  'https://variable-not-set.invalid',
  'rediss://variable-not-set.invalid',
  'variable@not-set.invalid',
  '0:variable-not-set',
  'another@not-set.invalid',
  ...['1', '2', '3', '1000', '10s', '1h'],
  ABSENT,
];

const dotted = (path: Path) => path.join('.');
const ruleFor = (rules: typeof HARMLESS, path: Path) => rules.find(([keys]) => keys.test(dotted(path)));

export const isHarmless = (path: Path) => ruleFor(HARMLESS, path) !== undefined;

/** The path of the smallest part that holds a key. Undefined if the site as a whole depends on it. */
export function partAround(path: Path): Path | undefined {
  if (isHarmless(path)) return path;
  const [part] = NAME.test(dotted(path)) ? [] : (PART.exec(dotted(path)) ?? []);
  return part === undefined ? undefined : path.slice(0, part.split('.').length);
}

/** Whether a problem is with the very key, of one entry, whose value is unknown. */
export const isAtGap = (path: Path, gaps: Path[]) =>
  path.length > 2 && gaps.some((gap) => path.every((step, depth) => step === gap[depth]));

/** The file's data with something that the schema takes at each of these paths. What it takes nothing for is left. */
export function withStandIns(data: unknown, paths: Path[]): unknown {
  if (paths.length === 0) return data;
  const gaps = paths.map((path) => {
    const rule = ruleFor(HARMLESS, path) ?? ruleFor(CHOSEN, path);
    return { path, candidates: rule ? [rule[1]] : [...CANDIDATES] };
  });
  for (;;) {
    const filled = gaps.reduce(
      (sofar, { path, candidates }) => (candidates.length > 0 ? replaced(sofar, path, candidates[0]) : sofar),
      data,
    );
    const refused = configSchema.safeParse(filled).error?.issues.map(({ path }) => dotted(path)) ?? [];
    const open = gaps.filter(({ candidates }) => candidates.length > 0);
    // A list is refused as a whole for an entry that it has twice, and an entry that is written bare as its first.
    const blamed = refused.flatMap(
      (key) =>
        open.find(({ path }) => [dotted(path), dotted([...path, 0])].includes(key)) ??
        open.findLast(({ path }) => dotted(keyOf(path)) === key) ??
        [],
    );
    if (blamed.length === 0) return filled;
    for (const { candidates } of new Set(blamed)) candidates.shift();
  }
}

/** For an entry of a list, the list's own path. */
const keyOf = (path: Path) => (typeof path.at(-1) === 'number' ? path.slice(0, -1) : path);

function replaced(data: unknown, path: Path, value: string | undefined): unknown {
  const [step, ...rest] = value === ABSENT ? keyOf(path) : path;
  if (step === undefined) return value;
  if (typeof data !== 'object' || data === null) return data;
  if (Array.isArray(data)) return data.with(Number(step), replaced(data[Number(step)], rest, value));
  const { [step]: old, ...others } = data as Record<PropertyKey, unknown>;
  const next = replaced(old, rest, value);
  return next === ABSENT ? others : { ...others, [step]: next };
}
