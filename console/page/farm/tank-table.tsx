import { useMemo, useState } from 'preact/hooks';
import { useSetting, useWords } from '../context.ts';
import { type Format, wordFor } from '../format.ts';
import { isInView } from '../parts/alarm-marks.tsx';
import { Amount } from '../parts/amount.tsx';
import { Cells, type Column, Sideways } from '../parts/table.tsx';
import { TankCondition } from '../parts/tank-condition.tsx';
import { TankLink } from '../parts/tank-link.tsx';
import { PlanProgress } from '../parts/tank-progress.tsx';
import { TankState } from '../parts/tank-state.tsx';
import type { Words } from '../words/words.ts';
import { AlarmFlag } from './alarm-flag.tsx';
import { nameOfGroup, rankOf, type Shown } from './listing.ts';
import { WhenChanged } from './when-changed.tsx';

interface SortedColumn extends Column<Shown> {
  key: string;
  /** A tank that has none comes last, whichever way the table is sorted. */
  sortsBy(tank: Shown): string | number | null | undefined;
}

const FIGURES = ['level', 'percent_full', 'volume', 'room', 'mass', 'temperature'];

/** A browser lays a table out as a whole at every change, so the rest wait to be asked for. */
const FIRST_ROWS = 200;

interface TableProps {
  tanks: Shown[];
  /** The key of a column, with a minus before it for the greatest first. Without one, the order is the site file's. */
  sort?: string;
  sortBy(sort: string): void;
}

export function TankTable({ tanks, sort = '', sortBy }: TableProps) {
  const words = useWords();
  const { site, format } = useSetting();
  const hasGroups = site.groups.length > 0;
  const columns = useMemo(() => columnsOf(words, format, hasGroups), [words, format, hasGroups]);
  const [isWhole, setWhole] = useState(false);
  const isFalling = sort.startsWith('-');
  const sorted = columns.find(({ key }) => key === sort.replace('-', ''));
  const rows = sorted ? tanks.toSorted(comparing(sorted, isFalling, words.locale)) : tanks;
  return (
    <div class="panel tank-table">
      <Sideways>
        <table>
          <thead>
            <tr>
              {columns.map(({ key, heading, kind }) => (
                <th
                  key={key}
                  class={kind}
                  aria-sort={key === sorted?.key ? (isFalling ? 'descending' : 'ascending') : undefined}
                >
                  <button type="button" onClick={() => sortBy(sort === key ? `-${key}` : key)}>
                    {heading}
                  </button>
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {(isWhole ? rows : rows.slice(0, FIRST_ROWS)).map((tank) => (
              <WhenChanged key={tank.info.id} tank={tank} cue={columns}>
                {() => (
                  <tr class={tank.alarm?.active && isInView(tank.alarm) ? `alarmed ${tank.alarm.priority}` : undefined}>
                    <Cells columns={columns} row={tank} />
                  </tr>
                )}
              </WhenChanged>
            ))}
          </tbody>
        </table>
      </Sideways>
      {!isWhole && rows.length > FIRST_ROWS && (
        <button type="button" onClick={() => setWhole(true)}>
          {words.showAllTanks(rows.length)}
        </button>
      )}
    </div>
  );
}

/** By the numbers in names, so that №2 comes before №10. */
function comparing(column: SortedColumn, isFalling: boolean, locale: string) {
  const { compare } = new Intl.Collator(locale, { numeric: true });
  return (one: Shown, other: Shown) => {
    const [first, second] = [column.sortsBy(one) ?? undefined, column.sortsBy(other) ?? undefined];
    if (first === undefined || second === undefined) return Number(first === undefined) - Number(second === undefined);
    const order = typeof first === 'number' ? first - Number(second) : compare(first, String(second));
    return isFalling ? -order : order;
  };
}

function columnsOf(words: Words, format: Format, hasGroups: boolean): SortedColumn[] {
  const text = (key: string, heading: string, textOf: (tank: Shown) => string | undefined): SortedColumn => ({
    key,
    heading,
    cell: (tank) => <span class="tank-name">{textOf(tank)}</span>,
    sortsBy: textOf,
  });
  const figure = (quantity: string): SortedColumn => ({
    key: quantity,
    heading: wordFor(words.figures, quantity),
    kind: 'number',
    cell: ({ view }) => <Amount quantity={quantity} amount={view?.figures[quantity]} isStale={view?.stale} />,
    sortsBy: ({ view }) => view?.figures[quantity]?.value,
  });
  return [
    { key: 'name', heading: words.tank, cell: ({ info }) => <TankLink id={info.id} />, sortsBy: ({ name }) => name },
    ...(hasGroups ? [text('group', words.tankGroup, ({ group }) => group && nameOfGroup(group))] : []),
    text('product', words.tankProduct, ({ info }) => info.product),
    ...FIGURES.map(figure),
    {
      key: 'state',
      heading: words.tankState,
      cell: ({ view }) => <TankState view={view} />,
      sortsBy: ({ view }) => words.tankStates[view?.duty?.state ?? 'open'],
    },
    {
      key: 'flow',
      heading: words.tankMotion,
      cell: ({ view }) => (
        <>
          <TankCondition view={view} />
          <PlanProgress view={view} />
        </>
      ),
      sortsBy: ({ view }) => view?.figures.flow?.value,
    },
    {
      key: 'alarm',
      heading: words.alarm,
      kind: 'prose',
      cell: ({ info, view, alarm }) => (
        <>
          {view?.watched === false && <div class="unjudged">{words.unwatched}</div>}
          {alarm && <AlarmFlag alarm={alarm} />}
          {alarm && (
            <div>
              <small>{format.alarm(alarm.alarm, info.id)}</small>
            </div>
          )}
        </>
      ),
      sortsBy: ({ alarm }) => alarm && rankOf(alarm),
    },
  ];
}
