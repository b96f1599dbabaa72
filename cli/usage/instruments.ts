import { type Command, Option } from 'commander';
import { TIMES, trace, withConfig, withSheet } from './options.ts';

const channel = () => new Option('--channel <number>', 'whose calibration table').argParser(Number).default(1);

export function declareInstrumentCommands(program: Command): void {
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
    .action(async (options) => (await import('../scan.ts')).scan(options));

  const device = program.command('device').description("read and change an instrument's settings and records");
  const onDevice = (name: string, description: string) =>
    withConfig(device, name, description).argument('<device>').addOption(trace());

  onDevice('show', 'print its identity and settings')
    .option('--json', 'print JSON Lines, not a table')
    .action(async (id, options) => (await import('../device-settings.ts')).show(id, options));

  onDevice('backup', 'save its settings')
    .argument('[file]', 'a new file (default: standard output)')
    .action(async (id, file, options) => (await import('../device-settings.ts')).backup(id, file, options));

  onDevice('diff', 'compare its settings with a backup; fail if they differ')
    .argument('<file>')
    .action(async (id, file, options) => (await import('../device-settings.ts')).diff(id, file, options));

  onDevice('set', 'change one setting, or with "table FILE" its calibration table')
    .argument('<setting>')
    .argument('<value>')
    .option('--write', 'do it; without this, only show what would change')
    .option('--who <name>', 'the person to record, beside the system account')
    .addOption(channel())
    .action(async (id, name, value, options) => (await import('../device-set.ts')).set(id, name, value, options));

  onDevice('table', 'print its calibration table as CSV')
    .addOption(channel())
    .action(async (id, options) => (await import('../device-records.ts')).table(id, options));

  withSheet(onDevice('archive', 'print its archive'))
    .option('--from <time>', `${TIMES} (default: the beginning)`)
    .option('--file <file>', 'read an .arc file, not the device')
    .option('--write', 'allow the page write that GAMMA-8MA needs')
    .action(async (id, options) => (await import('../device-records.ts')).archive(id, options));

  withSheet(onDevice('events', 'print and store its event log'))
    .option('--file <file>', 'read a downloaded log, not the device')
    .action(async (id, options) => (await import('../device-records.ts')).events(id, options));
}
