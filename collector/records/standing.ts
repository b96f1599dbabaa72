import type { Phrase } from '../words/phrase.ts';

/** How a part of the system is doing. Only `sound` clears its alarm, so a restart cannot clear one by forgetting. */
export type Standing = { state: 'sound' | 'unknown' } | { state: 'failing'; cause: Phrase };

export const SOUND: Standing = { state: 'sound' };
export const UNKNOWN: Standing = { state: 'unknown' };
export const failing = (cause: Phrase): Standing => ({ state: 'failing', cause });

/** Failing if there is a problem, and otherwise sound. */
export const standingOf = (problem: Phrase | undefined): Standing => (problem ? failing(problem) : SOUND);

export function worstOf(standings: Standing[]): Standing {
  const inState = (wanted: Standing['state']) => standings.find(({ state }) => state === wanted);
  return inState('failing') ?? inState('unknown') ?? SOUND;
}
