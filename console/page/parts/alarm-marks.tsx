import type { AlarmView } from '../../api/views.ts';
import { useWords } from '../context.ts';

/** A shape and a digit for each priority, so that colour is never the only sign. */
const MARKS = {
  critical: { rank: 1, outline: 'M2 2h16v16H2z' },
  high: { rank: 2, outline: 'M10 0.5 20 19H0z' },
  medium: { rank: 3, outline: 'M10 0 20 10 10 20 0 10z' },
  low: { rank: 4, outline: 'M10 1a9 9 0 1 0 .01 0z' },
};

export const isInView = ({ status }: AlarmView) => ['unacknowledged', 'acknowledged', 'returned'].includes(status);
export const awaitsAcknowledgement = ({ status }: AlarmView) => status === 'unacknowledged' || status === 'returned';

/** Filled while the alarm is active and in view, and blinking until it is acknowledged. */
export function PriorityMark({
  alarm: { priority, status },
  still,
}: {
  alarm: Pick<AlarmView, 'priority' | 'status'>;
  still?: boolean;
}) {
  const { rank, outline } = MARKS[priority];
  const isFilled = status === 'unacknowledged' || status === 'acknowledged';
  return (
    <svg
      class={`priority ${isFilled ? priority : ''} ${status === 'unacknowledged' && !still ? 'blinking' : ''}`}
      viewBox="-1 -1 22 22"
      role="img"
    >
      <title>{useWords().priorities[priority]}</title>
      <path d={outline} />
      <text x="10" y={priority === 'high' ? 17 : 14.5}>
        {rank}
      </text>
    </svg>
  );
}
