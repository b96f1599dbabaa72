import type { z } from 'zod';
import { suggest } from '../input/suggest.ts';
import { UsageError } from '../words/errors.ts';

export type Path = readonly PropertyKey[];

export interface Problem {
  path: Path;
  message: string;
}

export interface LocatedProblem extends Problem {
  line: number;
}

/** One cause, in all the places that have it. */
export interface Warning {
  paths: Path[];
  message: string;
}

export class ConfigError extends UsageError {
  constructor(file: string, problems: LocatedProblem[]) {
    const lines = problems.toSorted((one, other) => one.line - other.line).map((problem) => describe(file, problem));
    super([...new Set(lines)].join('\n'));
  }
}

export function describe(file: string, { line, path, message }: LocatedProblem): string {
  const key = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`)).join('');
  return `${file}:${line}: ${key ? `${key.replace(/^\./, '')}: ` : ''}${message}`;
}

const MOST_LINES = 10;

/** It goes by the first of its places, and ends with the lines of the others. */
export function describeWarning(file: string, { paths, message }: Warning, lineOf: (path: Path) => number): string {
  const places = paths.map((path) => ({ path, line: lineOf(path) })).sort((one, other) => one.line - other.line);
  const [first = { path: [], line: 1 }] = places;
  const others = [...new Set(places.map(({ line }) => line))].slice(1);
  const more = others.length > MOST_LINES ? ` and ${others.length - MOST_LINES} more` : '';
  const also = ` (also on line${others.length > 1 ? 's' : ''} ${others.slice(0, MOST_LINES).join(', ')}${more})`;
  return describe(file, { ...first, message: others.length > 0 ? message + also : message });
}

const SHAPES: Record<string, string> = {
  string: 'a single value',
  array: 'a list',
  object: 'keys and values',
  record: 'keys and values',
};

/** Puts zod's findings in a user's words. The issues must have been made with `reportInput`. */
export function problemsFrom(issue: z.core.$ZodIssue): Problem[] {
  const { path } = issue;
  if (issue.code === 'unrecognized_keys') {
    // field.section lists the keys that it knows as the message.
    const known = issue.message.split(',');
    return issue.keys.map((key) => ({ path: [...path, key], message: `unknown key${suggest(key, known)}` }));
  }
  if (issue.code === 'invalid_type') {
    return [
      {
        path,
        message: issue.input === undefined ? 'is missing' : `expected ${SHAPES[issue.expected] ?? issue.expected}`,
      },
    ];
  }
  return [{ path, message: issue.message }];
}

/** The same, for values that came as command-line flags. */
export function flagProblems({ issues }: z.ZodError): UsageError {
  const flagOf = (path: Path) => String(path.at(-1)).replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  return new UsageError(
    issues
      .flatMap(problemsFrom)
      .map(({ path, message }) => `--${flagOf(path)}: ${message}`)
      .join('\n'),
  );
}
