import { z } from 'zod';
import { periodOf } from '../../collector/export/history-sheets.ts';
import { whenOf } from '../../collector/ledger/entries.ts';
import { ledgerRows } from '../../collector/reports/ledger.ts';
import { periodAround } from '../../collector/reports/periods.ts';
import { PAPERWORK, type TransferQuestion } from '../../collector/reports/transfers.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import type { Period } from '../../collector/storage/history/series.ts';
import { DAY } from '../../collector/time/duration.ts';
import { iso } from '../../collector/time/iso-time.ts';
import { Zone } from '../../collector/time/zone.ts';
import { causeOf, UsageError } from '../../collector/words/errors.ts';
import { phrase } from '../../collector/words/phrase.ts';
import { atMost } from '../refusal.ts';
import type { Site } from '../site-status.ts';
import { changeOf } from './alarm-views.ts';
import { askHistory } from './history-queries.ts';
import { entryOf, openItemView, shiftView, transferOf, transfersView } from './ledger-views.ts';
import { route, typedTime } from './route.ts';

const MOST_MOVEMENTS = 500;
const MOST_IN_A_SHIFT = 2000;
/** A ticket's time may be anywhere in its movement. This keeps years of tickets from being copied to the history's thread. */
const LONGEST_MOVEMENT = 64 * DAY;

export function shiftRoutes() {
  const reading = atMost(16, 'reports');
  return [
    route({
      method: 'GET',
      path: '/api/transfers',
      summary: `The latest ${MOST_MOVEMENTS} finished movements of a period, each against its tickets, in m³ and kg`,
      needs: 'viewer',
      query: z.object({
        from: typedTime('The start, by default 7 days ago, or the beginning if an end is given'),
        to: typedTime('The end'),
        tank: z.string().optional(),
        direction: z.enum(['receipt', 'dispatch']).optional(),
        product: z.string().optional(),
        waybill: z.enum(PAPERWORK).optional().describe('Only those that have a ticket, or only those that lack one'),
      }),
      reply: transfersView,
      answer({ site, query: { to, from = to ? undefined : '7d', ...filters } }) {
        const period = periodOf({ from, to }, new Zone(site.config.site.timezone));
        return reading(() => transfersOf(site, { ...period, ...filters }, MOST_MOVEMENTS));
      },
    }),
    route({
      method: 'GET',
      path: '/api/shift',
      summary: "A shift's log: its entries, movements and changes of alarms",
      needs: 'viewer',
      query: z.object({ at: typedTime('A time in the shift, by default now') }),
      reply: shiftView,
      async answer({ site, query: { at = 'now' } }) {
        const { config, ledger } = site;
        const shift = periodAround('shift', at, config.site);
        if (shift.from > Date.now()) throw new UsageError(phrase('period_not_begun'));
        const before = periodAround('shift', iso(shift.from - 1), config.site);
        const takenOver = ledger.of('handover', '').findLast((entry) => isWithin(before, whenOf(entry)));
        return {
          from: iso(shift.from),
          to: iso(shift.to),
          isOver: shift.to <= Date.now(),
          takenOver: takenOver && entryOf(takenOver, ledger),
          entries: ledgerRows(ledger, shift).map(({ entry }) => entryOf(entry, ledger)),
          ...(await reading(() => storedEvents(site, shift))),
        };
      },
    }),
    route({
      method: 'GET',
      path: '/api/handover',
      summary:
        'What a hand-over would record now: what is standing, shelved, out of service, under repair or in progress',
      needs: 'viewer',
      reply: z.array(openItemView),
      answer: ({ site }) => site.openItems(),
    }),
  ];
}

const isWithin = ({ from, to }: Period, time: number) => time >= from && time < to;

async function transfersOf({ config, ledger }: Site, question: TransferQuestion, most: number) {
  const history = dataFolder.history(config.dataDir);
  const near = { from: question.from - LONGEST_MOVEMENT, to: question.to + LONGEST_MOVEMENT };
  const tickets = ledger.ofAll('ticket').filter(({ during }) => isWithin(near, during));
  const { transfers, total, unmatched } = await askHistory('transfers', history, tickets, question, most);
  return {
    transfers: transfers.map((transfer) => transferOf(transfer, ledger)),
    total,
    unmatched: unmatched.map((ticket) => entryOf(ticket, ledger)),
  };
}

/** The notes of a shift must be readable while the history is not. */
async function storedEvents(site: Site, shift: Period) {
  try {
    const [{ transfers, total }, changes] = await Promise.all([
      transfersOf(site, shift, MOST_IN_A_SHIFT),
      askHistory('alarmChanges', dataFolder.history(site.config.dataDir), shift, MOST_IN_A_SHIFT + 1),
    ]);
    const alarms = changes.slice(0, MOST_IN_A_SHIFT).reverse().map(changeOf);
    return { transfers, alarms, isCut: Math.max(total, changes.length) > MOST_IN_A_SHIFT };
  } catch (error) {
    return { transfers: [], alarms: [], isCut: false, failure: causeOf(error) };
  }
}
