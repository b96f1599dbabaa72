import { useLive, useWords } from '../context.ts';
import { useHorn } from '../horn.ts';
import { AcknowledgeButton } from './alarm-actions.tsx';
import { awaitsAcknowledgement, isInView, PriorityMark } from './alarm-marks.tsx';
import { AlarmRemedy } from './plans.tsx';

/** The most pressing alarm, on every page. It always takes the same room, so nothing moves under a finger. */
export function Banner() {
  const words = useWords();
  const { state, isLost, format } = useLive();
  const inView = state.alarms.filter(isInView);
  const waiting = inView.filter(({ status }) => status === 'unacknowledged');
  const horn = useHorn([...waiting.map(({ alarm, raisedAt }) => `${alarm} ${raisedAt}`), ...(isLost ? ['lost'] : [])]);
  // The hub puts those that await an acknowledgement first, even if they have returned.
  const [first] = inView;
  const tone = isLost ? 'hub-lost' : first && awaitsAcknowledgement(first) ? `calling ${first.priority}` : '';
  return (
    <aside class={`banner ${tone}`} aria-label={words.banner}>
      <p role="alert">
        {isLost && <strong>⚠ {words.lostSince(format.time(state.time))}</strong>}
        {!isLost && !first && words.noAlarms}
        {!isLost && first && (
          <>
            <PriorityMark alarm={first} /> <b>{words.statuses[first.status]}:</b> {format.alarmText(first)}
            {first.raisedAt && ` · ${format.dateTime(first.raisedAt)}`}
          </>
        )}
      </p>
      <div class="buttons">
        {!isLost && state.alarms.length > 0 && (
          <a href="#alarms">{words.alarmCounts(inView.length, state.alarms.length - inView.length)}</a>
        )}
        {!isLost && first?.status === 'acknowledged' && <AlarmRemedy alarm={first} />}
        {!isLost && first && <AcknowledgeButton alarms={[first]} />}
        {!horn.isBarred && horn.isSounding && (
          <button type="button" onClick={horn.silence}>
            {words.silence}
          </button>
        )}
        {horn.isBarred && <button type="button">{words.allowSound}</button>}
      </div>
    </aside>
  );
}
