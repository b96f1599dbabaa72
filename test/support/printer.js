import { execFileSync } from 'node:child_process';
import { expect } from 'vitest';

/** In points. */
const A4 = [595, 842];
const MARGIN = 25;

/** Prints the page, and reads each sheet back from the PDF. No word may lie beyond a margin. */
export async function printed(page) {
  const input = await page.pdf({ preferCSSPageSize: true });
  const read = (flag) => execFileSync('pdftotext', [flag, '-', '-'], { input, encoding: 'utf8' });
  const texts = read('-raw').split('\f');
  const sheets = read('-bbox').split('<page ').slice(1);
  return sheets.map((sheet, index) => {
    const [width, height] = /width="([\d.]+)" height="([\d.]+)"/.exec(sheet).slice(1).map(Number);
    expect([Math.min(width, height), Math.max(width, height)]).toEqual(A4.map((side) => expect.closeTo(side, -0.5)));
    const rightmost = Math.max(...[...sheet.matchAll(/xMax="([\d.]+)"/g)].map(([, x]) => Number(x)));
    expect(rightmost).toBeLessThan(width - MARGIN);
    return texts[index].replace(/\s+/g, ' ');
  });
}
