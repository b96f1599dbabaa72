import type { AlarmView } from '../../api/views.ts';
import { useWords } from '../context.ts';
import { PriorityMark } from '../parts/alarm-marks.tsx';

export function AlarmFlag({ alarm }: { alarm: AlarmView }) {
  return (
    <span class="flag">
      <PriorityMark alarm={alarm} /> <span>{useWords().statuses[alarm.status]}</span>
    </span>
  );
}
