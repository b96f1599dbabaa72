import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../support/files.js';
import { Program } from '../support/processes.js';
import { ROOT } from '../support/tankwatch.js';

const LAYERS = { '.': ['lib'], lib: ['top', 'left right', 'bottom'] };

test.each([
  ['lib/top/a.ts', "import { b } from '../bottom/b.ts';", ''],
  ['lib/bottom/a.ts', "import type { B } from '../top/b.ts';", 'bottom may not import top'],
  ['lib/left/deep/a.ts', "await import('../../right/b.ts');", 'left may not import right'],
  ['lib/bottom/a.ts', "export { b } from '../left/b.ts';", 'bottom may not import left'],
  ['lib/loose.ts', '', 'lib/loose.ts has no row'],
])('the layer check on %s with %s', async (file, source, complaint) => {
  const project = temporaryFolder();
  mkdirSync(dirname(join(project, file)), { recursive: true });
  writeFileSync(join(project, file), source);
  writeFileSync(join(project, 'layers.json'), JSON.stringify(LAYERS));
  expect(await new Program(process.execPath, [`${ROOT}scripts/check-layers.js`, project]).result()).toMatchObject({
    status: complaint ? 1 : 0,
    stderr: expect.stringContaining(complaint),
  });
});
