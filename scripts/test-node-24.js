/** Runs every test under Node 24, which comes from npm into `.tools`. Arguments go to vitest. */
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { root, step } from './setup.js';

/** The version in the Dockerfile. */
const VERSION = '24.17.0';

const name = `node-${process.platform}-${process.arch}`;
const folder = join(root, '.tools', `node-${VERSION}`);
const bin = join(folder, 'node_modules', name, 'bin');
if (!existsSync(bin))
  step('npm', ['install', '--prefix', folder, '--no-save', '--no-audit', '--no-fund', `${name}@${VERSION}`]);
// The tests start some hundreds of processes, which need not each compile the same code.
const env = { ...process.env, PATH: bin + delimiter + process.env.PATH, NODE_COMPILE_CACHE: join(folder, 'compiled') };
const { status } = spawnSync(join(bin, 'node'), ['scripts/test.js', '--all', ...process.argv.slice(2)], {
  cwd: root,
  stdio: 'inherit',
  env,
});
process.exit(status ?? 1);
