import { type Command, Option } from 'commander';
import { MM_PER_UNIT } from '../../collector/tables/headings.ts';
import { TIMES, withConfig, withSheet } from './options.ts';

const READINGS = 'readings as export prints them, or a plain CSV of time, tank and level';

const withFileOptions = (command: Command) =>
  command
    .option('--timezone <zone>', "of the times that name no offset (default: the site's)")
    .addOption(new Option('--date-order <order>', 'of dates such as 01/12/2026').choices(['dmy', 'mdy']))
    .optionsGroup('For a plain CSV, where a column is a heading or a number from 1:')
    .option('--time-column <column>')
    .option('--date-column <column>', 'if the date is apart from the time of day')
    .option('--tank-column <column>')
    .option('--tank <id>', 'take only this tank, for which no column is then needed')
    .option('--level-column <column>')
    .addOption(new Option('--level-unit <unit>', 'if the heading does not say').choices(Object.keys(MM_PER_UNIT)))
    .option('--water-column <column>', "the water's level, in the level's unit")
    .option('--temperature-column <column>', 'in °C')
    .option('--density-column <column>', "in kg/m3, at the product's temperature");

export function declarePastCommands(program: Command): void {
  withFileOptions(withConfig(program, 'import', 'store past readings, with their figures and movements'))
    .argument('<file>', READINGS)
    .action(async (file, options) => (await import('../import.ts')).importFile(file, options));

  withFileOptions(
    withSheet(withConfig(program, 'replay', 'print the alarms and movements that this site makes of past readings'))
      .option('--from <time>', `without a file, the history since then: ${TIMES}`)
      .option('--to <time>', 'the end, which is not included'),
  )
    .argument('[file]', READINGS)
    .action(async (file, options) => (await import('../replay.ts')).replayReadings(file, options));

  withConfig(program, 'recalculate', "work out a tank's stored figures and movements again, and show the difference")
    .requiredOption('--tank <id>')
    .requiredOption('--from <time>', TIMES)
    .option('--to <time>', 'the end, which is not included (default: now)')
    .option('--density <kg/m3>', 'in place of the density that was entered for that period')
    .option('--density-at <°C>', 'the temperature at which that density holds')
    .option('--write', 'store the result')
    .option('--who <name>', 'the person to record, beside the system account')
    .action(async (options) => (await import('../recalculate.ts')).recalculate(options));
}
