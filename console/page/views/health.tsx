import type { HealthView } from '../../api/views.ts';
import { useFetched } from '../api.ts';
import { useLive, useWords } from '../context.ts';
import { wordFor } from '../format.ts';
import { Loaded } from '../parts/loaded.tsx';
import { type Column, Table } from '../parts/table.tsx';

type Bus = NonNullable<HealthView['buses']>[number];
type Device = NonNullable<Bus['devices']>[number];

const EVERY = 2000;
const COUNTS = ['polls', 'skippedTurns', 'timeouts', 'crcErrors', 'exceptions'] as const;

export function Health() {
  const words = useWords();
  const { site, format } = useLive();
  const health = useFetched<HealthView>('healthz', { every: EVERY });
  return (
    <Loaded from={health}>
      {({ status, problems = [], stores = {}, buses = [] }) => (
        <div class="column">
          <section class="panel">
            <h1>{words.health[status]}</h1>
            {problems.map(({ alarm, text, phrase }) => (
              <p key={alarm}>
                <Verdict problem={format.told(phrase, text)} />
              </p>
            ))}
            <dl class="facts">
              {Object.entries(stores)
                .filter(([store]) => site.stores.includes(store))
                .map(([store, { state, cause, phrase }]) => (
                  <div key={store}>
                    <dt>{wordFor(words.stores, store)}</dt>
                    <dd>
                      <Verdict problem={format.told(phrase, cause)} isKnown={state !== 'unknown'} />
                    </dd>
                  </div>
                ))}
            </dl>
          </section>
          {buses.map((bus) => (
            <BusHealth key={bus.id} bus={bus} />
          ))}
        </div>
      )}
    </Loaded>
  );
}

function Verdict({ problem, isKnown = true }: { problem?: string; isKnown?: boolean }) {
  const words = useWords();
  return problem ? <span class="problem">✕ {problem}</span> : isKnown ? words.noFault : words.notKnownYet;
}

function BusHealth({ bus: { id, host, problem, cause, load, backlog, restarts, devices = [] } }: { bus: Bus }) {
  const words = useWords();
  const { format } = useLive();
  const number = (value?: number) => (value === undefined ? '–' : format.number(value));
  const facts = {
    [words.load]: number(load && 100 * load),
    [words.backlog]: number(backlog && Math.max(0, ...Object.values(backlog))),
    [words.restarts]: number(restarts),
  };
  const columns: Column<Device>[] = [
    { heading: words.device, cell: (device) => <b>{device.id}</b> },
    {
      heading: words.state,
      kind: 'prose',
      cell: (device) => <Verdict problem={format.told(device.cause, device.problem)} isKnown={device.polls > 0} />,
    },
    { heading: words.sinceValues, kind: 'number', cell: (device) => number(device.secondsSinceValues) },
    { heading: words.replyTime, kind: 'number', cell: (device) => number(device.meanReplyMs) },
    ...COUNTS.map(
      (count): Column<Device> => ({
        heading: words.counts[count],
        kind: 'number',
        cell: (device) => number(device[count]),
      }),
    ),
  ];
  return (
    <section class="panel bus">
      <div class="bar">
        <h2>{words.line(id, host)}</h2>
        <Verdict problem={format.told(cause, problem)} />
        <dl class="facts">
          {Object.entries(facts).map(([name, value]) => (
            <div key={name}>
              <dt>{name}</dt>
              <dd>{value}</dd>
            </div>
          ))}
        </dl>
      </div>
      <Table columns={columns} rows={devices} empty={words.notKnownYet} stacks />
    </section>
  );
}
