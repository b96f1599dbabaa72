#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError, Option } from 'commander';
import { causeOf, UsageError } from '../collector/errors.ts';

const manifest: { description: string; version: string } = createRequire(import.meta.url)('../../package.json');
const EXIT = { failed: 1, badUsage: 2 };

const program = new Command('tankwatch').description(manifest.description).version(manifest.version).exitOverride();

const withConfig = (name: string, description: string, parent = program) =>
  parent.command(name).description(description).requiredOption('-c, --config <file>', "the site's configuration");
const trace = () => new Option('--trace <bus>', 'log every frame on one bus');

const format = () => new Option('--format <format>').choices(['jsonl', 'csv']).default('jsonl');
const channel = () => new Option('--channel <number>', 'whose calibration table').argParser(Number).default(1);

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
  .addOption(format())
  .option('--health', "print the collector's own health series instead")
  .addOption(new Option('--events', "print the devices' events instead").conflicts('health'))
  .action(async (options) => (await import('./export.ts')).exportHistory(options));

program
  .command('scan')
  .description('find and identify devices by reads alone, and print their configuration')
  .option('--port <path>', 'a serial port')
  .option('--baud <list>', 'speeds to try, such as 9600,19200', '9600')
  .option('--parity <list>', 'parities to try, such as none,even,odd', 'none')
  .addOption(new Option('--protocol <name>').choices(['modbus', 'kontakt-1']).default('modbus'))
  .option('--tcp <host:port>', 'a gateway or converter')
  .option('--framing <name>', 'modbus-tcp (the default) or rtu')
  .option('-c, --config <file>', 'scan a configured bus, even while the collector runs')
  .option('--bus <id>', 'which one')
  .option('--addresses <list>', 'such as 1-16,80 (default: all)')
  .option('--timeout <time>', 'how long to wait at each address', '500ms')
  .action(async (options) => (await import('./scan.ts')).scan(options));

const device = program.command('device').description("read and change an instrument's settings and records");
const onDevice = (name: string, description: string) =>
  withConfig(name, description, device).argument('<device>').addOption(trace());

onDevice('show', 'print its identity and settings')
  .option('--json', 'print JSON Lines, not a table')
  .action(async (id, options) => (await import('./device-settings.ts')).show(id, options));

onDevice('backup', 'save its settings')
  .argument('[file]', 'a new file (default: standard output)')
  .action(async (id, file, options) => (await import('./device-settings.ts')).backup(id, file, options));

onDevice('diff', 'compare its settings with a backup; fail if they differ')
  .argument('<file>')
  .action(async (id, file, options) => (await import('./device-settings.ts')).diff(id, file, options));

onDevice('set', 'change one setting, or with "table FILE" its calibration table')
  .argument('<setting>')
  .argument('<value>')
  .option('--write', 'do it; without this, only show what would change')
  .option('--who <name>', 'the person to record, beside the system account')
  .addOption(channel())
  .action(async (id, name, value, options) => (await import('./device-set.ts')).set(id, name, value, options));

onDevice('table', 'print its calibration table as CSV')
  .addOption(channel())
  .action(async (id, options) => (await import('./device-records.ts')).table(id, options));

onDevice('archive', 'print its archive')
  .option('--from <time>', 'ISO 8601 (default: the beginning)')
  .option('--file <file>', 'read an .arc file, not the device')
  .option('--write', 'allow the page write that GAMMA-8MA needs')
  .addOption(format())
  .action(async (id, options) => (await import('./device-records.ts')).archive(id, options));

onDevice('events', 'print and store its event log')
  .option('--file <file>', 'read a downloaded log, not the device')
  .addOption(format())
  .action(async (id, options) => (await import('./device-records.ts')).events(id, options));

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
