import { useMemo, useState } from 'preact/hooks';
import type { OpenItem } from '../../../collector/ledger/handover.ts';
import type { EntryView, ShiftView } from '../../api/ledger-views.ts';
import { useChoices } from '../address.ts';
import { useFetched } from '../api.ts';
import { addressOf } from '../ask.ts';
import { useLive, useWords } from '../context.ts';
import { EntryForm } from '../forms/entry-form.tsx';
import { FormButton } from '../forms/form-dialog.tsx';
import { TypedTime } from '../parts/date-field.tsx';
import { Loaded, Problem } from '../parts/loaded.tsx';
import { OpenItems, OpenNow } from '../parts/open-items.tsx';
import { Paper, PrintButton } from '../parts/paper.tsx';
import { EVENT_SORTS, type EventSort, ShiftEvents } from '../parts/shift-events.tsx';

/** An alarm's change is announced a moment before it is stored, and a movement is not announced at all. */
const EVERY = 5000;

export function ShiftLog() {
  const words = useWords();
  const { state, alarmCue, mayOperate, user } = useLive();
  const { log } = words;
  const [{ at }, choose] = useChoices<'at'>();
  const [sorts, setSorts] = useState<readonly EventSort[]>(EVENT_SORTS);
  const shift = useFetched<ShiftView>(addressOf('api/shift', { at }), {
    every: EVERY,
    cue: `${alarmCue} ${state.revision}`,
  });
  const { from, to, isOver } = shift.data ?? {};
  const toggle = (sort: EventSort) => setSorts(EVENT_SORTS.filter((one) => sorts.includes(one) !== (one === sort)));
  const toHandOver = (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, which the keyboard must be able to do
    <section class="to-hand-over" aria-label={log.openNow} tabIndex={0}>
      <OpenNow />
    </section>
  );
  // These buttons are never disabled, which would take the focus from them while a shift loads.
  const turn = (label: string, time: string | undefined | false) => (
    <button type="button" aria-disabled={time === false} onClick={() => time !== false && choose({ at: time })}>
      {label}
    </button>
  );
  return (
    <div class="column shift-log">
      <section class="panel shift-tools">
        <div class="bar">
          <h1>{words.pages.shift}</h1>
          <div class="buttons">
            {turn(log.earlier, from ? new Date(Date.parse(from) - 1).toISOString() : false)}
            {turn(log.later, isOver ? to : false)}
            {turn(log.present, at ? undefined : false)}
          </div>
          <TypedTime
            label={log.shiftAt}
            value={at}
            placeholder={words.report.examples.shift}
            take={(text) => choose({ at: text })}
          />
          <div class="buttons">
            <FormButton request={{ kind: 'handover', initial: { giver: user }, about: toHandOver }} />
            <PrintButton />
          </div>
        </div>
        {mayOperate && !isOver && <EntryForm request={{ kind: 'note' }} />}
      </section>
      <section class="panel">
        <div class="buttons">
          {EVENT_SORTS.map((sort) => (
            <label key={sort} class="tick">
              <input type="checkbox" checked={sorts.includes(sort)} onChange={() => toggle(sort)} />
              {log.sorts[sort]}
            </label>
          ))}
        </div>
        <Loaded from={shift}>{(data) => <Log shift={data} sorts={sorts} />}</Loaded>
      </section>
    </div>
  );
}

function Log({ shift, sorts }: { shift: ShiftView; sorts: readonly EventSort[] }) {
  const { log } = useWords();
  const { format } = useLive();
  const { from, to, isOver, takenOver, entries, isCut, failure } = shift;
  // They are not drawn again at every live update.
  const events = useMemo(() => <ShiftEvents shift={shift} sorts={sorts} />, [shift, sorts]);
  const about = [
    `${format.dateTime(from)} – ${format.dateTime(to)}${isOver ? '' : ` (${log.goesOn})`}`,
    ...(sorts.length < EVENT_SORTS.length ? [log.only(sorts.map((sort) => log.sorts[sort]).join(', '))] : []),
  ];
  const handovers = entries.filter(({ kind, replacedBy, when }) => kind === 'handover' && !replacedBy && when >= from);
  return (
    <Paper title={log.title} about={about} signers={log.signers}>
      {takenOver && <Handover entry={takenOver} title={log.takenOver} />}
      <div class="shift-events">
        <h3>{log.events}</h3>
        {failure && <Problem text={log.onlyEntries(format.told(failure))} />}
        {isCut && <Problem text={log.isCut} />}
        {events}
      </div>
      {handovers.map((entry) => (
        <Handover key={entry.id} entry={entry} title={log.handover} />
      ))}
      {!isOver && (
        <div class={handovers.length > 0 ? 'screen-only' : undefined}>
          <h3>{log.openNow}</h3>
          <OpenNow />
        </div>
      )}
    </Paper>
  );
}

function Handover({ entry: { when, who, details }, title }: { entry: EntryView; title: string }) {
  const { log } = useWords();
  const { format } = useLive();
  const { giver, taker, open, comment } = details as {
    giver?: string;
    taker: string;
    open: OpenItem[];
    comment?: string;
  };
  return (
    <div class="handover">
      <h3>
        {title}, {format.dateTime(when)}
      </h3>
      <p>{log.between(giver ?? format.who(who), taker)}</p>
      {comment && <p class="entry-text">{comment}</p>}
      <OpenItems items={open} />
    </div>
  );
}
