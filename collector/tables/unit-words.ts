/** Reads the unit in a heading. It is taken only when the whole of it is understood: "Mega Litres" are not litres. */

export interface StatedUnit {
  /** By its short name if it is known, and otherwise as written. Absent while there is a `leftover`. */
  unit?: string;
  /** A word next to the unit that may change its meaning. */
  leftover?: string;
  /** The heading without its units, in lower case. */
  rest: string;
  /** Two units make a rate, such as the capacity coefficient in дм³/мм. */
  isRate: boolean;
}

const word = (pattern: string, flags = 'u') => new RegExp(`(?<![\\p{L}\\d])(?:${pattern})(?![\\p{L}\\d])`, flags);
const cubic = (length: string) => `(?:${length}) ?(?:3|куб\\p{L}*|cubed)|(?:куб\\p{L}*|cu|cub|cubic) ?(?:${length})`;

// Russian typists mix the look-alike letters of the two alphabets.
const METRE = '[mм]|mtrs?|met(?:er|re)s?|метр\\p{L}*';
const MILLIMETRE = `[mм][mм]|mms|(?:milli|милли) ?(?:${METRE})`;
const CENTIMETRE = `[cс][mм]|cms|(?:centi|санти) ?(?:${METRE})`;
const DECIMETRE = `[dд][mм]|(?:deci|деци) ?(?:${METRE})`;
const INCH = 'inch(?:es)?|ins|дюйм\\p{L}*';
const FOOT = 'ft|feet|foot|фут\\p{L}*';
const LITRE = 'l|л|ltr?s?|lit|lit(?:er|re)s?|лит|литр\\p{L}*';
const american = (unit: string) => `(?:(?:us|амер\\p{L}*) ?)?(?:${unit})(?: (?:us|сша))?`;

/** In order: each match is struck out before the next is tried, so that "дм куб" is not also "дм". */
const UNITS = (
  [
    ['l', cubic(DECIMETRE)],
    ['cm3', cubic(CENTIMETRE)],
    ['ft3', cubic(FOOT)],
    ['in3', cubic(`in|${INCH}`)],
    ['m3', `${cubic(METRE)}|cbm|кубометр\\p{L}*`],
    ['kl', `(?:k|к|kilo|кило|thousands?(?: of)?|тыс\\p{L}*) ?(?:${LITRE})`],
    ['l', LITRE],
    ['gal', american('gals?|gallons?|гал|галл|галлон\\p{L}*')],
    ['bbl', american('bbls?|barrels?|барр|баррел\\p{L}*')],
    ['mm', MILLIMETRE],
    ['cm', CENTIMETRE],
    ['dm', DECIMETRE],
    ['m', METRE],
    ['in', INCH],
    ['ft', FOOT],
  ] as const
).map(([unit, pattern]) => ({ unit, pattern: word(pattern, 'gu') }));

/** Other units and multipliers. These must not pass for a heading without a unit, which an option would then fill in. */
const FOREIGN = new RegExp(
  `%|[×*]|(?<!\\d)(?:10+|00+)(?!\\d)|${
    word(
      '[mhdc]l|dal|kg|t|mt|tons?|tonnes?|lbs?|[xх]10+|tens|tenths?|hundred(?:th)?s?|thousand(?:th)?s?|millions?|' +
        '(?:mega|kilo|hecto|de[ck]a|deci|centi|milli)(?:lit\\p{L}+)?|imp|imperial|uk|british|' +
        '[мг]л|дал|дкл|кг|тн?|тонн\\p{L}*|тыс\\p{L}*|млн|дол[ия]|долях|половин\\p{L}*|четверт\\p{L}*|сот(?:ни|ен|нях|ых|ые)|десят\\p{L}*|' +
        '(?:мега|кило|гекто|дека|деци|санти|милли)(?:литр\\p{L}*)?|англ\\p{L}*|брит\\p{L}*|импер\\p{L}*',
    ).source
  }`,
  'u',
);

/** What may stand next to a unit and leave it as it is: the quantity, what it is of, and where it is measured from. */
const PLAIN = new RegExp(
  `^(?:${[
    'in|of|the|at|from|to|by|and|above|below|h|v|vol|ht|lvl|dips?|dipstick|stick|gauge[ds]?|readings?|measured',
    'levels?|heights?|innage|soundings?|depth|ullage|outage|volumes?|capacity|contents?|quantity|qty|value|units?',
    'tanks?|shell|bottom|top|datum|plate|reference|fill|filled|filling|liquid|product|fuel|oil|water|stock',
    'diesel|petrol|gasoline|kerosene|crude|lpg|hsd|total|gross|net|actual|observed|nominal|cumulative|calibrated',
    'calculated|corrected|usable|standard|table|chart|raw|avg|average|mean|probe|sensor|tov|gov|gsv|nsv',
    'в|во|на|от|до|по|при|и|над|н|нж|vж|ур|выс|вмест|об|нп|дт|рвс|ргс|дна|дно|ед|изм|газа|воды|суг',
    '(?:уров|взлив|высот|наполнен|заполнен|налив|пустот|свободн|незаполн|недолив|вместим|об[ъь][её]м|[её]мкост)\\p{L}*',
    '(?:резервуар|цистерн|бак|танк|жидкост|продукт|нефт|топлив|горюч|бензин|дизел|дизтоплив|керосин|мазут|масл)\\p{L}*',
    '(?:общ|полн|фактическ|номинальн|действительн|расч[её]тн|измерен|замер|показан|значен|отсч[её]т|днищ|точк)\\p{L}*',
    '(?:нараст|итог|суммарн|градуиров|калибров|таблиц|пространств|столб|метршток|рулетк|датчик|средн)\\p{L}*',
  ].join('|')})$`,
  'u',
);

const TEMPERATURE =
  /(?<![\p{L}\d])(?:[tт] ?= ?)?\+?\d{2}(?:[.,]\d+)? ?(?:[°º˚oо] ?|deg\.? ?|град\.? ?)?[cсf](?![\p{L}\d])/gu;
/** The name of a tank or a grade, such as РВС-1000, АИ-92, T1 and "tank 5". */
const NAME =
  /(?<![\p{L}\d])(?:(?:tank|резервуара?) \d+|(?![xх]\d|[mмlл]|[dдcс][mм]|ft|in)\p{L}{1,4}-\d+|[tтр]\d+)(?![\p{L}\d])/gu;
const STEP = /(?:через|шаг\p{L}*|every|step) \d+/gu;
const DOTTED = /(?<![\p{L}\d])(?:([cmdсмд])\. ?([mм])|(k)\. ?(l)|(u)\. ?(s))(?!\p{L})/gu;
/** A clause ends at a bracket, a line's end, a comma outside brackets, or a stroke after a word. */
const CLAUSE_END = /[()[\]\n]|[,;:](?![^(]*\))|(?<=\p{L}{2} ?)\//u;
const STRUCK = '§';

/** `noun` finds the word that names the quantity. */
export function unitStatedIn(heading: string, noun: RegExp): StatedUnit {
  const units = new Set<string>();
  const clauses = clausesOf(heading).map((clause) =>
    UNITS.reduce(
      (text, { unit, pattern }) =>
        text.replace(pattern, () => {
          units.add(unit);
          return STRUCK;
        }),
      clause,
    ),
  );
  // "Level in mm" is not in inches, but "Level (in)" is, whatever else the heading says.
  const inInches = clauses.findIndex((clause) => (units.size === 0 ? /(?:^| )in$/ : /^in$/).test(clause));
  if (inInches >= 0 && (units.size === 0 || /[,(] ?in\b/i.test(heading))) {
    units.add('in');
    clauses[inInches] = (clauses[inInches] as string).replace(/in$/, STRUCK);
  }
  const rest = clauses
    .join(' ')
    .replace(/(?:(?:^| )(?:in|в) )?§/g, ' ')
    .replace(/ +/g, ' ')
    .trim();
  if (units.size > 1) return { unit: [...units].join('/'), rest, isRate: true };
  const [unit] = units;
  const foreign = FOREIGN.exec(rest)?.[0];
  if (foreign) return { unit: unit ? `${foreign} ${unit}` : foreign, rest, isRate: false };
  const leftover = clauses.flatMap((clause) => wordsByUnit(clause, noun)).find((each) => !PLAIN.test(each));
  return leftover ? { leftover, rest, isRate: false } : { unit, rest, isRate: false };
}

/** The words of a clause that could be a part of its unit. */
function wordsByUnit(clause: string, noun: RegExp): string[] {
  const words = clause.split(' ');
  const unitAt = words.indexOf(STRUCK);
  if (unitAt < 0) return [];
  // What comes before the quantity's name, as in "Jet fuel volume", or after it in the genitive, says what it is of.
  const nounAt = words.slice(0, unitAt).findIndex((each) => noun.test(each));
  const before = words.slice(nounAt + 1, unitAt).filter((each) => nounAt < 0 || !/^[а-яё]{3,}[аяыи]$/.test(each));
  const after = words.slice(unitAt + 1).filter((each) => each !== STRUCK);
  const datumAt = after.findIndex((each) => /^(?:от|до|над|при|from|above|below|at)$/.test(each));
  return [...before, ...(datumAt < 0 ? after : after.slice(0, datumAt))];
}

function clausesOf(heading: string): string[] {
  return heading
    .replace(/(\p{Ll}{2})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .replace(/(?<=\p{L})-\s(?=\p{L})|(?<=\p{L})\^/gu, '') // a word broken over two rows, and m^3
    .replace(TEMPERATURE, ' ')
    .replace(STEP, ' ')
    .replace(NAME, ' name,')
    .replace(DOTTED, '$1$2$3$4$5$6')
    .replace(/(?<=куб\p{L}*\.?|cu\.?|cubic|kilo|us)\n|\n(?=куб|3)/gu, ' ')
    .split(CLAUSE_END)
    .map((clause) => clause.replace(/[^\p{L}\d¼-¾⅐-⅞№#%×*∆]+/gu, ' ').trim());
}
