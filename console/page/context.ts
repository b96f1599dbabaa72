import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { SiteView, StateView } from '../api/views.ts';
import type { Format } from './format.ts';
import { en } from './words/words.ts';

/** What seldom changes. */
export interface Setting {
  site: SiteView;
  /** The hub has gone quiet, so `state` is only the last that was heard. */
  isLost: boolean;
  mayOperate: boolean;
  /** Who has logged in, if anyone. */
  user?: string;
  format: Format;
}

export interface Live extends Setting {
  state: StateView;
  /** Changes when the history may hold new changes of alarms. */
  alarmCue: number;
}

export const WordsContext = createContext(en);
export const SettingContext = createContext<Setting | undefined>(undefined);
export const LiveContext = createContext<Live | undefined>(undefined);

export const useWords = () => useContext(WordsContext);

/** A part that uses it is drawn again at every update, which is every second. */
export const useLive = () => provided(useContext(LiveContext));

/** For parts of which a page may have thousands. */
export const useSetting = () => provided(useContext(SettingContext));

function provided<Value>(value: Value | undefined): Value {
  if (!value) throw new Error('there is no live state outside the console');
  return value;
}
