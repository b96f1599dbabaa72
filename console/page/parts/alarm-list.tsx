import { useState } from 'preact/hooks';
import type { AlarmView } from '../../api/views.ts';
import { useLive, useWords } from '../context.ts';
import { AcknowledgeButton, ActionDialog } from './alarm-actions.tsx';
import { PriorityMark } from './alarm-marks.tsx';
import { AlarmName } from './alarm-name.tsx';
import { AlarmRemedy } from './plans.tsx';

/** One that has never been judged cannot be shelved. */
const hasState = ({ judged, text }: AlarmView) => judged || text !== '';

/** On the page of one `tank`, its name is left out. */
export function AlarmList({ alarms, empty, tank }: { alarms: AlarmView[]; empty: string; tank?: string }) {
  const words = useWords();
  const { format, mayOperate, isLost } = useLive();
  // A copy, so that the dialog stays as it was opened while the list changes under it.
  const [chosen, choose] = useState<AlarmView>();
  return (
    <>
      {alarms.length === 0 && <p class="quiet">{empty}</p>}
      <ul class="alarm-list">
        {alarms.map((alarm) => (
          <li key={alarm.alarm} class={alarm.status}>
            <PriorityMark alarm={alarm} />
            <span class="status">
              {(alarm.judged || alarm.status !== 'normal') && <div>{words.statuses[alarm.status]}</div>}
              {!alarm.judged && <span class="unjudged">{words.unjudged}</span>}
            </span>
            <div class="story">
              {alarm.status !== 'normal' && <div>{format.alarmText(alarm)}</div>}
              <span class={alarm.status === 'normal' ? undefined : 'details'}>
                <AlarmName id={alarm.alarm} tank={alarm.tank} known={tank} />
                {[alarm.raisedAt && format.dateTime(alarm.raisedAt), format.who(alarm.who), format.remarks(alarm)].map(
                  (detail) => detail && ` · ${detail}`,
                )}
              </span>
            </div>
            <div class="buttons">
              <AcknowledgeButton alarms={[alarm]} />
              <AlarmRemedy alarm={alarm} />
              {mayOperate && hasState(alarm) && (
                <button type="button" disabled={isLost} onClick={() => choose(alarm)}>
                  {alarm.status === 'shelved' || alarm.status === 'out-of-service'
                    ? words.change
                    : `${words.actions.shelve}…`}
                </button>
              )}
            </div>
          </li>
        ))}
      </ul>
      {chosen && <ActionDialog alarm={chosen} close={() => choose(undefined)} />}
    </>
  );
}
