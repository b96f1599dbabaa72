import { useEffect, useRef, useState } from 'preact/hooks';
import type { AlarmView } from '../../api/views.ts';
import { fieldsOf, useSubmission } from '../api.ts';
import { ask } from '../ask.ts';
import { useLive, useWords } from '../context.ts';
import { awaitsAcknowledgement } from './alarm-marks.tsx';
import { Problem } from './loaded.tsx';

const SHELVINGS = ['15m', '1h', '4h', '12h', '24h', '7d'] as const;

/** A click that was on its way to one alarm must not acknowledge another that has just taken its place. */
const SETTLES_IN = 600;

const act = (body: object) => ask('api/alarms/actions', { method: 'POST', body });

/** Names the alarms that were on the screen, so that one which came a moment later is not acknowledged unseen. */
export function AcknowledgeButton({ alarms, label }: { alarms: AlarmView[]; label?: string }) {
  const words = useWords();
  const { mayOperate, isLost } = useLive();
  const { isBusy, error, submit } = useSubmission();
  const ids = alarms.filter(awaitsAcknowledgement).map(({ alarm }) => alarm);
  const [settled, setSettled] = useState<string>();
  const subject = alarms.length === 1 ? ids.join() : '';
  useEffect(() => {
    const timer = setTimeout(() => setSettled(subject), SETTLES_IN);
    return () => clearTimeout(timer);
  }, [subject]);
  if (!mayOperate || ids.length === 0) return null;
  // The second half of a double click would land on the next alarm.
  const acknowledge = ({ detail }: MouseEvent) =>
    detail < 2 && submit(() => act({ action: 'acknowledge', alarms: ids }));
  return (
    <>
      <button type="button" class="primary" disabled={isBusy || isLost || settled !== subject} onClick={acknowledge}>
        {label ?? words.actions.acknowledge}
      </button>
      <Problem text={error} />
    </>
  );
}

type Action = keyof ReturnType<typeof useWords>['actions'];

/** Enter takes the first. */
function actionsFor(alarm: AlarmView): Action[] {
  if (alarm.status === 'out-of-service') return ['return-to-service'];
  if (alarm.status === 'shelved') return ['shelve', 'unshelve', 'remove-from-service'];
  return ['shelve', 'remove-from-service', ...(awaitsAcknowledgement(alarm) ? (['acknowledge'] as const) : [])];
}

/** Every action that an alarm allows, with a comment. */
export function ActionDialog({ alarm, close }: { alarm: AlarmView; close(): void }) {
  const words = useWords();
  const { format } = useLive();
  const dialog = useRef<HTMLDialogElement>(null);
  const { isBusy, error, submit } = useSubmission();
  const actions = actionsFor(alarm);
  useEffect(() => dialog.current?.showModal(), []);
  // Closed by the browser, it gives the focus back to what opened it.
  const leave = () => dialog.current?.close();

  function send(event: SubmitEvent) {
    const { comment, for: duration } = fieldsOf(event);
    const { value: action } = event.submitter as HTMLButtonElement;
    return submit(() => act({ action, alarms: [alarm.alarm], comment, for: duration }).then(leave));
  }

  return (
    <dialog ref={dialog} onClose={close} aria-label={format.alarm(alarm.alarm)}>
      <form onSubmit={send}>
        <h2>{format.alarm(alarm.alarm)}</h2>
        <p>{format.alarmText(alarm)}</p>
        <label>
          {words.reason}
          <input
            name="comment"
            defaultValue={alarm.status === 'shelved' ? alarm.comment : ''}
            maxLength={500}
            required
            autocomplete="off"
          />
        </label>
        {actions.includes('shelve') && (
          <label>
            {words.shelveFor}
            <select name="for">
              {SHELVINGS.map((span) => (
                <option key={span} value={span}>
                  {words.spans[span]}
                </option>
              ))}
            </select>
          </label>
        )}
        <Problem text={error} />
        <div class="buttons">
          {actions.map((action, index) => (
            <button
              key={action}
              type="submit"
              value={action}
              class={index === 0 ? 'primary' : undefined}
              disabled={isBusy}
              formNoValidate={action !== 'shelve' && action !== 'remove-from-service'}
            >
              {words.actions[action]}
            </button>
          ))}
          <button type="button" onClick={leave}>
            {words.cancel}
          </button>
        </div>
      </form>
    </dialog>
  );
}
