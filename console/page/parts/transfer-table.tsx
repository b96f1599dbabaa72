import { MEASURES, type Measured, type MovedMeasure, measuredIn } from '../../../collector/records/accounts.ts';
import type { TransferView } from '../../api/ledger-views.ts';
import { useSetting, useWords } from '../context.ts';
import type { Format } from '../format.ts';
import { correctionOf } from '../forms/corrections.ts';
import { FormButton } from '../forms/form-dialog.tsx';
import { linkToTicket } from '../places.ts';
import type { Words } from '../words/words.ts';
import { type Column, Table } from './table.tsx';
import { TankLink } from './tank-link.tsx';

/** To the litre or the kilogram, as a waybill has it. */
function amountIn(
  measure: MovedMeasure,
  value: number,
  format: Format,
  { transfers }: Words,
  isSigned = false,
): string {
  const write = isSigned ? format.signed : format.number;
  return `${write(value, measure === 'mass' ? 0 : 3)} ${transfers.units[measure]}`;
}

export function amountsIn(amounts: Measured, format: Format, words: Words): string {
  return MEASURES.flatMap((one) => (amounts[one] === undefined ? [] : amountIn(one, amounts[one], format, words))).join(
    '; ',
  );
}

export const keyOfTransfer = ({ tank, kind, start }: TransferView) => `${tank} ${kind} ${start}`;

/** Each measure has a line of its own, which runs across the columns. */
export function TransferTable({ rows }: { rows: TransferView[] }) {
  const words = useWords();
  const { format } = useSetting();
  const { transfers } = words;
  const byMeasure = (heading: string, line: (row: TransferView, measure: MovedMeasure) => string | undefined) => ({
    heading,
    kind: 'number' as const,
    cell(row: TransferView) {
      const lines = MEASURES.filter((one) => (measuredIn(row)[one] ?? row.stated[one]) !== undefined).map((one) =>
        line(row, one),
      );
      return lines.some(Boolean) && lines.map((text) => <div class={text ? undefined : 'blank'}>{text ?? '–'}</div>);
    },
  });
  const amount = (measure: MovedMeasure, value?: number) =>
    value === undefined ? undefined : amountIn(measure, value, format, words);
  const columns: Column<TransferView>[] = [
    {
      heading: words.time,
      cell: ({ start, end }) => (
        <>
          <div>{format.dateTime(start)}</div>
          <div class="quiet">{format.dateTime(end)}</div>
        </>
      ),
    },
    {
      heading: words.tank,
      kind: 'prose',
      cell: ({ tank, product }) => (
        <>
          <TankLink id={tank} />
          <div class="quiet">{product}</div>
        </>
      ),
    },
    {
      heading: words.movement,
      cell: ({ kind, spansGap }) => (
        <>
          {words.kinds[kind]}
          {spansGap && <div class="doubted">? {words.spansGap}</div>}
        </>
      ),
    },
    byMeasure(transfers.measured, (row, measure) => amount(measure, measuredIn(row)[measure])),
    byMeasure(transfers.stated, ({ stated }, measure) => amount(measure, stated[measure])),
    byMeasure(transfers.difference, (row, measure) => {
      const [stated, off] = [row.stated[measure], row.difference[measure]];
      if (off === undefined || !stated) return undefined;
      return `${amountIn(measure, off, format, words, true)} (${format.signed((100 * off) / stated, 2)} %)`;
    }),
    { heading: transfers.documents, cell: (row) => <Documents row={row} /> },
  ];
  return <Table columns={columns} rows={rows} keyOf={keyOfTransfer} empty={transfers.none} stacks />;
}

function Documents({ row }: { row: TransferView }) {
  const words = useWords();
  const { format, mayOperate } = useSetting();
  const { tank, kind: direction, start, end, tickets, stated } = row;
  const summary = `${words.kinds[direction]} ${format.dateTime(start)} – ${format.dateTime(end)}`;
  const about = (
    <blockquote>
      <p>{summary}</p>
      <small>
        {words.transfers.measured}: {amountsIn(measuredIn(row), format, words)}
      </small>
    </blockquote>
  );
  const when = new Date((Date.parse(start) + Date.parse(end)) / 2).toISOString();
  const subject = `${format.tank(tank)}: ${summary}`;
  return (
    <div class="documents">
      {tickets.map((ticket) => {
        const name = words.transfers.waybill(ticket.details.number);
        return (
          <span key={ticket.id} class="row-actions">
            <span class={mayOperate ? 'print-only' : undefined}>{name}</span>
            <FormButton request={{ ...correctionOf(ticket, 'ticket', words), about }} subject={words.form.correct}>
              {name}
            </FormButton>
          </span>
        );
      })}
      {tickets.length > 0 && Object.keys(stated).length === 0 && (
        <span class="doubted">? {words.transfers.unlike}</span>
      )}
      <div class="buttons row-actions">
        <FormButton request={{ kind: 'ticket', fixed: { tank, direction, when }, about }} subject={subject} />
        <a href={linkToTicket(row)} title={subject}>
          {words.transfers.ticket}
        </a>
      </div>
    </div>
  );
}
