import type { Catalogue } from '../words.ts';

export const JOURNALS = {} satisfies Catalogue;
