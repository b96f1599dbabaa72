import { useState } from 'preact/hooks';
import type { ChangePage, ChangeView } from '../../api/views.ts';
import { useChoices } from '../address.ts';
import { useFetched } from '../api.ts';
import { addressOf } from '../ask.ts';
import { useLive, useSetting, useWords } from '../context.ts';
import { type AlarmChoices, AlarmFilter, useSettled } from '../parts/alarm-filter.tsx';
import { PriorityMark } from '../parts/alarm-marks.tsx';
import { AlarmName } from '../parts/alarm-name.tsx';
import { Downloads } from '../parts/downloads.tsx';
import { Loaded } from '../parts/loaded.tsx';
import { type Column, Table } from '../parts/table.tsx';
import { endOfPeriod } from '../typed-period.ts';

/** A change is announced a moment before it is stored. */
const EVERY = 5000;

const filterOf = ({ tank, priority, change, from, to, text }: AlarmChoices) => ({
  tank,
  priority,
  change,
  from,
  to: endOfPeriod(to),
  text,
});

export function AlarmHistory() {
  const words = useWords();
  const [choices, choose] = useChoices<keyof AlarmChoices>();
  const asked = useSettled(choices);
  return (
    <section class="panel">
      <div class="bar">
        <h1>{words.alarmHistory}</h1>
        <Downloads path="api/history" query={{ ...filterOf(choices), what: 'alarms' }} />
      </div>
      <AlarmFilter choices={choices} choose={choose} by="change" />
      <Pages key={JSON.stringify(asked)} choices={asked} />
    </section>
  );
}

function Pages({ choices }: { choices: AlarmChoices }) {
  const words = useWords();
  const { alarmCue } = useLive();
  /** Where each page that has been turned to begins. */
  const [turned, setTurned] = useState<string[]>([]);
  const address = addressOf('api/alarms/history', { ...filterOf(choices), before: turned.at(-1) });
  const page = useFetched<ChangePage>(address, { cue: alarmCue, every: EVERY });
  const more = page.data?.more;
  return (
    <>
      <Loaded from={page}>
        {({ changes }) => <Changes changes={changes} empty={more ? words.noneAmongThese : words.none} />}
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
    </>
  );
}

function Changes({ changes, empty }: { changes: ChangeView[]; empty: string }) {
  const words = useWords();
  const { format } = useSetting();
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
    { heading: words.alarm, kind: 'prose', cell: ({ alarm, tank }) => <AlarmName id={alarm} tank={tank} /> },
    { heading: words.text, kind: 'prose', cell: format.alarmText },
    { heading: words.who, cell: ({ who }) => format.who(who) || null },
    { heading: words.comment, kind: 'prose', cell: (change) => format.remarks(change) || null },
  ];
  return <Table columns={columns} rows={changes} keyOf={({ id }) => id} empty={empty} stacks />;
}
