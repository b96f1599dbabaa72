#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { MANIFEST } from '../collector/platform/manifest.ts';
import { EXIT, reportFailure } from './exit-status.ts';
import { declareDataCommands } from './usage/data.ts';
import { declareInstrumentCommands } from './usage/instruments.ts';
import { declareLedgerCommands } from './usage/ledger.ts';
import { declarePastCommands } from './usage/past.ts';
import { declarePeopleCommands } from './usage/people.ts';
import { declareRunningCommands } from './usage/running.ts';

const program = new Command('tankwatch').description(MANIFEST.description).version(MANIFEST.version).exitOverride();

// Each command is loaded when it is called, so that none pays for the libraries of another.
declareRunningCommands(program);
declareDataCommands(program);
declareLedgerCommands(program);
declarePastCommands(program);
declarePeopleCommands(program);
declareInstrumentCommands(program);

// A reader such as `head` may stop listening; a closed or full log must not stop the collector.
process.stdout.on('error', () => {});
process.stderr.on('error', () => {});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT.badUsage;
  } else {
    process.exitCode = reportFailure(error);
  }
}
