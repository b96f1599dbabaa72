/** Undefined if `look` throws: for a look at what may be gone, or closed to us. */
export function orNothing<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}
