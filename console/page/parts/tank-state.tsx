import type { TankView } from '../../api/views.ts';
import { useWords } from '../context.ts';

/** What the tank should be doing. */
export function TankState({ view }: { view?: TankView }) {
  const state = view?.duty?.state ?? 'open';
  return <span class={`tank-state ${state}`}>{useWords().tankStates[state]}</span>;
}
