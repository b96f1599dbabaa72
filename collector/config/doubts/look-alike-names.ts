/** Finds the names that a person cannot tell apart, and a program does. */
import { groupBy } from '../../platform/group-by.ts';
import { foldLookAlikes } from '../../words/look-alikes.ts';
import { inEnglish, phrase } from '../../words/phrase.ts';
import type { Path, Warning } from '../problems.ts';
import type { Config } from '../schema.ts';
import { distinct } from './doubt.ts';

type Named = { name?: string; path: Path };

export function lookAlikeNames({ buses, tanks, groups, alarms, recipients }: Config): Warning[] {
  const idsIn = (entries: { id: string }[], ...list: Path) =>
    entries.map(({ id }, index): Named => ({ name: id, path: [...list, index, 'id'] }));
  const written = alarms.filter(({ limit }) => !limit);
  const ids = [
    idsIn(buses, 'buses'),
    buses.flatMap(({ devices }, bus) => idsIn(devices, 'buses', bus, 'devices')),
    [...idsIn(tanks, 'tanks'), ...idsIn(groups, 'groups')],
    idsIn(written, 'alarms'),
    idsIn(recipients, 'recipients'),
  ];
  const products = tanks.map(({ product }, index): Named => ({ name: product, path: ['tanks', index, 'product'] }));
  return [
    ...ids.flatMap((names) => alikeAmong(names, 'so one will be taken for the other')),
    ...alikeAmong(products, 'but are added up as different products'),
  ];
}

function alikeAmong(all: Named[], consequence: string): Warning[] {
  const families = [...groupBy(all, ({ name = '' }) => foldLookAlikes(name)).values()]
    .map((members) => ({ members, spellings: distinct(members.map(({ name }) => name)) }))
    .filter(({ spellings }) => spellings.length > 1);
  if (families.length === 0) return [];
  const listed = families.map(({ spellings }) => spellings.map((name) => shown(name, spellings)).join(' and '));
  return [
    {
      paths: families.flatMap(({ members, spellings }) =>
        members.filter(({ name }) => name !== spellings[0]).map(({ path }) => path),
      ),
      message: `${inEnglish(phrase('names', listed))} look alike, ${consequence}`,
    },
  ];
}

/** With the Cyrillic letters that another spelling lacks, as the eye cannot find them. */
function shown(name: string, spellings: string[]): string {
  const isOwn = (letter: string) => spellings.some((other) => !other.toLowerCase().includes(letter.toLowerCase()));
  const letters = distinct(name.match(/\p{Script=Cyrillic}/gu) ?? []).filter(isOwn);
  return letters.length > 0 ? `"${name}" (Cyrillic ${letters.join('')})` : `"${name}"`;
}
