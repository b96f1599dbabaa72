import type { Catalogue } from '../words.ts';

export const INSTRUMENTS = {} satisfies Catalogue;
