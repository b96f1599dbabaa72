import type { Gap } from '../../alarms/built-in.ts';
import { groupBy } from '../../platform/group-by.ts';
import { inEnglish, type Phrase, phrase } from '../../words/phrase.ts';
import type { Path } from '../problems.ts';

/** One cause, with all the places and tanks that share it. */
export interface Doubt {
  paths: Path[];
  tanks: string[];
  cause: Phrase;
  /** Set if it leaves tanks unguarded. */
  leaves?: { gap: Gap; tanks: string[] };
}

/** One setting that cannot be meant. */
export interface Finding {
  /** Findings of one topic are one cause. */
  topic: string;
  path: Path;
  tank?: string;
  /** As the file has it, such as `HH 95000`. */
  setting?: string;
  /** What it was held against. */
  bound?: number;
  gap?: Gap;
  /** Is given the settings and the bounds of the whole topic. */
  word(settings: Phrase, bounds: number[]): Phrase;
}

export const distinct = <Item>(items: (Item | undefined)[]) => [...new Set(items)].filter((item) => item !== undefined);

export const forTanks = (ids: string[]) => `for tank${ids.length > 1 ? 's' : ''} ${inEnglish(phrase('names', ids))}`;

export function doubtsFrom(findings: Finding[]): Doubt[] {
  return [...groupBy(findings, ({ topic }) => topic).values()].map((alike) => {
    const { word } = alike[0] as Finding;
    const unguarding = alike.filter(({ gap, tank }) => gap && tank);
    const gap = unguarding[0]?.gap;
    return {
      paths: alike.map(({ path }) => path),
      tanks: distinct(alike.map(({ tank }) => tank)),
      cause: word(
        phrase('names', distinct(alike.map(({ setting }) => setting))),
        distinct(alike.map(({ bound }) => bound)),
      ),
      leaves: gap && { gap, tanks: distinct(unguarding.map(({ tank }) => tank)) },
    };
  });
}
