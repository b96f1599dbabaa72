import { hash } from 'node:crypto';
import { z } from 'zod';
import { periodOf } from '../../collector/export/history-sheets.ts';
import { COMMON_FIELDS, type Field, FORMS } from '../../collector/forms/fields.ts';
import { NeedsConfirming, readForm } from '../../collector/forms/read-form.ts';
import type { Situation, Typed } from '../../collector/forms/situation.ts';
import { knownFigures } from '../../collector/forms/stored-figures.ts';
import { decodeText } from '../../collector/input/user-files.ts';
import type { Entry, FormKind } from '../../collector/ledger/entries.ts';
import { oneAtATime } from '../../collector/platform/one-at-a-time.ts';
import { ledgerRows } from '../../collector/reports/ledger.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import { smallFiles } from '../../collector/storage/small-files.ts';
import { ENTERED_RANGES } from '../../collector/tanks/entered.ts';
import { patienceOf } from '../../collector/tanks/patience.ts';
import { SECOND } from '../../collector/time/duration.ts';
import { waitAtMost } from '../../collector/time/system-clock.ts';
import { Zone } from '../../collector/time/zone.ts';
import { causeOf } from '../../collector/words/errors.ts';
import { phrase } from '../../collector/words/phrase.ts';
import { Refusal } from '../refusal.ts';
import type { Site } from '../site-status.ts';
import { askHistory } from './history-queries.ts';
import { entryOf, entryView } from './ledger-views.ts';
import { route, typedTime } from './route.ts';

const DISK_PATIENCE = 5 * SECOND;
const typedNumber = z.union([z.number(), z.string().trim().max(20)]).transform(String);

const requestKey = z
  .string()
  .max(100)
  .optional()
  .describe('Any unique text. A request that is sent again with the same one makes no second entry');

/** Gives the same for the same request, so a reply that was lost is safe to ask for again. A changed field is a new entry. */
function idFor(key: string, kind: FormKind, who: string, { confirm: _, ...typed }: Typed): string {
  const hex = hash('sha256', JSON.stringify([key, kind, who, typed]));
  return hex.replace(/^(.{8})(.{4})(.{4})(.{4})(.{12}).*/, '$1-$2-$3-$4-$5');
}

/** A file's text, or its bytes in any encoding that the command takes. */
const fileText = z
  .union([z.string(), z.strictObject({ base64: z.base64() })])
  .transform((given) => (typeof given === 'string' ? given : decodeText(Buffer.from(given.base64, 'base64'), '').text));

function schemaOf({ help, value, isArgument, isFile }: Field) {
  const text = isFile ? fileText : z.union([z.number(), z.string()]).transform(String);
  if (isArgument) return text.describe(help);
  return (value ? text : z.boolean().transform((flag) => flag || undefined)).optional().describe(help);
}

export function ledgerRoutes() {
  // Each entry is checked against all that came before it.
  const inTurn = oneAtATime();
  const submit = (site: Site, kind: FormKind, { key, ...typed }: Typed, who = '') =>
    inTurn(async () => {
      const id = typeof key === 'string' && key ? idFor(key, kind, who, typed) : undefined;
      const earlier = id && site.ledger.byId(id);
      if (earlier) return entryOf(earlier, site.ledger);
      const read = await readForm(kind, typed, who, situationOf(site)).catch((error) => {
        throw error instanceof NeedsConfirming ? new Refusal(409, error.phrase) : error;
      });
      const entry = { ...read, id: id ?? read.id };
      await store(dataFolder.entered(site.config.dataDir), entry);
      await waitAtMost(DISK_PATIENCE, site.rereadLedger());
      return entryOf(entry, site.ledger);
    });
  return [
    route({
      method: 'GET',
      path: '/api/ledger',
      summary: 'What people have entered, oldest first',
      needs: 'viewer',
      query: z.object({
        tank: z.string().optional(),
        from: typedTime('The start, by default 30 days ago'),
        to: typedTime('The end'),
        last: z
          .string()
          .regex(/^[1-9]\d{0,5}$/, 'expected a count')
          .optional()
          .describe('Only this many of the latest, however old'),
      }),
      reply: z.array(entryView),
      answer({ site, query: { tank, last = 0, from = last ? undefined : '30d', to } }) {
        const period = periodOf({ from, to }, new Zone(site.config.site.timezone));
        const rows = ledgerRows(site.ledger, period, tank).slice(-Number(last));
        return rows.map(({ entry }) => entryOf(entry, site.ledger));
      },
    }),
    ...Object.entries(FORMS).map(([kind, { summary, fields }]) =>
      route({
        method: 'POST',
        path: `/api/ledger/${kind}`,
        summary: `${summary.replace(/^./, (first) => first.toUpperCase())}. An unlikely entry gets 409 until it is confirmed`,
        needs: 'operator',
        body: z.strictObject({
          ...Object.fromEntries(
            Object.entries({ ...fields, ...COMMON_FIELDS }).map(([name, field]) => [name, schemaOf(field)]),
          ),
          key: requestKey,
        }),
        reply: entryView,
        answer: ({ site, caller, body }) => submit(site, kind as FormKind, body, caller?.name),
      }),
    ),
    route({
      method: 'POST',
      path: '/api/entered',
      summary: 'Enter a value for a tank, such as a laboratory density, however unlikely',
      needs: 'operator',
      body: z.strictObject({
        tank: z.string().max(64),
        input: z.enum(Object.keys(ENTERED_RANGES)),
        value: typedNumber,
        at: typedNumber.optional().describe('For a density, the temperature at which it holds'),
      }),
      reply: z.object({ text: z.string() }),
      async answer({ site, caller, body }) {
        const { text } = await submit(site, 'value', { ...body, confirm: true }, caller?.name);
        return { text };
      },
    }),
  ];
}

function situationOf(site: Site): Situation {
  const { config, tanks, ledger } = site;
  const [now, history] = [Date.now(), dataFolder.history(config.dataDir)];
  return {
    buses: config.buses,
    tanks,
    ledger,
    now,
    zone: config.site.timezone,
    // An entry must not wait for a history that is damaged.
    figuresAt: async (tank, time) =>
      time === now
        ? knownFigures(site.status().figures.get(tank.id) ?? [])
        : askHistory('figuresAt', history, tank.id, time, patienceOf(config, tank)).catch(() => ({})),
    movements: ({ id }, period) => askHistory('movements', history, period, id),
    openItems: async () => site.openItems(),
  };
}

/** Resolves once it is on disk. Nothing is queued behind a call that has already waited too long. */
async function store(file: string, entry: Entry): Promise<void> {
  const append = () =>
    smallFiles.call('appendEntered', file, entry).then(
      () => true,
      (error) => Promise.reject(new Refusal(503, phrase('entry_not_stored', causeOf(error)))),
    );
  const isStored = smallFiles.waitingFor < DISK_PATIENCE && (await waitAtMost(DISK_PATIENCE, append()));
  if (!isStored) throw new Refusal(503, phrase('entry_disk_stalled'));
}
