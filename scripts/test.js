import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { installCommand, obtainTools } from './debian-tools.js';
import { prepare, root, say } from './setup.js';
import { obtainWindowsNode } from './windows-node.js';

prepare();
const missing = obtainTools();
const args = process.argv.slice(2);
/** The two searches that are short in the suite and long on demand, and the tests that run on demand alone. */
const ON_DEMAND = {
  '--windows': { file: 'test/windows/', env: args[0] === '--windows' && { WINDOWS_NODE: obtainWindowsNode() } },
  '--chaos': { file: 'test/system/chaos', env: { CHAOS_KILLS: args[1] ?? '200' } },
  '--mishaps': { file: 'test/system/mishaps', env: { MISHAP_ROUNDS: args[1] ?? '200' } },
};
/** The tests in these folders start hubs and browsers, and keep two cores busy for a quarter of an hour. */
const SLOW_FOLDERS = ['system', 'console', 'deployment'];
/** So of those, only these run unless the others are named, or `--all` is given. */
const ALWAYS =
  /^(system\/(foreign-server|past|publishing|releases|reload)|console\/(readings|sessions)|deployment\/layers)\./;
const LONG = SLOW_FOLDERS.flatMap((folder) =>
  readdirSync(join(root, 'test', folder)).map((file) => `${folder}/${file}`),
)
  .filter((file) => file.endsWith('.test.js') && !ALWAYS.test(file))
  .map((file) => `test/${file}`);
const chosen = args.length > 0 ? args.filter((arg) => arg !== '--all') : LONG.map((file) => `--exclude=${file}`);
const demanded = ON_DEMAND[args[0]];
const env = { ...process.env, MISSING_TOOLS: missing.join(), ...demanded?.env };
const vitest = ['node_modules/vitest/vitest.mjs', 'run', ...(demanded ? [demanded.file] : chosen)];
const { status } = spawnSync(process.execPath, vitest, { cwd: root, stdio: 'inherit', env });

if (args.length === 0) say(`"npm test -- --all" adds ${LONG.length} files of tests that start hubs and browsers`);
for (const tool of missing) {
  const tests = readdirSync(join(root, 'test'), { recursive: true }).filter((file) => file.endsWith('.test.js'));
  const users = tests.filter((file) =>
    new RegExp(`lacks\\([^)]*'${tool}'`).test(readFileSync(join(root, 'test', file), 'utf8')),
  );
  say(`${tool} is missing, so tests were skipped in ${users.map((file) => `test/${file}`).join(', ')}`);
}
if (missing.length > 0) say(`to run them: ${installCommand(missing)}`);
process.exit(missing.length > 0 && process.env.CI ? 1 : (status ?? 1));
