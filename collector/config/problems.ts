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
