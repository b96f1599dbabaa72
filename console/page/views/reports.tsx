import { useState } from 'preact/hooks';
import type { AlarmLoadView, RowsView } from '../../api/views.ts';
import { addressOf, useFetched } from '../api.ts';
import { useLive, useWords } from '../context.ts';
import { wordFor } from '../format.ts';
import { AlarmLoad } from '../parts/alarm-load.tsx';
import { Downloads } from '../parts/downloads.tsx';
import { Loaded } from '../parts/loaded.tsx';
import { type Column, Table } from '../parts/table.tsx';

const KINDS = ['stock', 'balance', 'alarms'] as const;
const UNITS = ['shift', 'day', 'month'] as const;
const TEXT_COLUMNS = ['tank', 'product', 'measure', 'unit', 'note'];
const DECIMALS: Record<string, number> = { level: 0, temperature: 1, mass: 0, gap_minutes: 0 };

export function Reports() {
  const words = useWords();
  const [kind, setKind] = useState<(typeof KINDS)[number]>('stock');
  const [unit, setUnit] = useState('day');
  const [time, setTime] = useState('');
  const path = `api/reports/${kind}`;
  const query = { [kind === 'stock' ? 'at' : unit]: time || 'now' };
  const report = useFetched<RowsView | AlarmLoadView>(addressOf(path, query));
  return (
    <section class="panel">
      <div class="bar">
        <h1>{words.pages.reports}</h1>
        <div class="buttons">
          {KINDS.map((one) => (
            <button key={one} type="button" aria-pressed={one === kind} onClick={() => setKind(one)}>
              {words.reports[one]}
            </button>
          ))}
        </div>
        {kind !== 'stock' && (
          <select aria-label={words.period} value={unit} onChange={({ currentTarget }) => setUnit(currentTarget.value)}>
            {UNITS.map((one) => (
              <option key={one} value={one}>
                {words.periods[one]}
              </option>
            ))}
          </select>
        )}
        <label>
          {words.atTime}
          <input type="datetime-local" onChange={({ currentTarget }) => setTime(currentTarget.value)} />
        </label>
        <Downloads path={path} query={query} />
      </div>
      <Loaded from={report}>{(data) => <Report data={data} />}</Loaded>
    </section>
  );
}

function Report({ data }: { data: RowsView | AlarmLoadView }) {
  const { format } = useLive();
  return (
    <>
      <p class="quiet">{[data.from, data.to].flatMap((time) => (time ? format.dateTime(time) : [])).join(' – ')}</p>
      {'rows' in data ? <Rows data={data} /> : <AlarmLoad load={data} />}
    </>
  );
}

function Rows({ data: { columns, rows } }: { data: RowsView }) {
  const words = useWords();
  const { format } = useLive();
  const columnFor = (name: string): Column<RowsView['rows'][number]> => {
    const isNumber = !TEXT_COLUMNS.includes(name);
    return {
      heading: wordFor(words.columns, name),
      kind: isNumber ? 'number' : name === 'note' ? 'prose' : undefined,
      cell({ [name]: cell, unit, cause }) {
        if (name === 'note' && cause) return format.told(cause);
        if (typeof cell === 'number') return format.number(cell, DECIMALS[name] ?? (unit === 'kg' ? 0 : 3));
        if (isNumber) return '–';
        return cell && (name === 'measure' || name === 'unit' || cell === '(total)')
          ? wordFor(words.cells, cell)
          : cell;
      },
    };
  };
  return (
    <Table
      columns={columns.map(columnFor)}
      rows={rows}
      stacks
      empty={words.noTanks}
      classOf={({ tank }) => (tank === '(total)' ? 'total' : undefined)}
    />
  );
}
