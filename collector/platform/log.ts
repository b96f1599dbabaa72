import type { Clock } from '../time/clock.ts';

export interface Log {
  info(message: string): void;
  warn(message: string): void;
  error(message: string): void;
}

/** One line a message on standard error, which a process that must not wait for it hands to output.ts. */
export function createLog(source: string): Log {
  const writer = (level: string) => (message: string) => {
    process.stderr.write(logLine(level, source, message));
  };
  return { info: writer('info'), warn: writer('warn'), error: writer('error') };
}

/** Control characters are escaped, so no text can forge a line. */
export const logLine = (level: string, source: string, message: string) =>
  `${new Date().toISOString()} ${level.padEnd(5)} ${printable(`${source}: ${message}`)}\n`;

export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

const REPEAT_AFTER = 60_000;

/** Logs a fault once, however long it lasts, and at most once a minute if it comes and goes. */
export class FaultLog {
  private readonly faults = new Map<string, { loggedAt: number; open: boolean }>();

  constructor(
    private readonly log: Log,
    private readonly clock: Clock,
  ) {}

  failed(subject: string, cause: string): void {
    const known = this.faults.get(subject);
    if (known && (known.open || this.clock.now() - known.loggedAt < REPEAT_AFTER)) return;
    this.faults.set(subject, { loggedAt: this.clock.now(), open: true });
    this.log.warn(`${subject}: ${cause}`);
  }

  recovered(subject: string): void {
    const known = this.faults.get(subject);
    if (!known?.open) return;
    known.open = false;
    this.log.info(`${subject}: working again`);
  }
}
