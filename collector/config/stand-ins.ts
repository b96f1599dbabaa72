/** Lets a site file be read although some of its variables are not set. */
import type { Path } from './problems.ts';
import { configSchema } from './schema.ts';

type StandIn = string | Record<string, string> | undefined;
/** What the pattern matches of a key's path is replaced, be that the key or a section around it. */
type Rule = [keys: RegExp, standIn: StandIn];

/** A place that lacks its value, and what has yet to be tried there. */
type Gap = { path: Path; candidates: StandIn[] };

/** The key is left out. */
const ABSENT = undefined;

/** Keys that stop nothing. What stands in for them deletes no data. */
const HARMLESS: Rule[] = [
  [/^(site\.(name|language)|health\.\w+|buses\.\d+\.trace)$/, ABSENT],
  [/^(history|influx\.retention)\.(raw|minute|hour)$/, 'forever'],
  [/^(history|journal)\.maxSize$/, '1000000GB'],
];

/** The parts that can be out of use alone, the smallest first. */
const PART = new RegExp(
  `^(${[
    String.raw`(tanks|groups)\.\d+\.limits\..+`,
    String.raw`tanks\.\d+\.(table|tables\.\d+)`,
    String.raw`(tanks|alarms|recipients|reports|buses)\.\d+`,
    'http|redis|influx|heartbeat',
    String.raw`publish\.(modbus|mqtt)`,
  ].join('|')})(?=$|\\.)`,
);

/** Alarms, queues and stored data go by ids, and a driver says what the other keys are, so nothing can stand in for one. */
const IDENTITY = /^(\w+\.\d+|buses\.\d+\.devices\.\d+)\.(id|driver)$/;

/** Where any value would mislead: a threshold would be drawn, a product stored, and a filter would keep notices from their queue. */
const CHOSEN: Rule[] = [
  [/^alarms\.\d+\.(tank|above|below|suppressedBy)\b/, ABSENT],
  [/^recipients\.\d+\.(tanks|hours|days|minPriority|escalateAfter|standby)\b/, ABSENT],
  [/^reports\.\d+\.tanks\b/, ABSENT],
  [/^recipients\.\d+\.actions$/, 'true'],
  [/^publish\.modbus\.clients\b/, '127.0.0.1'],
  [/^publish\.mqtt\.url$/, 'mqtts://variable-not-set.invalid'],
  [/^tanks\.\d+\.number$/, ABSENT],
  [/^recipients\.\d+\.fallback$/, ABSENT],
  [/^recipients\.\d+\.sms\.(json|(query|form)\..+)$/, '"{to} {text}"'],
  [/^tanks\.\d+\.source$/, 'entered'],
  [
    /^tanks\.\d+\.(inputs\.\w+|thermometers|product|capacity|highLevel|state|idleHours|idleWhile|roof|sedimentAndWater)\b/,
    ABSENT,
  ],
  [/^tanks\.\d+\.(table|tables\.\d+)\.(roof|validUntil)\b/, ABSENT],
  [/^tanks\.\d+\.geometry\b/, { shape: 'sphere', diameter: '1000' }],
];

/** The domain `invalid` is reserved, and never resolves. */
const TEXT = 'variable-not-set.invalid';
/** No country's code begins with a zero. */
const NO_PHONE = '+0000';

export const isStandInAddress = (address: string) => address.endsWith('.invalid') || address.startsWith(NO_PHONE);

/** One of each kind that the schema knows, tried in turn. A list takes no entry twice, hence `ordinal`. */
const candidatesFor = (ordinal: number): StandIn[] => [
  TEXT,
  `https://${TEXT}`,
  `rediss://${TEXT}`,
  `${ordinal}@${TEXT}`,
  '0:variable-not-set',
  `${1900 + ordinal}-01-01`,
  ...['1', '2', '3', '1000', '10s', '1h'],
  `${NO_PHONE}${ordinal}`,
  ABSENT,
];

const dotted = (path: Path) => path.join('.');
const ruleFor = (rules: Rule[], path: Path) => rules.find(([keys]) => keys.test(dotted(path)));

function matched(keys: RegExp, path: Path): Path | undefined {
  const [start] = keys.exec(dotted(path)) ?? [];
  return start === undefined ? undefined : path.slice(0, start.split('.').length);
}

export const isHarmless = (path: Path) => ruleFor(HARMLESS, path) !== undefined;

/** The path of the smallest part that holds a key. Undefined if the site as a whole depends on it. */
export function partAround(path: Path): Path | undefined {
  if (isHarmless(path)) return path;
  return IDENTITY.test(dotted(path)) ? undefined : matched(PART, path);
}

/** Whether a problem is with the very key, of one entry, whose value is unknown. */
export const isAtGap = (path: Path, gaps: Path[]) =>
  path.length > 2 && gaps.some((gap) => path.every((step, depth) => step === gap[depth]));

/** The file's data with something that the schema takes at each of these paths. What it takes nothing for is left. */
export function withStandIns(data: unknown, paths: Path[]): unknown {
  if (paths.length === 0) return data;
  const gaps = paths.map((path, ordinal): Gap => {
    const rule = ruleFor(HARMLESS, path) ?? ruleFor(CHOSEN, path);
    return rule
      ? { path: matched(rule[0], path) ?? path, candidates: [rule[1]] }
      : { path, candidates: candidatesFor(ordinal) };
  });
  for (;;) {
    const open = gaps.filter(({ candidates }) => candidates.length > 0);
    const filled = open.reduce((sofar, { path, candidates }) => replaced(sofar, path, candidates[0]), data);
    const refused = new Set<Gap>();
    for (const issue of configSchema.safeParse(filled).error?.issues ?? []) {
      const gap = blamedFor(dotted(issue.path), open);
      if (!gap || refused.has(gap)) continue;
      refused.add(gap);
      const [tried, ...others] = gap.candidates;
      // A choice says what it would take.
      const options: unknown[] = (issue.code === 'custom' && tried === TEXT && issue.params?.enum) || [];
      gap.candidates = [...options.map(String), ...others];
    }
    if (refused.size === 0) return filled;
  }
}

/** An entry that is written bare is refused as the first of a list, and a list as a whole for an entry that it has twice. */
const blamedFor = (key: string, gaps: Gap[]) =>
  gaps.find(({ path }) => [dotted(path), dotted([...path, 0])].includes(key)) ??
  gaps.findLast(({ path }) => dotted(keyOf(path)) === key);

/** For an entry of a list, the list's own path. */
const keyOf = (path: Path) => (typeof path.at(-1) === 'number' ? path.slice(0, -1) : path);

function replaced(data: unknown, path: Path, value: StandIn): unknown {
  const [step, ...rest] = value === ABSENT ? keyOf(path) : path;
  if (step === undefined) return value;
  if (typeof data !== 'object' || data === null) return data;
  if (Array.isArray(data)) return data.with(Number(step), replaced(data[Number(step)], rest, value));
  const { [step]: old, ...others } = data as Record<PropertyKey, unknown>;
  const next = replaced(old, rest, value);
  return next === ABSENT ? others : { ...others, [step]: next };
}
