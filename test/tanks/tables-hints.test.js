/** A person who knows what the table is does whatever each refusal says, and nothing else. */
import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { delimited, pairsOf, refusalOf, tableFile, workbookBytes } from '../support/table-files.js';

const HEIGHT = 1000;
const LEVELS = [10, 20, 30, 40, 50, 60];
const litresAt = (level) => 12 * level + level ** 2 / 10;
const TRUTH = LEVELS.map((level) => [10 * level, litresAt(level) / 1000]);

/** What may stand beside the level, in cm, and the volume, in litres, which are always the first two columns. */
const NEIGHBOURS = {
  nothing: () => [],
  'a coefficient': () => [['k', (level) => 12 + level / 5]],
  'another grade': ([, volume]) => [[volume, (level) => 20 * level]],
  'another tank': ([distance, volume], of) => [
    [distance, of],
    [volume, (level) => 20 * level],
  ],
};

function draftOf({ headings, isUllage, neighbour, sheets, options }) {
  const distanceOf = (level) => (isUllage ? HEIGHT / 10 - level : level);
  const others = NEIGHBOURS[neighbour](headings ?? [], distanceOf);
  return {
    isUllage,
    sheets,
    options: { ...options },
    header: headings && [...headings, ...others.map(([heading]) => heading)],
    rows: LEVELS.map((level) => [distanceOf(level), litresAt(level), ...others.map(([, of]) => of(level))]),
  };
}

function bytesOf({ header, rows, sheets }) {
  const page = (part) => (header ? [header, ...part] : part);
  return sheets ? workbookBytes({ A: page(rows.slice(0, 3)), B: page(rows.slice(3)) }) : delimited(page(rows), ';');
}

/** Where a hint offers two ways, `byOption` chooses. */
const HINTS = [
  [
    /head the columns "(\w+)" and "Volume"/,
    (draft, [, word], byOption) => {
      if (byOption) return Object.assign(draft.options, { levelColumn: 1, volumeColumn: 2 });
      draft.header = draft.rows[0].map((_, at) => [`${word}, cm`, 'Volume, l'][at] ?? draft.header?.[at] ?? '');
    },
  ],
  [/give every column a heading/, (draft) => (draft.header = draft.header.map((heading) => heading || 'other'))],
  [/set levelColumn (and volumeColumn )?to/, ({ options }) => (options.levelColumn = 1)],
  [/(set|and) volumeColumn to/, ({ options }) => (options.volumeColumn = 2)],
  [/set levelUnit/, ({ options }) => (options.levelUnit = 'cm')],
  [/set volumeUnit/, ({ options }) => (options.volumeUnit = 'l')],
  [/set height/, ({ options }) => (options.height = HEIGHT)],
  [/set sheet to one of "([^"]+)"/, ({ options }, [, first]) => (options.sheet = first)],
  [/remove (\w+)/, ({ options }, [, option]) => delete options[option]],
  [/rename the column "(\w+)"/, ({ header }, [, word]) => (header[0] = header[0].replace(/^\p{L}+/u, word))],
];

function follow(draft, file, byOption) {
  const heard = [];
  for (;;) {
    writeFileSync(file, bytesOf(draft));
    const message = refusalOf(file, draft.options);
    if (message === 'accepted') return { heard, pairs: pairsOf(file, draft.options) };
    if (heard.includes(message)) return { heard, stuckAt: message };
    heard.push(message);
    for (const [pattern, act] of HINTS) if (pattern.test(message)) act(draft, pattern.exec(message), byOption);
  }
}

const HEADINGS = [
  undefined,
  ['Level, cm', 'Volume, l'],
  ['Пустота, см', 'Объём, л'],
  ['Уровень', 'Вместимость'],
  ['cm', 'l'],
  ['Dip (gross-cm-ish)', 'Volume (std litres)'],
  ['Höhe', 'Inhalt'],
  ['Level, cm', 'Contents'],
];
const SLIPS = [{}, { height: HEIGHT }, { sheet: 'Z' }, { volumeColumn: 9 }, { levelColumn: 1 }];

test.each(Object.keys(NEIGHBOURS))(
  'beside %s, the hints lead to the right table, and none comes twice',
  (neighbour) => {
    const file = tableFile('');
    let followed = 0;
    const walk = (start, byOption = true) => {
      const { heard, pairs, stuckAt } = follow(draftOf({ neighbour, ...start }), file, byOption);
      expect(stuckAt ?? pairs, `${JSON.stringify(start)}\n${heard.join('\n')}`).toEqual(TRUTH);
      followed += heard.length;
      if (byOption && heard.some((message) => message.includes('head the columns'))) walk(start, false);
    };
    for (const headings of HEADINGS) {
      for (const isUllage of [false, true]) {
        for (const options of neighbour === 'nothing' ? SLIPS : [{}]) walk({ headings, isUllage, options });
      }
      if (neighbour.match(/nothing|tank/)) walk({ headings, sheets: true });
    }
    expect(followed).toBeGreaterThan(20);
  },
);

test('an option that contradicts the heading is to be removed', () => {
  const start = { headings: HEADINGS[1], neighbour: 'nothing', options: { levelUnit: 'in', volumeUnit: 'gal' } };
  expect(follow(draftOf(start), tableFile('')).pairs).toEqual(TRUTH);
});
