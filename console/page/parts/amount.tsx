import type { AmountView } from '../../api/views.ts';
import { type Setting, useSetting, useWords } from '../context.ts';
import type { Words } from '../words/words.ts';

interface Props {
  quantity: string;
  amount?: AmountView;
  isStale?: boolean;
}

/** A figure with its unit. One that is bad, stale or uncertain has a sign of its own, and its reason as a tooltip. */
export const Amount = (props: Props) => drawAmount(props, useWords(), useSetting());

/** For a page with thousands, where a component for each is too slow. */
export function drawAmount({ quantity, amount, isStale }: Props, words: Words, { format, isLost }: Setting) {
  const unit = <small>{` ${format.unit(quantity)}`}</small>;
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
