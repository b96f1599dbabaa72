import type { Catalogue } from '../words.ts';

export const REPORTS = {} satisfies Catalogue;
