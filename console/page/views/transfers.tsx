import { useMemo } from 'preact/hooks';
import type { TransfersView } from '../../api/ledger-views.ts';
import { useChoices } from '../address.ts';
import { useFetched } from '../api.ts';
import { addressOf } from '../ask.ts';
import { useLive, useWords } from '../context.ts';
import { FormButton } from '../forms/form-dialog.tsx';
import { Amount } from '../parts/amount.tsx';
import { TypedTime } from '../parts/date-field.tsx';
import { EntryList } from '../parts/entry-list.tsx';
import { Loaded } from '../parts/loaded.tsx';
import { Plan, useOperations } from '../parts/plans.tsx';
import { TankLink } from '../parts/tank-link.tsx';
import { TransferTable } from '../parts/transfer-table.tsx';
import { endOfPeriod } from '../typed-period.ts';

const EVERY = 15_000;

type Filter = 'from' | 'to' | 'tank' | 'direction' | 'product' | 'waybill';

export function Transfers() {
  return (
    <div class="column">
      <InProgress />
      <Finished />
    </div>
  );
}

function InProgress() {
  const { pages, transfers } = useWords();
  const { state } = useLive();
  const operations = useOperations();
  const unplanned = state.tanks.filter(({ figures, duty }) => figures.flow?.value && duty?.why !== 'plan');
  return (
    <section class="panel">
      <div class="bar">
        <h1>{pages.transfers}</h1>
        <div class="buttons">
          {(['plan', 'ticket', 'sales'] as const).map((kind) => (
            <FormButton key={kind} request={{ kind }} />
          ))}
        </div>
      </div>
      <h2>{transfers.plans}</h2>
      <Loaded from={operations}>
        {({ plans }) =>
          plans.length === 0 ? (
            <p class="quiet">{transfers.noPlans}</p>
          ) : (
            <div class="plans">
              {plans.map((plan) => (
                <Plan key={plan.batch} plan={plan} />
              ))}
            </div>
          )
        }
      </Loaded>
      {unplanned.length > 0 && <h2>{transfers.unplanned}</h2>}
      <ul class="unplanned">
        {unplanned.map(({ id, figures, stale }) => (
          <li key={id}>
            <TankLink id={id} /> <Amount quantity="flow" amount={figures.flow} isStale={stale} />
          </li>
        ))}
      </ul>
    </section>
  );
}

function Finished() {
  const words = useWords();
  const { site, state, format } = useLive();
  const { transfers } = words;
  const [filter, choose] = useChoices<Filter>();
  const found = useFetched<TransfersView>(addressOf('api/transfers', { ...filter, to: endOfPeriod(filter.to) }), {
    every: EVERY,
    cue: state.revision,
  });
  // It is not drawn again at every live update.
  const table = useMemo(() => <TransferTable rows={found.data?.transfers.toReversed() ?? []} />, [found.data]);
  const narrow = (name: Filter) => (event: Event) => choose({ [name]: (event.target as HTMLInputElement).value });
  const products = [...site.tanks, ...(found.data?.transfers ?? []), filter].flatMap(({ product }) => product ?? []);
  const choices: [Filter, string, string[][]][] = [
    ['tank', words.tank, site.tanks.map(({ id }) => [id, format.tank(id)])],
    ['direction', words.movement, Object.entries(words.form.directions)],
    ['product', transfers.product, [...new Set(products)].map((product) => [product, product])],
    ['waybill', transfers.paperwork, Object.entries(transfers.waybills)],
  ];
  return (
    <section class="panel transfers">
      <div class="bar">
        <h2>{filter.from || filter.to ? transfers.finished : transfers.finishedThisWeek}</h2>
        {(['from', 'to'] as const).map((end) => (
          <TypedTime key={end} label={words[end]} value={filter[end]} take={(text) => choose({ [end]: text })} />
        ))}
        {choices.map(([name, label, options]) => (
          <label key={name}>
            {label}
            <select name={name} value={filter[name] ?? ''} onChange={narrow(name)}>
              {[['', words.all], ...options].map(([value, text]) => (
                <option key={value} value={value}>
                  {text}
                </option>
              ))}
            </select>
          </label>
        ))}
      </div>
      <Loaded from={found}>
        {({ transfers: rows, total, unmatched }) => (
          <>
            {total > rows.length && <p class="doubted">{transfers.onlyLatest(rows.length, total)}</p>}
            {unmatched.length > 0 && (
              <details>
                <summary>{transfers.unmatched(unmatched.length)}</summary>
                <EntryList entries={unmatched.toReversed()} showsTanks />
              </details>
            )}
            {table}
          </>
        )}
      </Loaded>
    </section>
  );
}
