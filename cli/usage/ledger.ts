import type { Command } from 'commander';
import { COMMON_FIELDS, type Field, FORMS } from '../../collector/forms/fields.ts';
import type { FormKind } from '../../collector/ledger/entries.ts';
import { TIMES, withConfig, withSheet } from './options.ts';

const dashed = (field: string) => field.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);

export function declareLedgerCommands(program: Command): void {
  for (const [kind, { name = kind, summary, fields }] of Object.entries(FORMS)) {
    const command = withConfig(program, name, summary);
    const all = Object.entries<Field>({ ...fields, ...COMMON_FIELDS });
    for (const [field, { help, value, isArgument }] of all) {
      if (isArgument) command.argument(`<${field}>`, help);
      else command.option(`--${dashed(field)}${value ? ` <${value}>` : ''}`, help);
    }
    command.option('--who <name>', 'the person to record, beside the system account').action(async () => {
      const given = all.filter(([, { isArgument }]) => isArgument).map(([field], at) => [field, command.args[at]]);
      const options = { ...command.opts(), ...Object.fromEntries(given) };
      await (await import('../ledger.ts')).makeEntry(kind as FormKind, options);
    });
  }

  withSheet(withConfig(program, 'ledger', 'list what people have entered'))
    .option('--tank <id>', 'only for this tank')
    .option('--from <time>', `${TIMES} (default: the beginning)`)
    .option('--to <time>', 'the end, which is not included')
    .action(async (options) => (await import('../ledger.ts')).listEntries(options));

  withConfig(program, 'operations', "show each tank's state, and how far each plan has come")
    .option('--tank <id>', 'only for this tank')
    .option('--from <time>', `list the plans that began since then and have ended; ${TIMES}`)
    .option('--to <time>', 'the end, which is not included')
    .action(async (options) => (await import('../operations.ts')).showOperations(options));
}
