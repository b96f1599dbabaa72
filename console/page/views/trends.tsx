import { useMemo, useState } from 'preact/hooks';
import { search, searchKey } from '../../../collector/words/search.ts';
import type { ReadingsView } from '../../api/trend-views.ts';
import { useAddress } from '../address.ts';
import { useFetched, useKept } from '../api.ts';
import { addressOf } from '../ask.ts';
import { useLive, useWords } from '../context.ts';
import { FIGURES, wordFor } from '../format.ts';
import { Problem } from '../parts/loaded.tsx';
import { nameOfReading } from '../scales.ts';
import type { Choice } from '../trend/choice.ts';
import { TrendPanel } from '../trend/panel.tsx';
import { Picker } from '../trend/picker.tsx';

const READINGS_EVERY = 30_000;
const NARROW = 1000;

export function TrendsPage() {
  const words = useWords();
  const [query, choose] = useAddress();
  const listed = (name: string) => [...new Set(query.getAll(name))];
  const quantity = query.has('quantity') ? listed('quantity') : ['level'];
  const choice = { tank: listed('tank'), quantity, reading: listed('reading') };
  const dates = { from: query.get('from') || '24h', to: query.get('to') || undefined };
  const heading = <h1>{words.trends}</h1>;
  return (
    <div class="trends-page">
      <Pickers choice={choice} choose={choose} />
      {choice.tank.length + choice.reading.length > 0 ? (
        <TrendPanel choice={choice} dates={dates} show={({ from, to }) => choose({ from, to })} heading={heading} />
      ) : (
        <section class="panel">
          {heading}
          <p class="quiet">{words.trend.chooseSome}</p>
        </section>
      )}
    </div>
  );
}

function Pickers({ choice, choose }: { choice: Choice; choose(changed: Partial<Choice>): void }) {
  const words = useWords();
  const { site, format } = useLive();
  const [typedTank, findTank] = useState('');
  const [typedReading, findReading] = useState('');
  // On a narrow screen the lists would push the charts that a link leads to out of sight.
  const [startsOpen] = useState(innerWidth > NARROW || choice.tank.length + choice.reading.length === 0);
  const tanks = useMemo(
    () => search(site.tanks, typedTank, ({ id, name = '', product = '' }) => [id, name, product].map(searchKey)),
    [site, typedTank],
  );
  const address = addressOf('api/readings', { search: typedReading || undefined });
  const { data, error } = useKept(useFetched<ReadingsView>(address, { every: READINGS_EVERY }));
  return (
    <details class="panel pickers" open={startsOpen}>
      <summary>{words.trend.choice}</summary>
      <Picker
        legend={words.trend.tanks}
        chosen={choice.tank}
        offered={tanks.map(({ id }) => id)}
        nameOf={format.tank}
        choose={(tank) => choose({ tank })}
        find={findTank}
      />
      <Picker
        legend={words.trend.quantities}
        chosen={choice.quantity}
        offered={FIGURES}
        nameOf={(quantity) => wordFor(words.figures, quantity)}
        choose={(quantity) => choose({ quantity })}
      />
      {data && (
        <Picker
          legend={words.trend.readings}
          chosen={choice.reading}
          offered={data.readings.map(({ reading }) => reading)}
          total={data.total}
          nameOf={(reading) => nameOfReading(reading, words, format)}
          choose={(reading) => choose({ reading })}
          find={findReading}
        />
      )}
      <Problem text={error} />
      <button type="button" onClick={() => choose({ tank: [], quantity: [], reading: [] })}>
        {words.trend.clear}
      </button>
    </details>
  );
}
