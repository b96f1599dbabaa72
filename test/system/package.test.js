import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../support/files.js';
import { Program, until } from '../support/processes.js';
import { ROOT } from '../support/tankwatch.js';

const LONG = 600_000;
const environment = {
  ...process.env,
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
};

function launch(folder, command, ...args) {
  const program = new Program(command, args, { cwd: folder, env: environment });
  onTestFinished(() => program.killGroup());
  return program;
}

async function succeed(...launchArguments) {
  const { status, stderr } = await launch(...launchArguments).result();
  expect(status, stderr).toBe(0);
}

/** The working tree's own files, with nothing installed or built. */
function freshClone() {
  const folder = temporaryFolder();
  const files = execFileSync('git', ['ls-files', '-coz', '--exclude-standard'], { cwd: ROOT, encoding: 'utf8' }).split(
    '\0',
  );
  for (const file of files.filter((name) => name && existsSync(ROOT + name))) cpSync(ROOT + file, join(folder, file));
  return folder;
}

async function expectDemoToRun(command) {
  const demo = launch(temporaryFolder(), command, 'demo', '--no-history');
  await until(() => /^T12 .* 4500 /m.test(demo.stdout), LONG);
  const [, url] = /The console is at (\S+)/.exec(demo.stdout);
  // On a busy machine, a report may first find the disk not answering.
  for (const file of ['', 'app.js', 'console.js', 'api/reports/stock'])
    await until(async () => (await fetch(url + file)).ok);
  expect(await demo.signal('SIGINT')).toBe(0);
}

async function installLocally(source) {
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'package.json'), '{}');
  await succeed(folder, 'npm', 'install', source);
  await expectDemoToRun(join(folder, 'node_modules/.bin/tankwatch'));
}

async function installGlobally(source) {
  const prefix = temporaryFolder();
  await succeed(prefix, 'npm', 'install', '--global', '--prefix', prefix, source);
  await expectDemoToRun(join(prefix, 'bin/tankwatch'));
}

async function startAndPack(clone) {
  const demo = launch(clone, 'npm', 'start', '--', '--no-history');
  await until(() => demo.stderr.includes('ALARM t1-high') && /^T1 .* t1-high$/m.test(demo.stdout), LONG);
  await demo.signal('SIGTERM');
  expect(demo.stderr).toContain('hub: stopped');
  await succeed(clone, 'npm', 'pack');
  return join(
    clone,
    readdirSync(clone).find((file) => file.endsWith('.tgz')),
  );
}

async function gitUrl() {
  const clone = freshClone();
  await succeed(clone, 'git', 'init');
  await succeed(clone, 'git', 'add', '.');
  await succeed(clone, 'git', '-c', 'user.name=test', '-c', 'user.email=test@localhost', 'commit', '-m', 'Test');
  return `git+file://${clone}`;
}

// They run side by side, as each spends much of its time waiting for npm or for the demo.
test('the demo runs from npm start on a fresh clone, from its package, and from a git URL, locally and globally', {
  timeout: LONG,
}, async () => {
  const url = gitUrl();
  const ways = {
    'npm start, and its package': startAndPack(freshClone()).then(installLocally),
    'a git URL': url.then(installLocally),
    'a git URL, globally': url.then(installGlobally),
  };
  await Promise.allSettled(Object.values(ways));
  for (const [way, outcome] of Object.entries(ways)) await expect.soft(outcome, way).resolves.toBeUndefined();
});
