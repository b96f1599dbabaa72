import type { TankView } from '../../api/views.ts';
import { useSetting, useWords } from '../context.ts';

/** How far the tank's plan has come, in brief. */
export function PlanProgress({ view }: { view?: TankView }) {
  const words = useWords();
  const { format } = useSetting();
  if (!view?.plan) return null;
  const { direction, other, target, left, done, expectedEnd, isUncertain } = view.plan;
  const amount = (value: number) => `${format.figure(target.quantity, value)}\u00a0${format.unit(target.quantity)}`;
  const isDoubted = isUncertain || view.stale || view.figures.level?.value === null;
  // Rounded down, so that it says 100 only at the target.
  const share = done === undefined ? '?' : `${isDoubted ? '? ' : ''}${Math.floor(100 * done)}\u00a0%`;
  const details = [
    words.planBrief.names[direction](other && format.tank(other)),
    left !== undefined && (left < 0 ? words.planBrief.over(amount(-left)) : words.planBrief.left(amount(left))),
    expectedEnd && words.planBrief.ends(format.minute(expectedEnd)),
  ];
  const text = details.filter(Boolean).join(', ');
  return (
    <div class="plan-brief" title={text}>
      <progress value={done ?? 0} aria-label={words.planBrief.label} />
      <b>{share}</b>
      <small>{text}</small>
    </div>
  );
}
