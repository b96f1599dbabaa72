/** The cells of the tables, logs and sales files that users bring. */

/** A number only where a workbook stores one. */
export type Cell = string | number;

/** Evens out the ways to type one thing (³, −, kinds of space). Undefined for a cell that is blank or only a rule. */
export function cleanText(text: string): string | undefined {
  const clean = text
    .replace(/(?<=\p{L} ?)³/gu, '3')
    .replace(/[\u00ad\u200b-\u200f\u2060\ufeff]/g, '')
    .replace(/[−–—]/g, '-')
    .replace(/\s+/g, ' ')
    .replace(/^[ '"]+|[ '"]+$/g, '');
  return /^[-_=+ ]*$/.test(clean) ? undefined : clean;
}

/** A cell as a message shows it. */
export function quote(cell: Cell): string {
  const text = String(cell).replace(/\p{Cc}/gu, '?');
  return `"${text.length > 40 ? `${text.slice(0, 40)}…` : text}"`;
}
