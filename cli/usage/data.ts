import { type Command, Option } from 'commander';
import { STATISTICS, SUBJECTS } from '../../collector/export/sheet.ts';
import { CHANGES, PRIORITIES } from '../../collector/records/alarm-changes.ts';
import { TIMES, withConfig, withSheet } from './options.ts';

const collecting = (value: string, earlier: string[] = []) => [...earlier, value];
const readable = () =>
  new Option('--readable', 'headings with units, names and words in the language of --locale, as CSV or XLSX');

export function declareDataCommands(program: Command): void {
  withSheet(withConfig(program, 'export', 'print what is stored'))
    .addOption(new Option('--what <subject>', '(default: tanks if one is named, else readings)').choices(SUBJECTS))
    .option('--tank <id>', 'only this tank; may be repeated', collecting)
    .option('--device <id>', 'only this device; may be repeated', collecting)
    .option('--quantity <name>', 'only this quantity; may be repeated', collecting)
    .option('--from <time>', `${TIMES} (default: the beginning)`)
    .option('--to <time>', 'the end, which is not included')
    .option('--step <time>', 'roll up by whole minutes, such as 1m, 1h or 1d (default: raw)')
    .option('--wide', 'one column a series, which holds only its good values')
    .addOption(
      new Option('--statistic <name>', 'what a wide column holds for a step (default: mean)').choices(STATISTICS),
    )
    .option('--keep-uncertain', 'leave uncertain values in the wide columns too')
    .addOption(new Option('--priority <name>', 'only alarms of this priority').choices(PRIORITIES))
    .addOption(new Option('--change <name>', 'only this change of alarms').choices(CHANGES))
    .option('--text <words>', 'only alarms that hold these words, in the language of --locale')
    .addOption(readable())
    .action(async (options) => (await import('../export.ts')).exportHistory(options));

  withSheet(
    withConfig(
      program,
      'report',
      'print the stock at an instant, or the balance, ticket, leak tests or alarm load of a period',
    ),
  )
    .option('--alarms', 'the alarm load, not the balance (default: of the last 24 hours)')
    .addOption(new Option('--leaks', 'the results of the leak test (default: of the last 30 days)').conflicts('alarms'))
    .addOption(
      new Option('--ticket', "the ticket of a tank's movements in the period, or of the one nearest to --at").conflicts(
        ['alarms', 'leaks'],
      ),
    )
    .option('--tank <id>', 'only this tank; may be repeated', collecting)
    .option('--group <id>', "only this group's tanks; may be repeated", collecting)
    .option('--product <name>', 'only this product')
    .option('--at <time>', `the stock then: ${TIMES} (default: now)`)
    .option('--shift <time>', 'the balance of the shift that holds this time')
    .option('--day <date>', 'the balance of a day')
    .option('--month <month>', 'the balance of a month, such as 2026-12')
    .option('--from <time>', 'the balance since then')
    .option('--to <time>', 'and until then')
    .addOption(readable())
    .action(async (options) => (await import('../report.ts')).report(options));

  withConfig(program, 'calc', 'print the figures for a dip by hand')
    .argument('<tank>')
    .requiredOption('--level <mm>')
    .option('--water <mm>')
    .option('--temperature <°C>')
    .option('--density <kg/m3>')
    .option('--density-at <°C>', "the temperature at which that density holds (default: the product's)")
    .option('--air <°C>', 'for the shell correction')
    .option('--sediment <per cent>', "sediment and water, by mass (default: the site file's)")
    .option('--when <time>', 'when the dip was taken, which chooses among tables with dates (default: now)')
    .option('--json', 'print JSON Lines, not a table')
    .action(async (tank, options) => (await import('../calc.ts')).calc(tank, options));

  program
    .command('table')
    .description('print a calibration table as it is understood')
    .argument('<file>')
    .option('--json', 'print JSON, not a table')
    .option('--level-unit <unit>', 'mm, cm, dm, m, in or ft, if the heading does not say')
    .option('--volume-unit <unit>', 'm3, l, kl, gal (US) or bbl, if the heading does not say')
    .option('--level-column <number>', 'counted from 1, if the headings do not say')
    .option('--volume-column <number>', 'counted from 1, if the headings do not say')
    .option('--height <mm>', 'the reference height of a table by ullage')
    .option('--sheet <name>', 'of a workbook, or FIRST:LAST for a table over several')
    .option('--svg <file>', 'also draw the curve, in this file')
    .action(async (file, options) => (await import('../table.ts')).showTable(file, options));

  withConfig(program, 'resend', 'send a part of the history to InfluxDB again')
    .requiredOption('--from <time>', TIMES)
    .option('--to <time>', 'the end, which is not included')
    .action(async (options) => (await import('../resend.ts')).resend(options));

  withConfig(program, 'backup', 'copy the data folder, even while the collector runs')
    .argument('<folder>', 'a new folder')
    .action(async (folder, options) => (await import('../backup.ts')).backup(folder, options));
}
