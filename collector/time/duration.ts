export const SECOND = 1000;
export const MINUTE = 60_000;
export const HOUR = 3_600_000;
export const DAY = 86_400_000;

const MILLISECONDS = { ms: 1, s: SECOND, m: MINUTE, h: HOUR, d: DAY };

/** Milliseconds in text such as `500ms`, `1.5s`, `10m`, `2h` or `7d`. */
export function parseDuration(text: string): number | undefined {
  const [, amount, unit] = /^(\d+(?:\.\d+)?) ?(ms|s|m|h|d)$/.exec(text.trim()) ?? [];
  return unit ? Math.round(Number(amount) * MILLISECONDS[unit as keyof typeof MILLISECONDS]) : undefined;
}

export function formatDuration(milliseconds: number): string {
  const [unit, size] = Object.entries(MILLISECONDS).findLast(([, size]) => milliseconds % size === 0) ?? ['ms', 1];
  return `${milliseconds / size}${unit}`;
}
