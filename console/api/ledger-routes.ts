import { z } from 'zod';
import { periodOf } from '../../collector/export/history-sheets.ts';
import { COMMON_FIELDS, type Field, FORMS } from '../../collector/forms/fields.ts';
import { NeedsConfirming, readForm } from '../../collector/forms/read-form.ts';
import type { KnownFigures, Situation, Typed } from '../../collector/forms/situation.ts';
import { describe } from '../../collector/ledger/describe.ts';
import { type Entry, type FormKind, whenOf } from '../../collector/ledger/entries.ts';
import { oneAtATime } from '../../collector/platform/one-at-a-time.ts';
import type { TankFigure } from '../../collector/records/figures.ts';
import { ledgerRows } from '../../collector/reports/ledger.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import { smallFiles } from '../../collector/storage/small-files.ts';
import { patienceOf } from '../../collector/tanks/patience.ts';
import { isStandIn } from '../../collector/tanks/stand-ins.ts';
import { INPUT_QUANTITIES } from '../../collector/tanks/tank-inputs.ts';
import { SECOND } from '../../collector/time/duration.ts';
import { iso } from '../../collector/time/iso-time.ts';
import { waitAtMost } from '../../collector/time/system-clock.ts';
import { Zone } from '../../collector/time/zone.ts';
import { causeOf } from '../../collector/words/errors.ts';
import { inEnglish, phrase } from '../../collector/words/phrase.ts';
import { Refusal } from '../refusal.ts';
import type { Site } from '../site-status.ts';
import { askHistory } from './history-queries.ts';
import { route, typedTime } from './route.ts';
import { coded } from './views.ts';

const DISK_PATIENCE = 5 * SECOND;
const typedNumber = z.union([z.number(), z.string().trim().max(20)]).transform(String);

const entryView = z.object({
  id: z.string(),
  kind: z.string(),
  tank: z.string().describe('Empty for a note on the whole site'),
  when: z.string().describe('When it happened'),
  entered: z.string(),
  who: z.string(),
  text: z.string(),
  phrase: coded('text'),
  replaces: z.string().optional(),
  replacedBy: z.string().optional().describe('The entry that has corrected it or taken it back'),
  details: z.looseObject({}).describe('What is particular to its kind'),
});

function viewOf(entry: Entry, replacedBy?: string): z.input<typeof entryView> {
  const { id, kind, tank, time, when, who, replaces, ...details } = entry;
  const said = describe(entry);
  const times = { when: iso(whenOf(entry)), entered: iso(time) };
  return { id, kind, tank, ...times, who, text: inEnglish(said), phrase: said, replaces, replacedBy, details };
}

function schemaOf({ help, value, isArgument }: Field) {
  const text = z.union([z.number(), z.string()]).transform(String);
  if (isArgument) return text.describe(help);
  return (value ? text : z.boolean().transform((flag) => flag || undefined)).optional().describe(help);
}

export function ledgerRoutes() {
  // Each entry is checked against all that came before it.
  const inTurn = oneAtATime();
  const submit = (site: Site, kind: FormKind, typed: Typed, who = '') =>
    inTurn(async () => {
      const entry = await readForm(kind, typed, who, situationOf(site)).catch((error) => {
        throw error instanceof NeedsConfirming ? new Refusal(409, error.phrase) : error;
      });
      await store(dataFolder.entered(site.config.dataDir), entry);
      await waitAtMost(DISK_PATIENCE, site.rereadLedger());
      return viewOf(entry);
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
      }),
      reply: z.array(entryView),
      answer({ site, query: { tank, from = '30d', to } }) {
        const period = periodOf({ from, to }, new Zone(site.config.site.timezone));
        return ledgerRows(site.ledger, period, tank).map(({ entry, replacedBy }) => viewOf(entry, replacedBy));
      },
    }),
    ...Object.entries(FORMS).map(([kind, { summary, fields }]) =>
      route({
        method: 'POST',
        path: `/api/ledger/${kind}`,
        summary: `${summary.replace(/^./, (first) => first.toUpperCase())}. An unlikely entry gets 409 until it is confirmed`,
        needs: 'operator',
        body: z.strictObject(
          Object.fromEntries(
            Object.entries({ ...fields, ...COMMON_FIELDS }).map(([name, field]) => [name, schemaOf(field)]),
          ),
        ),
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
        input: z.enum(Object.keys(INPUT_QUANTITIES)),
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
  const live = (tank: string): KnownFigures => {
    const figures = (site.status().figures.get(tank) ?? []).filter(({ stale }) => !stale);
    const isOfGauge = (figure: TankFigure) => figure.quantity !== 'level' || !isStandIn(figure);
    return Object.fromEntries(figures.filter(isOfGauge).map(({ quantity, value }) => [quantity, value ?? undefined]));
  };
  return {
    buses: config.buses,
    tanks,
    ledger,
    now,
    zone: config.site.timezone,
    // An entry must not wait for a history that is damaged.
    figuresAt: async (tank, time) =>
      time === now
        ? live(tank.id)
        : askHistory('figuresAt', history, tank.id, time, patienceOf(config, tank)).catch(() => ({})),
    movements: ({ id }, period) => askHistory('movements', history, period, id),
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
