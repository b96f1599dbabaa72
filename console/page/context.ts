import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { SiteView, StateView } from '../api/views.ts';
import type { Format } from './format.ts';
import { en } from './words/words.ts';

export interface Live {
  site: SiteView;
  state: StateView;
  /** The hub has gone quiet, so `state` is only the last that was heard. */
  isLost: boolean;
  /** Changes when the history may hold new changes of alarms. */
  alarmCue: number;
  mayOperate: boolean;
  format: Format;
}

export const WordsContext = createContext(en);
export const LiveContext = createContext<Live | undefined>(undefined);

export const useWords = () => useContext(WordsContext);

export function useLive(): Live {
  const live = useContext(LiveContext);
  if (!live) throw new Error('there is no live state outside the console');
  return live;
}
