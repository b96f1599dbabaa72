/** What the words above one column say about it, in Russian or English. */

export const MM_PER_UNIT = { mm: 1, cm: 10, dm: 100, m: 1000 };
export const M3_PER_UNIT = { m3: 1, l: 0.001 };
export type LevelUnit = keyof typeof MM_PER_UNIT;
export type VolumeUnit = keyof typeof M3_PER_UNIT;

export interface Heading {
  text: string;
  /** A `distance` is headed by a unit alone, so it may be a level or an ullage. */
  role: 'level' | 'ullage' | 'distance' | 'volume' | 'other';
  /** Whether a word, and not just a unit, gives the role. */
  isNamed: boolean;
  /** One of the supported units, or as written if it is not. */
  unit?: string;
}

const word = (pattern: string) => new RegExp(`(?<![\\p{L}\\d])(?:${pattern})(?![\\p{L}\\d])`, 'gu');
const cubic = (length: string) => word(`(?:${length}) ?(?:3|куб\\p{L}*)|(?:куб\\p{L}*|cu|cubic) ?(?:${length})`);

// Russian typists mix the look-alike letters of the two alphabets.
const MILLIMETRE = '[mм][mм]|millimet\\p{L}+|миллиметр\\p{L}*';
const CENTIMETRE = '[cс][mм]|centimet\\p{L}+|сантиметр\\p{L}*';
const DECIMETRE = '[dд][mм]|decimet\\p{L}+|дециметр\\p{L}*';
const METRE = '[mм]|met(?:er|re)s?|метр\\p{L}*';

/** In order: each match is struck out before the next is tried, so that "дм куб" is not also "дм". */
const UNITS: [unit: string, pattern: RegExp][] = [
  ['l', cubic(DECIMETRE)],
  ['cm3', cubic(CENTIMETRE)],
  ['m3', cubic(METRE)],
  ['m3', word('cbm|кубометр\\p{L}*')],
  ['l', word('l|л|ltrs?|lit(?:er|re)s?|литр\\p{L}*')],
  ['mm', word(MILLIMETRE)],
  ['cm', word(CENTIMETRE)],
  ['dm', word(DECIMETRE)],
  ['m', word(METRE)],
];
/** These must not pass for a heading without a unit, which an option would then fill in. */
const UNSUPPORTED_UNIT = new RegExp(
  `%|[×*]|(?<!\\d)10+(?!\\d)|(?<!\\p{L})in$|${
    word(
      'inch(?:es)?|ft3?|feet|foot|(?:us)?gal\\p{L}*|bbls?|barrels?|[mkh]l|kg|t|tons?|tonnes?|thousands?|x10+|' +
        'дюйм\\p{L}*|фут\\p{L}*|гал\\p{L}*|барр\\p{L}*|[мкг]л|дал|кг|тн?|тонн\\p{L}*|тыс\\p{L}*',
    ).source
  }`,
  'u',
);

const LEVEL = /уров|взлив|высот|наполнен|налив|level|height|innage|sounding|depth|\bdip\b|^[hн](?!\p{L})/u;
const ULLAGE = /пустот|свободн|незаполн|недолив|ullage|outage/;
const VOLUME = /вместим|об[ъь][её]м|[её]мкост[ьи]|volume|capacity|\bvol\b|^v(?!\p{L})/u;
/** Columns that mention a level or a volume without being one. */
const DERIVED =
  /коэф|приращ|разност|погрешн|поправ|пояс|номер|№|#|[δ∆]|coef|factor|increment|delta|diff|error|correction|\b(?:per|no|number|index)\b/;

export function readHeading(text: string): Heading {
  const words = wordsOf(text);
  const { units, rest } = takeUnits(words);
  const [unit] = units;
  const other: Heading = { text, role: 'other', isNamed: false };
  // Two units make a rate, such as the capacity coefficient in дм³/мм.
  if (DERIVED.test(words) || units.length > 1) return other;

  const role = namedRole(rest);
  if (role) return { text, role, isNamed: true, unit: UNSUPPORTED_UNIT.exec(rest)?.[0] ?? unit };
  if (rest !== '' || unit === undefined) return other;
  return { text, role: unit in MM_PER_UNIT ? 'distance' : 'volume', isNamed: false, unit };
}

function wordsOf(text: string): string {
  return text
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .replace(/(?<=\p{L})- (?=\p{L})|\^/gu, '') // a word broken over two rows, and m^3
    .replace(/[^\p{L}\d№#%×*∆]+/gu, ' ')
    .trim();
}

function takeUnits(words: string): { units: string[]; rest: string } {
  const units = new Set<string>();
  let rest = words;
  for (const [unit, pattern] of UNITS) {
    const without = rest.replace(pattern, ' ');
    if (without !== rest) units.add(unit);
    rest = without;
  }
  // "Level in mm" is not in inches.
  return { units: [...units], rest: (units.size > 0 ? rest.replace(/\bin\b/, '') : rest).trim() };
}

function namedRole(words: string): 'level' | 'ullage' | 'volume' | undefined {
  // The volume of the empty space is not the tank's contents.
  if (ULLAGE.test(words)) return VOLUME.test(words) ? undefined : 'ullage';
  const [level, volume] = [words.search(LEVEL), words.search(VOLUME)];
  if (level < 0) return volume < 0 ? undefined : 'volume';
  // The first noun rules: "объём наполнения" is a volume, and "уровень в ёмкости" a level.
  return volume >= 0 && volume < level ? 'volume' : 'level';
}
