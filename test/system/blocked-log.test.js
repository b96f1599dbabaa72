import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { OutputQueue } from '../../collector/platform/output-queue.ts';
import { smallDisk } from '../support/full-disk.js';
import { freePort, lacks, Program, until } from '../support/processes.js';
import { hasEnded, heard, overfill, withPreload } from '../support/restarts.js';
import { oneTankSite } from '../support/site.js';
import { stalledDisk } from '../support/stalled-disk.js';
import { ROOT } from '../support/tankwatch.js';

const COMMAND = `exec '${process.execPath}' '${ROOT}dist/cli/main.js'`;
const [CTRL_S, CTRL_Q] = ['\x13', '\x11'];

async function tracedSite() {
  const port = await freePort();
  const site = await oneTankSite({ http: { listen: `127.0.0.1:${port}` } });
  site.config.buses[0].trace = true;
  site.get = (path) => fetch(`http://127.0.0.1:${port}${path}`);
  site.pid = () => until(async () => (await (await site.get('/healthz')).json()).pid);
  site.dropped = async () =>
    Number(/^tankwatch_log_dropped_lines_total (\d+)/m.exec(await (await site.get('/metrics')).text())[1]);
  site.command = `${COMMAND} run --config '${site.save()}'`;
  return site;
}

function launch(command, args, options) {
  const program = new Program(command, args, { stdio: 'pipe', ...options });
  onTestFinished(() => program.killGroup());
  return program;
}

/** `script` gives the command a pseudo-terminal, in a session of its own. */
async function onTerminal(site, command) {
  const terminal = launch('script', ['--quiet', '--return', '--flush', '--command', command, '/dev/null']);
  const pid = await site.pid();
  onTestFinished(() => hasEnded(pid) || process.kill(-pid, 'SIGKILL'));
  return Object.assign(terminal, { hub: pid, type: (keys) => terminal.child.stdin.write(keys) });
}

test('Ctrl-S stops neither alarms nor HTTP, loses no line, and does not keep SIGTERM from ending the hub', async () => {
  const site = await tracedSite();
  const terminal = await onTerminal(site, site.command);
  terminal.type(CTRL_S);
  await overfill(site);
  expect([await site.dropped(), terminal.stdout.includes('ALARM')]).toEqual([0, false]);
  terminal.type(CTRL_Q);
  await until(() => terminal.stdout.includes('ALARM t1-high'));
  terminal.type(CTRL_S);
  site.level = 5000;
  await heard(site, 't1-high', 'cleared');
  process.kill(terminal.hub, 'SIGTERM');
  expect(await terminal.ended).toBe(0);
});

test('a terminal that is closed stops nothing', async () => {
  const site = await tracedSite();
  const terminal = await onTerminal(site, site.command);
  await until(() => terminal.stdout.includes('storing in'));
  await terminal.signal('SIGKILL');
  await until(site.dropped);
  expect(await overfill(site)).toBeTruthy();
  process.kill(terminal.hub, 'SIGTERM');
  await until(() => hasEnded(terminal.hub));
});

test('the demo goes on under Ctrl-S', async () => {
  const site = await tracedSite();
  site.config = { http: site.config.http };
  const terminal = await onTerminal(site, `${COMMAND} demo --no-history --with '${site.save()}'`);
  terminal.type(CTRL_S);
  const polls = async () => (await (await site.get('/healthz')).json()).buses[0].devices[0].polls;
  // Its first summary is due after three seconds.
  const since = performance.now();
  await until(async () => (await polls()) > 0 && performance.now() - since > 5000);
  process.kill(terminal.hub, 'SIGTERM');
  expect(await terminal.ended).toBe(0);
});

test('behind a pipe that nobody reads, lines are dropped and counted, and the log then says how many', async () => {
  const site = await tracedSite();
  const chatter = `if (isWorker) setInterval(console.error, 20, 'x'.repeat(20_000));`;
  const collector = launch('sh', ['-c', site.command], withPreload(site, chatter));
  collector.child.stderr.pause();
  await until(site.dropped);
  await overfill(site);
  collector.child.stderr.resume();
  const told = () => [...collector.stderr.matchAll(/log: lines dropped while they could not be written: (\d+)/g)];
  await until(async () => told().reduce((sum, [, count]) => sum + Number(count), 0) >= (await site.dropped()));
  expect([await collector.signal('SIGTERM'), collector.stderr]).toEqual([0, expect.stringMatching(/hub: stopped\n$/)]);
});

test.skipIf(lacks('tmpfs', 'cc'))('a log file on a disk that fills, and then stalls, stops nothing', async () => {
  const [site, disk] = [await tracedSite(), smallDisk(1)];
  const [stalling, file] = [stalledDisk(disk.folder), join(disk.folder, 'log')];
  const collector = launch('sh', ['-c', `${site.command} 2>>'${file}'`], { env: stalling.env });
  await site.pid();
  disk.fill();
  await until(site.dropped);
  disk.free();
  await until(() => /^\S+ warn {2}log: lines dropped/m.test(readFileSync(file, 'utf8')));
  stalling.stall();
  await overfill(site);
  expect([await collector.signal('SIGTERM'), readFileSync(file, 'utf8').includes('ALARM t1-high')]).toEqual([0, false]);
});

test('the notice of dropped lines stands where they would have', async () => {
  let written = '';
  const queue = new OutputQueue(async (text) => {
    await setImmediate();
    written += text;
    return '';
  });
  for (let line = 0; line < 2000; line++) queue.add(`${line} ${'x'.repeat(999)}\n`);
  await until(() => !queue.isWriting);
  queue.add('later\n');
  await until(() => !queue.isWriting);
  const lines = written.trimEnd().split('\n');
  const kept = 2000 - queue.droppedLines;
  expect(lines.slice(0, -2).map((line) => Number.parseInt(line, 10))).toEqual([...Array(kept).keys()]);
  expect(lines.slice(-2)).toEqual([expect.stringMatching(`written: ${2000 - kept}$`), 'later']);
});
