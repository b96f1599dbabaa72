import { type Document, isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from 'yaml';
import { messageOf } from '../words/errors.ts';
import type { LocatedProblem, Path } from './problems.ts';

export interface UnsetVariable extends LocatedProblem {
  name: string;
}

export interface YamlSource {
  /** Mappings, lists and text. Undefined if the syntax is too broken to go on. */
  data: unknown;
  problems: (LocatedProblem | UnsetVariable)[];
  /** The line of a key or, if it is absent, of the nearest thing around it. */
  lineOf(path: Path): number;
}

/** `${NAME}` is not valid YAML inside `{ }`, so it is parsed in a disguise made of private-use characters. */
const VARIABLE = /\$\{([A-Za-z_]\w*)\}/g;
const DISGUISED = /\uE000(\w+)\uE001/g;
/** What is copied with an example from a page. Its line stays, so that the others keep their numbers. */
const FENCE = /^```\w*$/gm;
const MOST_ALIASES = 10_000;

const SYNTAX_HINTS: Record<string, string> = {
  BAD_DQ_ESCAPE: "a backslash inside double quotes; put a Windows path in 'single quotes'",
  TAB_AS_INDENT: 'YAML is indented with spaces, not tabs',
  DUPLICATE_KEY: 'this key is given twice',
};

/**
 * In `{ HH: 9,500 }` the comma ends the value, and 500 becomes a key. Put together again, the number is refused for what
 * it is. Returns the offsets of the keys that are gone.
 */
function rejoinNumbers(document: Document): Set<number | undefined> {
  const gone = new Set<number | undefined>();
  visit(document, {
    Map(_, map) {
      let last: unknown;
      map.items = map.items.filter(({ key, value }) => {
        const before = last;
        const isTail = isScalar(key) && value === null && /^\d/.test(String(key.value));
        if (isTail && isScalar(before) && /^[-+]?[\d,]+$/.test(String(before.value))) {
          before.value = `${before.value},${key.value}`;
          gone.add(key.range?.[0]);
          return false;
        }
        last = value;
        return true;
      });
    },
  });
  return gone;
}

export function parseYaml(text: string, environment: NodeJS.ProcessEnv): YamlSource {
  const lineCounter = new LineCounter();
  const document = parseDocument(text.replace(FENCE, '').replace(VARIABLE, '\uE000$1\uE001'), {
    schema: 'failsafe',
    merge: true,
    prettyErrors: false,
    lineCounter,
  });
  const lineAt = (offset = 0) => lineCounter.linePos(offset).line;
  const rejoined = rejoinNumbers(document);
  const errors = document.errors.filter(({ code, pos }) => code !== 'DUPLICATE_KEY' || !rejoined.has(pos[0]));
  const problems: YamlSource['problems'] = errors.map((error) => ({
    line: lineAt(error.pos[0]),
    path: [],
    message: SYNTAX_HINTS[error.code] ?? error.message,
  }));

  function lineOf(path: Path): number {
    let node: unknown = document.contents;
    let offset = document.contents?.range[0];
    for (const step of path) {
      if (isAlias(node)) node = node.resolve(document);
      const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && key.value === step) : undefined;
      const item = isSeq(node) && typeof step === 'number' ? node.items[step] : undefined;
      const marker = pair?.key ?? item;
      if (!isNode(marker)) break;
      offset = marker.range?.[0];
      node = pair ? pair.value : item;
    }
    return lineAt(offset);
  }

  function substitute(value: unknown, path: Path): unknown {
    if (typeof value === 'string') {
      return value.replace(DISGUISED, (_, name: string) => {
        if (!environment[name])
          problems.push({ line: lineOf(path), path, name, message: `the environment variable ${name} is not set` });
        return environment[name] || `\${${name}}`;
      });
    }
    if (Array.isArray(value)) return value.map((item, index) => substitute(item, [...path, index]));
    if (typeof value !== 'object' || value === null) return value;
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, substitute(item, [...path, key])]));
  }

  if (errors.some(({ code }) => code !== 'DUPLICATE_KEY')) return { data: undefined, problems, lineOf };
  // A key with nothing after it is the same as no key.
  visit(document, {
    Pair: (_, { value }) =>
      isScalar(value) && value.type === 'PLAIN' && /^(|~|null)$/.test(String(value.value)) ? visit.REMOVE : undefined,
  });
  try {
    return { data: substitute(document.toJS({ maxAliasCount: MOST_ALIASES }) || {}, []), problems, lineOf };
  } catch (error) {
    return { data: undefined, problems: [...problems, { line: 1, path: [], message: messageOf(error) }], lineOf };
  }
}
