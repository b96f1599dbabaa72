import { type Command, Option } from 'commander';
import { withConfig } from './options.ts';

export function declarePeopleCommands(program: Command): void {
  withConfig(program.command('notify').description('try the recipients'), 'test', 'send a test message now')
    .argument('[recipient]', '(default: all)')
    .action(async (id, options) => (await import('../notify.ts')).test(id, options));

  const user = program.command('user').description('say who may use the console and the API');
  const onUsers = (name: string, description: string) =>
    user
      .command(name)
      .description(description)
      .option('-c, --config <file>', "the site's configuration")
      .option('--data-dir <folder>', 'or its data folder');

  onUsers('add', 'add a user, with a password from the terminal or standard input')
    .argument('<name>')
    .addOption(new Option('--role <role>').choices(['viewer', 'operator']).default('viewer'))
    .option('--token', 'for a program: print an API token, and set no password')
    .option('--replace', 'replace the user of that name, ending its sessions')
    .action(async (name, options) => (await import('../user.ts')).add(name, options));

  onUsers('list', 'print the users').action(async (options) => (await import('../user.ts')).list(options));

  onUsers('remove', 'remove a user, at once')
    .argument('<name>')
    .action(async (name, options) => (await import('../user.ts')).remove(name, options));
}
