import { prepare } from './setup.js';

prepare();
// npm runs scripts in the project's folder, but a relative path means the folder where the command was typed.
process.chdir(process.env.INIT_CWD ?? process.cwd());
const args = process.argv.slice(2);
const namesCommand = args[0] !== undefined && !args[0].startsWith('-');
if (!namesCommand) process.argv.splice(2, 0, args.some((arg) => /^(-c|--config)/.test(arg)) ? 'run' : 'demo');

// npm hands a SIGTERM to the shell that it ran us in, which dies without passing it on. Windows has no SIGTERM.
const shell = process.ppid;
if (process.platform !== 'win32')
  setInterval(() => process.ppid !== shell && process.kill(process.pid, 'SIGTERM'), 200).unref();

await import('../dist/cli/main.js');
