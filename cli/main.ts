#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError, Option } from 'commander';
import { causeOf, UsageError } from '../collector/errors.ts';

const manifest: { description: string; version: string } = createRequire(import.meta.url)('../../package.json');
const EXIT = { failed: 1, badUsage: 2 };

const program = new Command('tankwatch').description(manifest.description).version(manifest.version).exitOverride();

const withConfig = (name: string, description: string) =>
  program.command(name).description(description).requiredOption('-c, --config <file>', "the site's configuration");
const trace = () => new Option('--trace <bus>', 'log every frame on one bus');

// Each command is loaded when it is called, so that none pays for the libraries of another.
withConfig('run', 'collect until stopped')
  .addOption(trace())
  .action(async (options) => (await import('./run.ts')).run(options));

program
  .command('demo')
  .description('collect from a simulated farm')
  .option('--data-dir <folder>', 'keep the data here, not in a temporary folder')
  .addOption(trace())
  .action(async (options) => (await import('./demo.ts')).demo(options));

withConfig('check', "validate the configuration, and report each line's planned load").action(async (options) =>
  (await import('./check.ts')).check(options),
);

withConfig('read', 'poll every device once and print the readings; store nothing')
  .option('--json', 'print JSON Lines, not a table')
  .addOption(trace())
  .action(async (options) => (await import('./read.ts')).read(options));

withConfig('export', 'print stored readings')
  .option('--from <time>', "ISO 8601, in the site's time zone unless it names another (default: the beginning)")
  .option('--to <time>', 'the end, which is not included (default: none)')
  .addOption(new Option('--format <format>').choices(['jsonl', 'csv']).default('jsonl'))
  .option('--health', "print the collector's own health series instead")
  .action(async (options) => (await import('./export.ts')).exportHistory(options));

// A reader such as `head` may stop listening; a closed or full log must not stop the collector.
process.stdout.on('error', () => {});
process.stderr.on('error', () => {});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT.badUsage;
  } else {
    process.stderr.write(`${error instanceof UsageError ? '' : 'tankwatch: '}${causeOf(error)}\n`);
    process.exitCode = error instanceof UsageError ? EXIT.badUsage : EXIT.failed;
  }
}
