import type { MovementView } from '../../api/views.ts';
import { useFetched } from '../api.ts';
import { addressOf } from '../ask.ts';
import { useLive, useWords } from '../context.ts';
import { wordFor } from '../format.ts';
import { Downloads } from './downloads.tsx';
import { Loaded } from './loaded.tsx';
import { type Column, Table } from './table.tsx';

const EVERY = 30_000;
const SHOWN = 20;

export function Movements({ tank }: { tank: string }) {
  const words = useWords();
  const { format } = useLive();
  const query = { tank, from: '30d' };
  const movements = useFetched<MovementView[]>(addressOf('api/movements', query), { every: EVERY });
  const amount = (quantity: 'volume' | 'mass'): Column<MovementView> => ({
    heading: `${wordFor(words.figures, quantity)}, ${format.unit(quantity)}`,
    kind: 'number',
    cell: ({ [quantity]: value }) => (value === undefined ? '–' : format.figure(quantity, value)),
  });
  const columns: Column<MovementView>[] = [
    {
      heading: words.movement,
      cell: ({ kind, spansGap }) => `${words.kinds[kind]}${spansGap ? ` (${words.spansGap})` : ''}`,
    },
    { heading: words.start, cell: ({ start }) => format.dateTime(start) },
    { heading: words.end, cell: ({ end }) => format.dateTime(end) },
    amount('volume'),
    amount('mass'),
  ];
  return (
    <section class="panel">
      <div class="bar">
        <h2>{words.movements}</h2>
        <Downloads path="api/history" query={{ ...query, what: 'movements' }} />
      </div>
      <Loaded from={movements}>
        {(all) => <Table columns={columns} rows={all.slice(-SHOWN).reverse()} empty={words.noMovements} stacks />}
      </Loaded>
    </section>
  );
}
