import type { AmountView } from '../../api/views.ts';
import { useSetting, useWords } from '../context.ts';

/** A figure with its unit. One that is bad, stale or uncertain has a sign of its own, and its reason as a tooltip. */
export function Amount({ quantity, amount, isStale }: { quantity: string; amount?: AmountView; isStale?: boolean }) {
  const words = useWords();
  const { format, isLost } = useSetting();
  const unit = <small> {format.unit(quantity)}</small>;
  if (!amount) return <span class="amount absent">–{unit}</span>;
  const { value, quality, reason, cause } = amount;
  const look = value === null ? 'bad' : isStale || isLost ? 'stale' : quality;
  return (
    <span
      class={`amount ${look}`}
      title={look === 'good' ? undefined : [words.looks[look], format.told(cause, reason)].filter(Boolean).join(': ')}
    >
      <span>{value === null ? '✕✕✕' : `${look === 'uncertain' ? '? ' : ''}${format.figure(quantity, value)}`}</span>
      {unit}
    </span>
  );
}
