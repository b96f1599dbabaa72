#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError, Option } from 'commander';
import { causeOf, UsageError } from '../collector/errors.ts';
import { FORMATS } from '../collector/export/sheet.ts';

const manifest: { description: string; version: string } = createRequire(import.meta.url)('../../package.json');
const EXIT = { failed: 1, badUsage: 2 };

const program = new Command('tankwatch').description(manifest.description).version(manifest.version).exitOverride();

const withConfig = (name: string, description: string, parent = program) =>
  parent.command(name).description(description).requiredOption('-c, --config <file>', "the site's configuration");
const trace = () => new Option('--trace <bus>', 'log every frame on one bus');

const withSheet = (command: Command) =>
  command
    .addOption(new Option('--format <format>').choices(FORMATS))
    .option('-o, --output <file>', 'write a file, in the format that it is named for')
    .addOption(
      new Option('--locale <language>', "whose Excel a CSV file is for (default: the site's)").choices(['en', 'ru']),
    );
const collecting = (value: string, earlier: string[] = []) => [...earlier, value];
const TIMES = "such as 2026-12-01, '01.12.2026 08:00' or 24h";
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

withSheet(withConfig('export', 'print what is stored'))
  .addOption(
    new Option('--what <subject>', '(default: tanks if one is named, else readings)').choices([
      'readings',
      'tanks',
      'movements',
      'events',
      'health',
    ]),
  )
  .option('--tank <id>', 'only this tank; may be repeated', collecting)
  .option('--device <id>', 'only this device; may be repeated', collecting)
  .option('--quantity <name>', 'only this quantity; may be repeated', collecting)
  .option('--from <time>', `${TIMES} (default: the beginning)`)
  .option('--to <time>', 'the end, which is not included')
  .option('--step <time>', 'roll up by whole minutes, such as 1m, 1h or 1d (default: raw)')
  .action(async (options) => (await import('./export.ts')).exportHistory(options));

withSheet(withConfig('report', 'print the stock at an instant, or the balance of a period'))
  .option('--at <time>', `the stock then: ${TIMES} (default: now)`)
  .option('--shift <time>', 'the balance of the shift that holds this time')
  .option('--day <date>', 'the balance of a day')
  .option('--month <month>', 'the balance of a month, such as 2026-12')
  .option('--from <time>', 'the balance since then')
  .option('--to <time>', 'and until then')
  .action(async (options) => (await import('./report.ts')).report(options));

withConfig('calc', 'print the figures for a dip by hand')
  .argument('<tank>')
  .requiredOption('--level <mm>')
  .option('--water <mm>')
  .option('--temperature <°C>')
  .option('--density <kg/m3>')
  .option('--density-at <°C>', "the temperature at which that density holds (default: the product's)")
  .option('--air <°C>', 'for the shell correction')
  .option('--json', 'print JSON Lines, not a table')
  .action(async (tank, options) => (await import('./calc.ts')).calc(tank, options));

withConfig('enter', "enter a tank's level, water, temperature, density or air temperature")
  .argument('<tank>')
  .argument('<input>')
  .argument('<value>')
  .option('--at <°C>', 'the temperature at which a density holds')
  .option('--who <name>', 'the person to record, beside the system account')
  .action(async (tank, input, value, options) => (await import('./enter.ts')).enter(tank, input, value, options));

program
  .command('table')
  .description('print a calibration table as it is understood')
  .argument('<file>')
  .option('--json', 'print JSON, not a table')
  .option('--level-unit <unit>', 'mm, cm, dm or m, if the heading does not say')
  .option('--volume-unit <unit>', 'm3 or l, if the heading does not say')
  .option('--height <mm>', 'the reference height of a table by ullage')
  .option('--sheet <name>', 'of a workbook')
  .action(async (file, options) => (await import('./table.ts')).showTable(file, options));

withConfig('backup', 'copy the data folder, even while the collector runs')
  .argument('<folder>', 'a new folder')
  .action(async (folder, options) => (await import('./backup.ts')).backup(folder, options));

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

withSheet(onDevice('archive', 'print its archive'))
  .option('--from <time>', `${TIMES} (default: the beginning)`)
  .option('--file <file>', 'read an .arc file, not the device')
  .option('--write', 'allow the page write that GAMMA-8MA needs')
  .action(async (id, options) => (await import('./device-records.ts')).archive(id, options));

withSheet(onDevice('events', 'print and store its event log'))
  .option('--file <file>', 'read a downloaded log, not the device')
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
