/** Says how a table was laid out, and what of the file was left unread. */
import { labelOf } from './blocks.ts';
import { ignoredColumns, type Page } from './page.ts';
import type { Sheet } from './sheet.ts';

const MOST_ROWS_LISTED = 10;
const MOST_COLUMNS_LISTED = 30;

export function layoutNotes(sheets: Sheet[], pages: Page[]): string[] {
  const notes: string[] = [];
  const [{ header, blocks: [block] = [] }] = pages as [Page];
  const blocks = pages.reduce((most, page) => Math.max(most, page.blocks.length), 0);
  if (!header && block) {
    notes.push(
      `no header: the level is taken from column ${labelOf(block.level)}, and the volume from ${labelOf(block.volume)}`,
    );
  }
  if (block?.offset !== undefined) notes.push('a grid: each level is that at the side plus that at the top');
  else if (blocks > 1) notes.push(`${blocks} blocks side by side`);
  if (pages.length > 1) notes.push(`${pages.length} pages`);

  const ignored = [...new Set(pages.flatMap(ignoredColumns).map(labelOf))];
  if (ignored.length > 0) notes.push(`columns ignored: ${listed(ignored, MOST_COLUMNS_LISTED)}`);
  const used = new Set(pages.flatMap(({ header, rows }) => [...(header?.rows ?? []), ...rows]));
  for (const { name, rows } of sheets) {
    const passedOver = rows.filter((row) => !used.has(row)).map(({ number }) => number);
    const where = sheets.length > 1 ? ` of sheet "${name}"` : '';
    if (passedOver.length > 0) {
      notes.push(`rows${where} passed over as titles or remarks: ${listed(passedOver, MOST_ROWS_LISTED)}`);
    }
  }
  return notes;
}

function listed(items: (string | number)[], most: number): string {
  return items.slice(0, most).join(', ') + (items.length > most ? ` and ${items.length - most} more` : '');
}
