/** A Windows PC, as far as Wine is one, with the packed product installed on it. */
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFailed, onTestFinished } from 'vitest';
import { until } from '../support/processes.js';
import { jsonLines, ROOT } from '../support/tankwatch.js';

const PROGRAM = String.raw`C:\Мои программы`;
const PATIENCE = 300_000;

export class WindowsPc {
  prefix = mkdtempSync(join(tmpdir(), 'tankwatch-wine-'));
  env = {
    PATH: process.env.PATH,
    HOME: this.prefix,
    LANG: 'C.UTF-8',
    WINEPREFIX: this.prefix,
    WINEDEBUG: '-all',
    // Wine would offer to download .NET and a browser, and add to the desktop's menus.
    WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe=',
  };

  setUp() {
    // Wine would otherwise shut down between two commands, and boot again.
    execFileSync('wineserver', ['--persistent'], { env: this.env, stdio: 'ignore' });
    // Node refuses anything older than Windows 10.
    execFileSync('wine', ['winecfg', '-v', 'win10'], { env: this.env, stdio: 'ignore' });
    mkdirSync(join(this.prefix, 'drive_d'));
    symlinkSync('../drive_d', join(this.prefix, 'dosdevices/d:'));
    const cwd = this.path(PROGRAM);
    mkdirSync(cwd);
    writeFileSync(join(cwd, 'package.json'), '{}');
    const npm = (...args) => execFileSync('npm', [...args, '--ignore-scripts'], { cwd, stdio: 'pipe' });
    npm('pack', ROOT);
    const packed = readdirSync(cwd).find((file) => file.endsWith('.tgz'));
    npm('install', packed, '--os=win32', '--cpu=x64', '--prefer-offline', '--no-audit', '--no-fund');
  }

  /** Ends all that runs on it. */
  remove() {
    for (const flag of ['--kill', '--wait']) spawnSync('wineserver', [flag], { env: this.env });
    rmSync(this.prefix, { recursive: true, force: true, maxRetries: 5 });
  }

  /** Where a file of drive C: or D: is for the test. */
  path(windowsPath) {
    return join(this.prefix, `drive_${windowsPath[0].toLowerCase()}`, ...windowsPath.slice(3).split('\\'));
  }

  plugIn(port, terminal) {
    const link = join(this.prefix, 'dosdevices', port.toLowerCase());
    rmSync(link, { force: true });
    symlinkSync(terminal, link);
  }

  start(...args) {
    const folder = mkdtempSync(join(this.prefix, 'run-'));
    const main = String.raw`${PROGRAM}\node_modules\tankwatch\dist\cli\main.js`;
    const command = [process.env.WINDOWS_NODE, `Z:${ROOT}test/windows/launcher.js`, `Z:${folder}`, main, ...args];
    for (const stream of ['stdout', 'stderr']) writeFileSync(join(folder, stream), '');
    const child = spawn('wine', command, { env: this.env, cwd: this.path('C:\\'), stdio: 'ignore', detached: true });
    const program = new WindowsProgram(folder, child);
    onTestFinished(() => program.pressCtrlC());
    onTestFailed(() => process.stderr.write(`tankwatch ${args.join(' ')}\n${program.stderr.slice(-6000)}`));
    return program;
  }

  /** Resolves with its output, if it succeeds. */
  async run(...args) {
    const program = this.start(...args);
    if ((await program.ended) !== 0) throw new Error(program.stderr);
    return program.stdout;
  }

  async exported(file, ...args) {
    return jsonLines(await this.run('export', '--config', file, ...args));
  }
}

class WindowsProgram {
  constructor(folder, child) {
    this.folder = folder;
    this.ended = once(child, 'exit').then(([status]) => status);
  }

  get stdout() {
    return readFileSync(join(this.folder, 'stdout'), 'utf8');
  }

  get stderr() {
    return readFileSync(join(this.folder, 'stderr'), 'utf8');
  }

  logged(pattern) {
    return until(() => pattern.exec(this.stderr), PATIENCE);
  }

  async get(path) {
    const [, url] = await this.logged(/health at (\S+)\/healthz/);
    return fetch(url + path);
  }

  /** Waits until every device has given this many readings, and returns how many each has. */
  polled(times) {
    return until(async () => {
      const { buses } = await (await this.get('/healthz')).json();
      const polls = buses.flatMap(({ devices }) => devices ?? []).map(({ id, polls }) => [id, polls]);
      const isEnough = buses.every(({ devices }) => devices?.length) && polls.every(([, count]) => count >= times);
      return isEnough && Object.fromEntries(polls);
    }, PATIENCE);
  }

  pressCtrlC() {
    writeFileSync(join(this.folder, 'ctrl-c'), '');
    return this.ended;
  }
}
