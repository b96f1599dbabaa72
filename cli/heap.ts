import { setFlagsFromString } from 'node:v8';

/** For a command that keeps a page of rows and discards millions. Left alone, V8 lets the discarded ones pile up. */
export const keepHeapSmall = () => setFlagsFromString('--heap-growing-percent=20');
