import { setFlagsFromString } from 'node:v8';

/** For a command that keeps a page of rows and discards millions. Left alone, V8 lets the discarded ones pile up. */
export function keepHeapSmall(): void {
  setFlagsFromString('--heap-growing-percent=20');
  // Having seen some rows outlive a collection, V8 would put all later ones straight among its old objects.
  setFlagsFromString('--no-allocation-site-pretenuring');
}
