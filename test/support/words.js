import { inEnglish } from '../../collector/words/phrase.ts';

/** A standing, with its cause put into English. */
export const told = ({ state, cause }) => (cause ? { state, cause: inEnglish(cause) } : { state });
