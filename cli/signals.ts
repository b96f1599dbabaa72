/** Resolves with the name of the signal that asks the process to stop. */
export function stopSignal(): Promise<string> {
  return new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));
}

/** A request to a server that has hung may still be open, and its data is safe in the journal. */
export function exitNow(): void {
  process.stderr.write('', () => process.exit());
}
