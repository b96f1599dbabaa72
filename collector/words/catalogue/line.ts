import type { Catalogue } from '../words.ts';

export const LINE = {} satisfies Catalogue;
