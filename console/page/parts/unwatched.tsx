import type { TankView } from '../../api/views.ts';
import { useSetting, useWords } from '../context.ts';

/** Says that a tank is not watched, and why. */
export function Unwatched({ view }: { view?: TankView }) {
  const words = useWords();
  const { format } = useSetting();
  if (!view || view.watched) return null;
  const cause = format.told(view.cause, view.reason);
  return (
    <p class="blindness" title={`${words.unwatched}: ${cause}`}>
      <b>{words.unwatched}</b> <span>{cause}</span>
    </p>
  );
}
