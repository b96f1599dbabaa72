import type { Catalogue } from '../words.ts';

export const HISTORY = {} satisfies Catalogue;
