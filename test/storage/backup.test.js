import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { backUp } from '../../collector/storage/backup.ts';
import { temporaryFolder } from '../support/files.js';

test.each(['copy', '..copy', 'buses/../copy'])('a backup into the data folder, as %s, is refused', (name) => {
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'history.db'), '');
  expect(() => backUp(folder, join(folder, name))).toThrow('outside the data folder');
});
