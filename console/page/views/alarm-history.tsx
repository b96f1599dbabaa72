import { useState } from 'preact/hooks';
import type { ChangePage, ChangeView } from '../../api/views.ts';
import { addressOf, useFetched } from '../api.ts';
import { useLive, useWords } from '../context.ts';
import { PriorityMark } from '../parts/alarm-marks.tsx';
import { Downloads } from '../parts/downloads.tsx';
import { Loaded } from '../parts/loaded.tsx';
import { type Column, Table } from '../parts/table.tsx';

/** A change is announced a moment before it is stored. */
const EVERY = 5000;

type Filter = { tank?: string; from?: string; to?: string };

export function AlarmHistory() {
  const words = useWords();
  const { site, format, alarmCue } = useLive();
  const [filter, setFilter] = useState<Filter>({});
  /** Where each page that has been turned to begins. */
  const [turned, setTurned] = useState<string[]>([]);
  const page = useFetched<ChangePage>(addressOf('api/alarms/history', { ...filter, before: turned.at(-1) }), {
    cue: alarmCue,
    every: EVERY,
  });
  const more = page.data?.more;

  const narrow = (name: keyof Filter) => (event: Event) => {
    setFilter({ ...filter, [name]: (event.target as HTMLInputElement).value || undefined });
    setTurned([]);
  };
  const columns: Column<ChangeView>[] = [
    { heading: words.time, cell: ({ time }) => format.dateTime(time) },
    {
      heading: words.changeHeading,
      cell: (change) => (
        <>
          <PriorityMark alarm={change} still /> {words.changes[change.change]}
        </>
      ),
    },
    { heading: words.alarm, cell: ({ alarm }) => alarm },
    { heading: words.text, kind: 'prose', cell: ({ text }) => text },
    { heading: words.who, cell: ({ who }) => who },
    {
      heading: words.comment,
      kind: 'prose',
      cell: ({ comment, until }) => [comment, until && words.until(format.dateTime(until))].filter(Boolean).join(' · '),
    },
  ];

  return (
    <section class="panel">
      <div class="bar">
        <h1>{words.alarmHistory}</h1>
        <label>
          {words.tank}
          <select onChange={narrow('tank')}>
            <option value="">{words.all}</option>
            {site.tanks.map(({ id }) => (
              <option key={id} value={id}>
                {id}
              </option>
            ))}
          </select>
        </label>
        {(['from', 'to'] as const).map((end) => (
          <label key={end}>
            {words[end]}
            <input type="datetime-local" onChange={narrow(end)} />
          </label>
        ))}
        <Downloads path="api/history" query={{ ...filter, what: 'alarms' }} />
      </div>
      <Loaded from={page}>
        {({ changes }) => <Table columns={columns} rows={changes} empty={words.none} stacks />}
      </Loaded>
      <div class="buttons">
        {turned.length > 0 && (
          <button type="button" onClick={() => setTurned(turned.slice(0, -1))}>
            {words.later}
          </button>
        )}
        {more && (
          <button type="button" onClick={() => setTurned([...turned, more])}>
            {words.earlier}
          </button>
        )}
      </div>
    </section>
  );
}
