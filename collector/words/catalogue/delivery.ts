import type { Catalogue } from '../words.ts';

export const DELIVERY = {} satisfies Catalogue;
