/** The shapes in which the API sends entries, movements with their waybills, and a shift. */
import { z } from 'zod';
import { describe } from '../../collector/ledger/describe.ts';
import { type Entry, whenOf } from '../../collector/ledger/entries.ts';
import { OPEN_HEADINGS } from '../../collector/ledger/handover.ts';
import type { Ledger } from '../../collector/ledger/ledger.ts';
import { PRIORITIES, STATUSES } from '../../collector/records/alarm-changes.ts';
import type { Transfer } from '../../collector/reports/transfers.ts';
import { iso } from '../../collector/time/iso-time.ts';
import { inEnglish } from '../../collector/words/phrase.ts';
import { changeView, coded, movementView } from './views.ts';

const [text, instant, amount] = [z.string(), z.string().meta({ format: 'date-time' }), z.number().optional()];

export const entryView = z.object({
  id: text,
  kind: text,
  tank: text.describe('Empty for what concerns the whole site'),
  when: text.describe('When it happened'),
  entered: text,
  who: text,
  text,
  phrase: coded('text'),
  replaces: text.optional(),
  replacedBy: text.optional().describe('The entry that has corrected it or taken it back'),
  former: coded('text').describe('What the entry that it replaces said'),
  details: z.looseObject({}).describe('What is particular to its kind'),
});

export function entryOf(entry: Entry, ledger: Ledger): EntryView {
  const { id, kind, tank, time, when, who, replaces, ...details } = entry;
  const [said, former] = [describe(entry), replaces && ledger.byId(replaces)];
  return {
    ...{ id, kind, tank, when: iso(whenOf(entry)), entered: iso(time), who, text: inEnglish(said), phrase: said },
    ...{ replaces, replacedBy: ledger.successorOf(entry)?.id, former: former ? describe(former) : undefined, details },
  };
}

const measures = z.object({ volume: amount, volume_15: amount, mass: amount });

const transferView = movementView.extend({
  tickets: z.array(entryView),
  stated: measures.describe('The sum of the tickets, in each measure that all of them state'),
  difference: measures.describe('Measured less stated'),
});

export const transferOf = ({ movement, tickets, ...sums }: Transfer, ledger: Ledger): TransferView => ({
  ...{ ...movement, start: iso(movement.start), end: iso(movement.end), ...sums },
  tickets: tickets.map((ticket) => entryOf(ticket, ledger)),
});

export const transfersView = z.object({
  transfers: z.array(transferView).describe('Oldest first'),
  total: z.number().describe('How many there are. If that is more than are given, those are the latest'),
  unmatched: z.array(entryView).describe('The tickets for which no movement has been booked'),
});

const milliseconds = z.number().optional().describe('Milliseconds since 1970, as in the entry that records it');

export const openItemView = z.object({
  heading: z.enum(OPEN_HEADINGS),
  tank: text.optional(),
  what: coded('what').unwrap().describe('What is open, as a code with its values'),
  alarm: z
    .object({ alarm: text, priority: z.enum(PRIORITIES), status: z.enum(STATUSES), active: z.boolean() })
    .optional(),
  since: milliseconds,
  until: milliseconds,
  who: text.optional(),
  comment: text.optional(),
});

export const shiftView = z.object({
  from: instant,
  to: instant,
  isOver: z.boolean(),
  takenOver: entryView.optional().describe('The last hand-over of the shift before'),
  entries: z.array(entryView).describe('Those that were made in the shift, or tell of a time in it'),
  transfers: z.array(transferView).describe('The booked movements that overlap it'),
  alarms: z.array(changeView).describe('Oldest first'),
  isCut: z.boolean().describe('There were too many movements or changes of alarms, and only the latest are given'),
  failure: coded('failure').describe('Why the history could not be read, which leaves only the entries'),
});

export type EntryView = z.infer<typeof entryView>;
export type TransferView = z.infer<typeof transferView>;
export type TransfersView = z.infer<typeof transfersView>;
export type ShiftView = z.infer<typeof shiftView>;
