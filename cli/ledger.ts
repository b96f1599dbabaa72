import { tanksAsFound } from '../collector/config/site-setup.ts';
import { periodOf } from '../collector/export/history-sheets.ts';
import { FORMS } from '../collector/forms/fields.ts';
import { NeedsConfirming, readForm } from '../collector/forms/read-form.ts';
import type { Situation, Typed } from '../collector/forms/situation.ts';
import { storedFigures } from '../collector/forms/stored-figures.ts';
import { decodeText, readUserFile } from '../collector/input/user-files.ts';
import { describe } from '../collector/ledger/describe.ts';
import { type FormKind, shortId, whenOf } from '../collector/ledger/entries.ts';
import type { OpenItem } from '../collector/ledger/handover.ts';
import { orNothing } from '../collector/platform/or-nothing.ts';
import { ledgerRows, readLedger } from '../collector/reports/ledger.ts';
import { dataFolder } from '../collector/storage/data-folder.ts';
import { appendEntered } from '../collector/storage/entered-file.ts';
import { HistoryReader } from '../collector/storage/history/reader.ts';
import { patienceOf } from '../collector/tanks/patience.ts';
import { Zone } from '../collector/time/zone.ts';
import { UsageError } from '../collector/words/errors.ts';
import { inEnglish } from '../collector/words/phrase.ts';
import { askCollector } from './ask-collector.ts';
import { print, table } from './output.ts';
import { formatOf, type SheetOptions, writeSheet } from './sheets.ts';
import { loadSite, type SiteOptions } from './site.ts';
import { whoIs } from './who.ts';

const COLUMNS = ['id', 'when', 'tank', 'kind', 'text', 'who', 'entered', 'replaced_by'];

export async function makeEntry(kind: FormKind, options: SiteOptions & Typed & { who?: string }): Promise<void> {
  const config = loadSite(options);
  const { dataDir, site, buses } = config;
  const tanks = tanksAsFound(config);
  // An entry must not wait for a history that is missing or damaged.
  const history = orNothing(() => new HistoryReader(dataFolder.history(dataDir)));
  const situation: Situation = {
    buses,
    tanks,
    ledger: readLedger(dataDir),
    now: Date.now(),
    zone: site.timezone,
    figuresAt: async (tank, time) =>
      orNothing(() => history && storedFigures(history, tank.id, time, patienceOf(config, tank))) ?? {},
    movements: async ({ id }, period) => history?.movements(period, id) ?? [],
    openItems: () => askCollector<OpenItem[]>(dataDir, 'openItems'),
  };
  const [typed, who] = [{ ...options, ...filesIn(kind, options) }, whoIs(options.who)];
  const entry = await readForm(kind, typed, who, situation).catch((error) => {
    if (!(error instanceof NeedsConfirming)) throw error;
    if (!FORMS[kind].onlyWarns) throw new UsageError(`${error.message}. If it is right, add --confirm`);
    process.stderr.write(`warning: this is unlikely: ${inEnglish(error.doubts)}\n`);
    return readForm(kind, { ...typed, confirm: true }, who, situation);
  });
  appendEntered(dataFolder.entered(dataDir), entry);
  await print(`${entry.tank || site.name || 'site'}: entered ${inEnglish(describe(entry))}\n`);
  process.stderr.write(`This is entry ${shortId(entry.id)}.\n`);
}

/** The text of each file that a field names. */
function filesIn(kind: FormKind, typed: Typed): Typed {
  const textOf = (file: string) => decodeText(readUserFile(file), file).text;
  const fields = Object.entries(FORMS[kind].fields).filter(([, { isFile }]) => isFile);
  return Object.fromEntries(fields.map(([field]) => [field, textOf(String(typed[field]))]));
}

export async function listEntries(
  options: SiteOptions & SheetOptions & { tank?: string; from?: string; to?: string },
): Promise<void> {
  const { dataDir, site } = loadSite(options);
  const zone = new Zone(site.timezone);
  const rows = ledgerRows(readLedger(dataDir), periodOf(options, zone), options.tank).map(
    ({ entry, text, replacedBy }) => {
      const { id, tank, kind, who, time } = entry;
      return {
        id,
        when: whenOf(entry),
        tank,
        kind,
        text: inEnglish(text),
        who,
        entered: time,
        replaced_by: replacedBy,
      };
    },
  );
  if (formatOf(options) || options.output)
    return writeSheet({ columns: COLUMNS, times: ['when', 'entered'], pages: [rows] }, options, site);
  const cells = rows.map(({ id, when, tank, text, who, replaced_by = '' }) => [
    shortId(id),
    zone.plain(when),
    tank,
    who,
    shortId(replaced_by),
    text,
  ]);
  await print(table(['id', 'when', 'tank', 'who', 'replaced by', 'entry'], cells));
}
