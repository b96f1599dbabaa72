/** The options that several commands share. */
import { type Command, Option } from 'commander';
import { FORMATS } from '../../collector/export/sheet.ts';

export const TIMES = "such as 2026-12-01, '01.12.2026 08:00' or 24h";

export const withConfig = (parent: Command, name: string, description: string) =>
  parent.command(name).description(description).requiredOption('-c, --config <file>', "the site's configuration");

export const trace = () => new Option('--trace <bus>', 'log every frame on one bus');

export const withSheet = (command: Command) =>
  command
    .addOption(new Option('--format <format>').choices(FORMATS))
    .option('-o, --output <file>', 'write a file, in the format that it is named for')
    .addOption(
      new Option('--locale <language>', "whose Excel a CSV file is for (default: the site's)").choices(['en', 'ru']),
    );
