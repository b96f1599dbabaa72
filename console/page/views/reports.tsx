import { useEffect, useState } from 'preact/hooks';
import type { ReportView } from '../../api/report-views.ts';
import type { AlarmLoadView } from '../../api/views.ts';
import { useChoices } from '../address.ts';
import { useFetched } from '../api.ts';
import { addressOf } from '../ask.ts';
import { useWords } from '../context.ts';
import { AlarmLoad } from '../parts/alarm-load.tsx';
import { Downloads } from '../parts/downloads.tsx';
import { Loaded } from '../parts/loaded.tsx';
import { PrintButton } from '../parts/paper.tsx';
import { Balance, Stock } from '../reports/accounts.tsx';
import { Filters } from '../reports/filters.tsx';
import { Leaks } from '../reports/leaks.tsx';
import { type Choice, type Choices, KINDS, kindIn, onTurningTo, queryOf } from '../reports/question.ts';
import { ReportPaper } from '../reports/report-paper.tsx';
import { Ticket } from '../reports/ticket.tsx';

const DOCUMENTS: Record<string, typeof Stock> = { stock: Stock, ticket: Ticket, leaks: Leaks };

export function Reports() {
  const words = useWords();
  const [choices, choose] = useChoices<Choice>();
  const kind = kindIn(choices);
  const [products, setProducts] = useState<string[]>([]);
  const lacksTank = kind === 'ticket' && !choices.tank;
  return (
    <section class="panel reports">
      <div class="bar screen-only">
        <h1>{words.pages.reports}</h1>
        <div class="buttons">
          {KINDS.map((one) => (
            <button
              key={one}
              type="button"
              aria-pressed={one === kind}
              onClick={() => choose(onTurningTo(one, choices))}
            >
              {words.reports[one]}
            </button>
          ))}
        </div>
      </div>
      <Filters choices={choices} choose={choose} products={products} />
      {lacksTank ? <p class="quiet">{words.report.chooseTank}</p> : <Report choices={choices} tell={setProducts} />}
    </section>
  );
}

function Report({ choices, tell }: { choices: Choices; tell(products: string[]): void }) {
  const [path, query] = [`api/reports/${kindIn(choices)}`, queryOf(choices)];
  const report = useFetched<ReportView | AlarmLoadView>(addressOf(path, query));
  const products = report.data && 'products' in report.data ? report.data.products : undefined;
  useEffect(() => products && tell(products), [products, tell]);
  return (
    <Loaded from={report}>
      {(data) => (
        <>
          <div class="bar screen-only">
            <PrintButton />
            <Downloads path={path} query={query} />
          </div>
          <Document report={data} choices={choices} />
        </>
      )}
    </Loaded>
  );
}

function Document({ report, choices }: { report: ReportView | AlarmLoadView; choices: Choices }) {
  if ('rows' in report) {
    const Kind = DOCUMENTS[report.title] ?? Balance;
    return <Kind report={report} choices={choices} />;
  }
  return (
    <ReportPaper report={{ ...report, title: 'load' }} choices={choices}>
      <AlarmLoad load={report} />
    </ReportPaper>
  );
}
