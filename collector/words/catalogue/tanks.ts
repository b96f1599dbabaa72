import type { Catalogue } from '../words.ts';

export const TANKS = {} satisfies Catalogue;
