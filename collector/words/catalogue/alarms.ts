import type { Catalogue } from '../words.ts';

export const ALARMS = {} satisfies Catalogue;
