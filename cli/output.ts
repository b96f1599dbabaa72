import { printable } from '../collector/platform/log.ts';

/** Writes to standard output at the reader's pace. Resolves false if the reader has gone, as `head` does. */
export function print(text: string): Promise<boolean> {
  return new Promise((resolve, reject) => {
    process.stdout.write(text, (error?: NodeJS.ErrnoException | null) => {
      if (error && error.code !== 'EPIPE') reject(new Error(`cannot write the output: ${error.message}`));
      else resolve(!error);
    });
  });
}

export const warn = (text: string) => void process.stderr.write(`warning: ${text}\n`);

/** Lines up the columns. Those whose heading is in `rightAligned` hold numbers. */
export function table(headings: string[], rows: string[][], rightAligned: string[] = []): string {
  const lines = [headings, ...rows].map((row) => row.map(printable));
  const widths = headings.map((_, column) =>
    lines.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0),
  );
  const pad = (cell: string, column: number) =>
    rightAligned.includes(headings[column] ?? '')
      ? cell.padStart(widths[column] ?? 0)
      : cell.padEnd(widths[column] ?? 0);
  return lines.map((row) => `${row.map(pad).join('  ').trimEnd()}\n`).join('');
}

export const counted = (count: number, one: string, many = `${one}s`) => `${count} ${count === 1 ? one : many}`;

export const qualityText = ({ quality, reason }: { quality: string; reason?: string }) =>
  reason ? `${quality}: ${reason}` : quality;
