import type { Catalogue } from '../words.ts';

export const RUNNING = {} satisfies Catalogue;
