/**
 * Runs inside Wine, and does what a service manager does: it gives a program pipes and a console of its own, and sends
 * Ctrl-C to all that is on that console. Node cannot use a Unix pipe there, so the test reaches it through files in a folder.
 */
import { spawn } from 'node:child_process';
import { appendFileSync, existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

const [folder, script, ...args] = process.argv.slice(2);
const child = spawn(process.execPath, [script, ...args], { windowsHide: true });
for (const stream of ['stdout', 'stderr'])
  child[stream].on('data', (bytes) => appendFileSync(join(folder, stream), bytes));
child.on('close', (status) => process.exit(status ?? 1));

const watch = setInterval(() => {
  if (!existsSync(join(folder, 'ctrl-c'))) return;
  clearInterval(watch);
  const kernel = createRequire(script)('koffi').load('kernel32.dll');
  kernel.func('int FreeConsole()')();
  kernel.func('int AttachConsole(uint32_t)')(child.pid);
  // This process is on that console too now, and must ignore what it sends.
  kernel.func('int SetConsoleCtrlHandler(void *, int)')(null, 1);
  kernel.func('int GenerateConsoleCtrlEvent(uint32_t, uint32_t)')(0, 0);
  // The console would otherwise outlive the program, and keep its pipes open.
  kernel.func('int FreeConsole()')();
}, 100);
