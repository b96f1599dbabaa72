import type { AlarmChange } from '../records/alarm-changes.ts';
import { holdsWords, searchKey } from '../words/search.ts';
import type { Language } from '../words/words.ts';
import { type Naming, tellingIn } from './telling.ts';

/** Text is sought in what the reader would see. */
export interface SoughtText {
  text: string;
  language: Language;
  naming: Naming;
}

type Searched = Pick<AlarmChange, 'alarm' | 'text' | 'phrase' | 'who' | 'comment'>;

export function holdsText({ text, language, naming }: SoughtText): (change: Searched) => boolean {
  const [telling, holds] = [tellingIn(language, naming), holdsWords(text)];
  return (change) => holds(searchKey(`${telling.searched(change)} ${change.who ?? ''} ${change.comment ?? ''}`));
}
