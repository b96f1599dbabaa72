import { type Command, Option } from 'commander';
import { LANGUAGES } from '../../collector/words/words.ts';
import { trace, withConfig } from './options.ts';

export function declareRunningCommands(program: Command): void {
  withConfig(program, 'run', 'collect until stopped; SIGHUP reloads the configuration')
    .option('--fallback', 'if the file is invalid or gone, run the last one that worked, with an alarm')
    .addOption(trace())
    .action(async (options) => (await import('../run.ts')).run(options));

  withConfig(program, 'reload', 'have the running collector reload its configuration, and report the outcome').action(
    async (options) => (await import('../reload.ts')).reload(options),
  );

  withConfig(program, 'stop', 'have the running collector stop in good order, and wait for that').action(
    async (options) => (await import('../stop.ts')).stop(options),
  );

  program
    .command('demo')
    .description('collect from a simulated farm')
    .option('--data-dir <folder>', 'keep the data here, not in a temporary folder')
    .option('--with <file>', 'take whole sections, such as http, redis, influx or recipients, from this file')
    .addOption(new Option('--language <language>', 'of its names, notes and alarms').choices(LANGUAGES).default('en'))
    .option('--no-history', 'start at once, without a month of history')
    .addOption(trace())
    .action(async (options) => (await import('../demo.ts')).demo(options));

  withConfig(program, 'worker', 'poll one remote bus on this host, for a hub on another')
    .requiredOption('--bus <id>')
    .option('--take-over', 'take the bus from the worker that has it')
    .action(async (options) => (await import('../worker.ts')).worker(options));

  withConfig(program, 'check', "validate the configuration, and report each line's planned load").action(
    async (options) => (await import('../check.ts')).check(options),
  );

  withConfig(program, 'read', 'poll every device once and print the readings; store nothing')
    .option('--json', 'print JSON Lines, not a table')
    .addOption(trace())
    .action(async (options) => (await import('../read.ts')).read(options));
}
