import type { AlarmLoadView } from '../../api/views.ts';
import { useLive, useWords } from '../context.ts';
import { wordFor } from '../format.ts';
import { type Column, Table } from './table.tsx';

const INTERVAL = 600_000;
const FLOOD_ABOVE = 10;

export function AlarmLoad({ load }: { load: AlarmLoadView }) {
  const words = useWords();
  const { format } = useLive();
  const alarm: Column<{ alarm: string }> = {
    heading: words.alarm,
    kind: 'prose',
    cell: (row) => format.alarm(row.alarm),
  };
  const count: Column<{ count: number }> = {
    heading: words.count,
    kind: 'number',
    cell: (row) => format.number(row.count),
  };
  const list = <Row,>(title: string, rows: Row[], columns: Column<NoInfer<Row>>[]) => (
    <div>
      <h2>{title}</h2>
      <Table columns={columns} rows={rows} empty={words.none} />
    </div>
  );
  return (
    <>
      <dl class="facts">
        {(['alarms', 'meanPer10Minutes', 'mostIn10Minutes'] as const).map((name) => (
          <div key={name}>
            <dt>{words.alarmLoad[name]}</dt>
            <dd>{format.number(load[name], name === 'meanPer10Minutes' ? 2 : 0)}</dd>
          </div>
        ))}
      </dl>
      <Bars load={load} />
      <div class="lists">
        {list(words.alarmLoad.frequent, load.frequent, [alarm, count])}
        {list(words.alarmLoad.chattering, load.chattering, [alarm, count])}
        {list(words.alarmLoad.floods, load.floods, [
          { heading: words.start, cell: ({ from }) => format.dateTime(from) },
          { heading: words.end, cell: ({ to }) => format.dateTime(to) },
          count,
        ])}
        {list(words.alarmLoad.standing, load.standing, [
          alarm,
          { heading: words.start, cell: ({ since }) => format.dateTime(since) },
          { heading: words.state, cell: ({ status }) => wordFor(words.statuses, status) },
        ])}
      </div>
    </>
  );
}

/** A bar for each ten minutes, under the line at which a flood begins. */
function Bars({ load: { from, to, intervals } }: { load: AlarmLoadView }) {
  const words = useWords();
  const { format } = useLive();
  const start = Date.parse(from) - (Date.parse(from) % INTERVAL);
  const slots = Math.max(1, Math.ceil((Date.parse(to) - start) / INTERVAL));
  const top = 1.2 * Math.max(FLOOD_ABOVE, ...intervals.map(({ count }) => count));
  return (
    <figure class="bars">
      <div>
        {intervals.map(({ time, count }) => (
          <i
            key={time}
            class={count > FLOOD_ABOVE ? 'flood' : undefined}
            title={`${format.dateTime(time)}: ${count}`}
            style={{
              left: `${(100 * (Date.parse(time) - start)) / INTERVAL / slots}%`,
              width: `${90 / slots}%`,
              height: `${(100 * count) / top}%`,
            }}
          />
        ))}
        <span style={{ bottom: `${(100 * FLOOD_ABOVE) / top}%` }}>{words.alarmLoad.floodLine}</span>
      </div>
      <figcaption>
        <span>{format.dateTime(from)}</span>
        <span>{format.dateTime(to)}</span>
      </figcaption>
    </figure>
  );
}
