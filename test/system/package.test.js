import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../support/files.js';
import { Program, until } from '../support/processes.js';
import { ROOT } from '../support/tankwatch.js';

const LONG = 300_000;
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

async function expectInstalledDemoToRun(source) {
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'package.json'), '{}');
  await succeed(folder, 'npm', 'install', source);
  const demo = launch(folder, 'node_modules/.bin/tankwatch', 'demo', '--no-history');
  await until(() => /^T12 .* 4500 /m.test(demo.stdout));
  const [, url] = /The console is at (\S+)/.exec(demo.stdout);
  for (const file of ['', 'app.js', 'api/reports/stock']) expect((await fetch(url + file)).status, file).toBe(200);
  expect(await demo.signal('SIGINT')).toBe(0);
}

test('npm start on a fresh clone runs the demo up to its first alarm, and its package runs elsewhere', {
  timeout: LONG,
}, async () => {
  const clone = freshClone();
  const demo = launch(clone, 'npm', 'start');
  await until(() => demo.stderr.includes('ALARM t1-high') && /^T1 .* t1-high$/m.test(demo.stdout), LONG);
  await demo.signal('SIGTERM');
  expect(demo.stderr).toContain('hub: stopped');
  await succeed(clone, 'npm', 'pack');
  await expectInstalledDemoToRun(
    join(
      clone,
      readdirSync(clone).find((file) => file.endsWith('.tgz')),
    ),
  );
});

test('an install from a git URL runs the demo', { timeout: LONG }, async () => {
  const clone = freshClone();
  await succeed(clone, 'git', 'init');
  await succeed(clone, 'git', 'add', '.');
  await succeed(clone, 'git', '-c', 'user.name=test', '-c', 'user.email=test@localhost', 'commit', '-m', 'Test');
  await expectInstalledDemoToRun(`git+file://${clone}`);
});
