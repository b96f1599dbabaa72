import { prepare } from './setup.js';

prepare();
// npm runs scripts in the project's folder, but a relative path means the folder where the command was typed.
process.chdir(process.env.INIT_CWD ?? process.cwd());
const args = process.argv.slice(2);
const namesCommand = args[0] !== undefined && !args[0].startsWith('-');
if (!namesCommand) process.argv.splice(2, 0, args.some((arg) => /^(-c|--config)/.test(arg)) ? 'run' : 'demo');
await import('../dist/cli/main.js');
