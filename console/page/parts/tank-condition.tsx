import type { TankView } from '../../api/views.ts';
import { type Setting, useSetting, useWords } from '../context.ts';
import type { Words } from '../words/words.ts';

type Condition = { sign: string; text: string; look?: 'blind' | 'quiet' };

/** Which way the product is moving, or why that is not known. */
export function conditionOf(view: TankView | undefined, words: Words, setting: Setting): Condition | undefined {
  const { level, moving } = view?.figures ?? {};
  if (!view?.time || level?.value === null) return { sign: '✕', text: words.noReading, look: 'blind' };
  if (view.stale || setting.isLost)
    return { sign: '◷', text: words.staleSince(setting.format.time(view.time)), look: 'blind' };
  if (typeof moving?.value !== 'number') return undefined;
  if (moving.value === 0) return { sign: '', text: words.atRest, look: 'quiet' };
  return moving.value > 0 ? { sign: '▲', text: words.filling } : { sign: '▼', text: words.emptying };
}

export function TankCondition({ view }: { view?: TankView }) {
  const condition = conditionOf(view, useWords(), useSetting());
  if (!condition) return null;
  const { sign, text, look = '' } = condition;
  return (
    <span class={`condition ${look}`} title={text}>
      <b>{sign}</b> <span>{text}</span>
    </span>
  );
}
