import { OPEN_HEADINGS, type OpenItem } from '../../../collector/ledger/handover.ts';
import { useFetched } from '../api.ts';
import { useLive, useWords } from '../context.ts';
import { PriorityMark } from './alarm-marks.tsx';
import { Loaded } from './loaded.tsx';

const EVERY = 3000;

/** What a hand-over would record at this moment. */
export function OpenNow() {
  const { state, alarmCue } = useLive();
  const open = useFetched<OpenItem[]>('api/handover', { every: EVERY, cue: `${alarmCue} ${state.revision}` });
  return <Loaded from={open}>{(items) => <OpenItems items={items} />}</Loaded>;
}

/** A heading with nothing under it is shown too, as "none" is part of what is handed over. */
export function OpenItems({ items }: { items: OpenItem[] }) {
  const words = useWords();
  return (
    <dl class="open-items">
      {OPEN_HEADINGS.map((heading) => {
        const under = items.filter((item) => item.heading === heading);
        return (
          <div key={heading}>
            <dt>{words.log.open[heading]}</dt>
            {under.length === 0 && <dd class="quiet">{words.none}</dd>}
            {under.map((item) => (
              <Item key={item.alarm?.alarm ?? item.tank} item={item} />
            ))}
          </div>
        );
      })}
    </dl>
  );
}

function Item({ item: { heading, tank, what, alarm, since, until, who, comment } }: { item: OpenItem }) {
  const words = useWords();
  const { format } = useLive();
  const details = [
    heading === 'standing' && alarm && words.statuses[alarm.status],
    since && words.log.since(format.dateTime(since)),
    format.who(who),
    format.remarks({ comment }),
    until && (alarm ? words.until : words.log.expected)(format.dateTime(until)),
  ];
  return (
    <dd>
      {alarm ? (
        <>
          <PriorityMark alarm={alarm} still /> {format.alarm(alarm.alarm)}
          {alarm.active && <div>{format.alarmText({ ...alarm, text: '', phrase: what })}</div>}
        </>
      ) : (
        <>
          {tank && format.tank(tank)}: {format.told(what)}
        </>
      )}
      <small>{details.filter(Boolean).join(' · ')}</small>
    </dd>
  );
}
