import type { ComponentChildren } from 'preact';
import { measuredIn } from '../../../collector/records/accounts.ts';
import type { ShiftView } from '../../api/ledger-views.ts';
import { useSetting, useWords } from '../context.ts';
import { wordFor } from '../format.ts';
import { PriorityMark } from './alarm-marks.tsx';
import { EntryActions, EntryText } from './entry-list.tsx';
import { type Column, Table } from './table.tsx';
import { TankLink } from './tank-link.tsx';
import { amountsIn, keyOfTransfer } from './transfer-table.tsx';

export const EVENT_SORTS = ['entries', 'transfers', 'alarms'] as const;
export type EventSort = (typeof EVENT_SORTS)[number];

interface Row {
  key: string;
  time: string;
  tank?: string;
  event: ComponentChildren;
  story: ComponentChildren;
  who?: string;
}

/** What happened in a shift, in order of time. */
export function ShiftEvents({ shift, sorts }: { shift: ShiftView; sorts: readonly EventSort[] }) {
  const words = useWords();
  const { format } = useSetting();
  const { log } = words;
  const time = (instant: string) =>
    instant >= shift.from && instant < shift.to ? format.time(instant) : format.dateTime(instant);
  const rowsOf: Record<EventSort, () => Row[]> = {
    entries: () =>
      shift.entries.map((entry) => ({
        ...{ key: entry.id, time: entry.when, tank: entry.tank, who: entry.who, event: wordFor(log.kinds, entry.kind) },
        story: (
          <div class="entry">
            <EntryText entry={entry} />
            <EntryActions entry={entry} />
          </div>
        ),
      })),
    transfers: () =>
      shift.transfers.map((transfer) => {
        const { tank, kind, start, end, product, stated, tickets, spansGap } = transfer;
        const parts = [
          product,
          log.lasted(time(end), amountsIn(measuredIn(transfer), format, words)),
          (start < shift.from || end > shift.to) && log.wholeMovement,
          spansGap && words.spansGap,
          tickets.length > 0 && log.byWaybill(amountsIn(stated, format, words) || words.transfers.unlike),
        ];
        const story = parts.filter(Boolean).join(' · ');
        return { key: keyOfTransfer(transfer), time: start, tank, event: words.kinds[kind], story };
      }),
    alarms: () =>
      shift.alarms.map((change) => ({
        ...{ key: `${change.id} ${change.change}`, time: change.time, tank: change.tank, who: change.who },
        event: (
          <>
            <PriorityMark alarm={change} still /> {words.changes[change.change]}
          </>
        ),
        // Only a raising has a story of its own; the rest is told by the alarm's name.
        story: [
          change.change === 'raised' ? format.alarmText(change) : format.alarm(change.alarm, change.tank),
          format.remarks(change),
        ]
          .filter(Boolean)
          .join(' · '),
      })),
  };
  const columns: Column<Row>[] = [
    { heading: words.time, cell: (row) => time(row.time) },
    { heading: log.event, cell: ({ event }) => event },
    { heading: words.tank, kind: 'prose', cell: ({ tank }) => tank && <TankLink id={tank} /> },
    { heading: log.story, kind: 'prose', cell: ({ story }) => story },
    { heading: words.who, cell: ({ who }) => format.who(who) },
  ];
  const rows = sorts
    .flatMap((sort) => rowsOf[sort]())
    .sort((one, other) => Date.parse(one.time) - Date.parse(other.time));
  return <Table columns={columns} rows={rows} keyOf={({ key }) => key} empty={log.nothing} stacks />;
}
