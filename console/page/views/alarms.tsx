import { useLive, useWords } from '../context.ts';
import { AcknowledgeButton } from '../parts/alarm-actions.tsx';
import { AlarmList } from '../parts/alarm-list.tsx';
import { isInView } from '../parts/alarm-marks.tsx';

export function Alarms() {
  const words = useWords();
  const { alarms } = useLive().state;
  const inView = alarms.filter(isInView);
  return (
    <div class="column">
      <section class="panel">
        <div class="bar">
          <h1>{words.pages.alarms}</h1>
          <AcknowledgeButton alarms={inView} label={words.acknowledgeAll} />
        </div>
        <AlarmList alarms={inView} empty={words.noAlarms} />
      </section>
      <section class="panel">
        <h2>{words.hiddenAlarms}</h2>
        <AlarmList alarms={alarms.filter((alarm) => !isInView(alarm))} empty={words.none} />
      </section>
    </div>
  );
}
