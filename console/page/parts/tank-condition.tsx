import type { TankView } from '../../api/views.ts';
import { useSetting, useWords } from '../context.ts';

/** Which way the product is moving, or why that is not known. */
export function TankCondition({ view }: { view?: TankView }) {
  const words = useWords();
  const { isLost, format } = useSetting();
  const { level, moving } = view?.figures ?? {};
  const show = (sign: string, text: string, look = '') => (
    <span class={`condition ${look}`} title={text}>
      <b>{sign}</b> <span>{text}</span>
    </span>
  );
  if (!view?.time || level?.value === null) return show('✕', words.noReading, 'blind');
  if (view.stale || isLost) return show('⧗', words.staleSince(format.time(view.time)), 'blind');
  if (typeof moving?.value !== 'number') return null;
  if (moving.value === 0) return show('', words.atRest, 'quiet');
  return moving.value > 0 ? show('▲', words.filling) : show('▼', words.emptying);
}
