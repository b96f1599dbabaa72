import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const built = (file) => readFileSync(new URL(`../../dist/console/page/${file}`, import.meta.url), 'utf8');

test.each([
  ['luxon', 'console.js', 'Invalid DateTime', 'JS Foundation and other contributors'],
  ['uPlot', 'console.js', 'u-legend', 'Leon Sorokin'],
  ['the parser of the stream', 'chunk.js', 'invalid-retry', 'Espen Hovlandsdal'],
])('the licence of %s travels in the file that holds its code', (_, file, code, holder) => {
  expect(built(file)).toContain(code);
  expect(built(file)).toMatch(new RegExp(`Copyright .*${holder}[^]*?Permission is hereby granted`));
});
