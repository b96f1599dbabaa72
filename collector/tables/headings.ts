/** What the words above one column say about it, in Russian or English. */
import { unitStatedIn } from './unit-words.ts';

export const MM_PER_UNIT = { mm: 1, cm: 10, dm: 100, m: 1000, in: 25.4, ft: 304.8 };
/** The US gallon is 231 cubic inches, and the oil barrel 42 gallons. */
export const M3_PER_UNIT = { m3: 1, l: 0.001, kl: 1, gal: 0.003785411784, bbl: 0.158987294928 };
export type LevelUnit = keyof typeof MM_PER_UNIT;
export type VolumeUnit = keyof typeof M3_PER_UNIT;

export interface Heading {
  text: string;
  /** A `distance` is headed by a unit alone, so it may be a level or an ullage. `room` is the empty space's volume. */
  role: 'level' | 'ullage' | 'distance' | 'volume' | 'room' | 'other';
  /** Whether a word, and not just a unit, gives the role. */
  isNamed: boolean;
  /** One of the supported units, or as written if it is not. */
  unit?: string;
  /** A word that keeps the unit from being taken. */
  leftover?: string;
}

const LEVEL = /уров|взлив|высот|наполнен|налив|level|height|innage|sounding|depth|\bdip\b|^[hн](?!\p{L})/u;
const ULLAGE = /пустот|свободн|незаполн|недолив|ullage|outage/;
const VOLUME = /вместим|об[ъь][её]м|[её]мкост[ьи]|volume|capacity|\bvol\b|^v(?!\p{L})/u;
const NOUN = new RegExp([LEVEL, ULLAGE, VOLUME].map(({ source }) => source).join('|'), 'u');
/** These count only as the whole name, and with a unit. */
const ABBREVIATED = [
  ['level', /^(?:ур|выс|взл|lvl|lev|ht)$/],
  ['volume', /^(?:вмест|вм|об|cap)$/],
] as const;
/** Columns that mention a level or a volume without being one. */
const DERIVED =
  /коэф|приращ|разност|погрешн|поправ|пояс|номер|№|#|[δ∆]|coef|factor|increment|delta|diff|error|correction|\b(?:per|no|number|index)\b/;

export const isSupported = (unit = '') => Object.hasOwn(MM_PER_UNIT, unit) || Object.hasOwn(M3_PER_UNIT, unit);

/** The rows of a heading are set apart by line ends. */
export function readHeading(lines: string): Heading {
  const { rest, isRate, ...stated } = unitStatedIn(lines, NOUN);
  const other: Heading = { text: lines.replaceAll('\n', ' '), role: 'other', isNamed: false, ...stated };
  if (isRate || DERIVED.test(rest)) return other;
  const role = namedRole(rest) ?? (stated.unit ? ABBREVIATED.find(([, words]) => words.test(rest))?.[0] : undefined);
  if (role) return { ...other, role, isNamed: true };
  if (rest !== '' || stated.unit === undefined) return other;
  return { ...other, role: Object.hasOwn(MM_PER_UNIT, stated.unit) ? 'distance' : 'volume' };
}

function namedRole(words: string): Heading['role'] | undefined {
  if (ULLAGE.test(words)) return VOLUME.test(words) ? 'room' : 'ullage';
  const [level, volume] = [words.search(LEVEL), words.search(VOLUME)];
  if (level < 0) return volume < 0 ? undefined : 'volume';
  // The first noun rules: "объём наполнения" is a volume, and "уровень в ёмкости" a level.
  return volume >= 0 && volume < level ? 'volume' : 'level';
}
