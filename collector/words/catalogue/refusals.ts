import type { Catalogue } from '../words.ts';

export const REFUSALS = {} satisfies Catalogue;
