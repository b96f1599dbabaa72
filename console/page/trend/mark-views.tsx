import { useLive, useWords } from '../context.ts';
import { PriorityMark } from '../parts/alarm-marks.tsx';
import { type Column, Table } from '../parts/table.tsx';
import type { Choice, Period } from './choice.ts';
import { nameOfOwner } from './graphs.ts';
import type { Mark } from './marks.ts';
import { MARGINS } from './plot.ts';

/** Shown on either side of a mark that is zoomed to, at the least. */
const AROUND = 5 * 60_000;

function Sign({ mark: { alarm, kind } }: { mark: Mark }) {
  if (alarm) return <PriorityMark alarm={{ priority: alarm.priority, status: 'acknowledged' }} />;
  return <>{kind === 'receipt' ? '▲' : '▼'}</>;
}

/** A lane for each tank or reading that has marks, over the charts. The list says the same to a screen reader. */
export function MarkStrip({ marks, period: [from, to], choice }: { marks: Mark[]; period: Period; choice: Choice }) {
  const words = useWords();
  const { format } = useLive();
  const owners = [...choice.tank, ...choice.reading];
  const share = (time: number) => `${(100 * Math.max(0, time)) / (to - from)}%`;
  return (
    <div class="mark-strip" aria-hidden="true" style={{ margin: `0 ${MARGINS.right}px 0 ${MARGINS.left}px` }}>
      {owners.map((owner, place) => {
        const own = marks.filter((mark) => mark.owners.includes(owner)).reverse();
        return (
          own.length > 0 && (
            <div key={owner} class="lane">
              {owners.length > 1 && <b title={nameOfOwner(owner, choice, words, format)}>{place + 1}.</b>}
              {own.map((mark) => (
                <span
                  key={mark.key}
                  class={mark.kind ?? 'raising'}
                  style={{ left: share(mark.start - from), right: share(to - mark.end) }}
                  title={`${format.dateTime(mark.start)} ${mark.text}`}
                >
                  <Sign mark={mark} />
                </span>
              ))}
            </div>
          )
        );
      })}
    </div>
  );
}

interface MarkListProps {
  marks: Mark[];
  choice: Choice;
  isOpen: boolean;
  zoom(period: Period): void;
}

export function MarkList({ marks, choice, isOpen, zoom }: MarkListProps) {
  const words = useWords();
  const { format } = useLive();
  const zoomTo = ({ start, end }: Mark) => {
    const around = Math.max(AROUND, (end - start) / 4);
    zoom([start - around, end + around]);
  };
  const where: Column<Mark> = {
    heading: words.trend.subject,
    kind: 'prose',
    cell: ({ owners }) => owners.map((owner) => nameOfOwner(owner, choice, words, format)).join('; '),
  };
  const columns: Column<Mark>[] = [
    { heading: words.start, cell: ({ start }) => format.dateTime(start) },
    { heading: words.end, cell: ({ end, goesOn }) => (goesOn ? words.trend.goesOn : format.dateTime(end)) },
    ...(choice.tank.length + choice.reading.length > 1 ? [where] : []),
    {
      heading: words.trend.event,
      kind: 'prose',
      cell: (mark) => (
        <>
          {mark.alarm && <Sign mark={mark} />} {mark.text}
        </>
      ),
    },
    {
      heading: words.readings.trend,
      cell: (mark) => (
        <button type="button" onClick={() => zoomTo(mark)}>
          {words.trend.zoomTo}
        </button>
      ),
    },
  ];
  return (
    <details class="mark-list" open={isOpen}>
      <summary>{words.trend.marks(marks.length)}</summary>
      <Table columns={columns} rows={marks} keyOf={({ key }) => key} empty={words.none} stacks />
    </details>
  );
}
