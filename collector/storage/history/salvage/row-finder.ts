import { type BtreePage, freePagesIn, type Row, readBtreePage } from './btree-page.ts';
import { FORMAT_1_PAGE_SIZE, type PageFile } from './page-file.ts';
import { belongsTo, LAST_ROOT, LAST_SCHEMA_PAGE, LATER_TABLES, TABLES, type Table, tableOf } from './tables.ts';

/** No tree of a real file is deeper. */
const MOST_DEPTH = 8;
const FREE = 255;

interface Walk {
  table: Table;
  isNewestFirst?: boolean;
  /** By page number. */
  reached: Uint8Array;
  leafDepth?: number;
  /** The least depth at which a page is damaged. */
  damageDepth?: number;
}

/**
 * Finds the intact rows of a history, however damaged. A table is walked from its root, which never leads to a freed
 * page. Only if damage has cut off a branch is the file searched for pages of that table that are not listed as free.
 */
export class RowFinder {
  /** Whether anything that was asked for proved unreadable. */
  hasLosses = false;

  private readonly roots = new Map<Table, number>();
  private isAnyRootDamaged = false;
  /** By page number: `FREE`, or one more than the index of its table. */
  private owners?: Uint8Array;

  constructor(private readonly file: PageFile) {
    for (let number = LAST_ROOT; number > 1; number--) {
      const page = readBtreePage(file, number);
      const table = page && this.tableUnder(page, 0);
      if (table) this.roots.set(table, number);
      else if (!page || page.spoiltRows > 0 || (page.hasRowids && page.children.length > 0))
        this.isAnyRootDamaged = true;
    }
    for (let number = 2; number <= Math.min(LAST_SCHEMA_PAGE, file.pageCount); number++) {
      const page = readBtreePage(file, number);
      for (const { values } of page && tableOf(page) === 'schema' ? page.rows : []) {
        const [, name, , root] = values;
        const table = TABLES.find((one) => one === name);
        if (table) this.roots.set(table, Number(root));
      }
    }
  }

  /** Yields after each page, with no rows while it searches, and always in the same order. */
  *rowsOf(table: Table): Generator<Row[]> {
    const root = this.roots.get(table);
    const walk: Walk = { table, reached: new Uint8Array(this.file.pageCount + 1) };
    if (root) yield* this.descend(root, 0, walk);
    else if (this.isAnyRootDamaged) walk.damageDepth = 0;
    const isCutOff = walk.damageDepth !== undefined && walk.damageDepth < (walk.leafDepth ?? MOST_DEPTH);
    // An empty table has no row to know its root by, but neither has one whose root may lie anywhere.
    const isUnplaced = !root && (LATER_TABLES.includes(table) || this.file.pageSize < FORMAT_1_PAGE_SIZE);
    if (!isCutOff && !isUnplaced && !this.file.hasGaps) return;
    this.hasLosses ||= isCutOff || this.file.hasGaps;
    this.owners ??= yield* this.search();
    const owner = TABLES.indexOf(table) + 1;
    for (let number = this.owners.indexOf(owner); number >= 0; number = this.owners.indexOf(owner, number + 1)) {
      // Without its root, nothing shows whether a page of it is missing.
      this.hasLosses = true;
      yield this.take(number, walk)?.rows ?? [];
    }
  }

  /** Those that the root still leads to, a page at a time from the end. */
  *lastRowsOf(table: Table): Generator<Row[]> {
    const root = this.roots.get(table);
    if (root)
      yield* this.descend(root, 0, { table, isNewestFirst: true, reached: new Uint8Array(this.file.pageCount + 1) });
  }

  private *descend(number: number, depth: number, walk: Walk): Generator<Row[]> {
    const page = depth < MOST_DEPTH ? this.take(number, walk) : undefined;
    if (!page) {
      this.hasLosses = true;
      walk.damageDepth = Math.min(depth, walk.damageDepth ?? depth);
      return;
    }
    if (page.children.length === 0) walk.leafDepth = depth;
    for (const child of walk.isNewestFirst ? page.children.toReversed() : page.children)
      yield* this.descend(child, depth + 1, walk);
    yield page.rows;
  }

  private take(number: number, { table, reached }: Walk): BtreePage | undefined {
    const page = reached[number] === 0 ? readBtreePage(this.file, number) : undefined;
    if (!page || !belongsTo(page, table)) return undefined;
    reached[number] = 1;
    if (page.spoiltRows > 0) this.hasLosses = true;
    return page;
  }

  /** The interior pages of a table with row ids hold no rows to know it by. */
  private tableUnder(page: BtreePage, depth: number): Table | undefined {
    if (page.rows.length > 0 || depth === MOST_DEPTH) return tableOf(page);
    for (const number of page.children) {
      const child = readBtreePage(this.file, number, 1);
      const table = child && this.tableUnder(child, depth + 1);
      if (table) return table;
    }
    return undefined;
  }

  /** The trunks of the free list are known by their look, as the header that leads to them may be gone. */
  private *search(): Generator<Row[], Uint8Array> {
    const { file } = this;
    const owners = new Uint8Array(file.pageCount + 1);
    // A log with gaps may have lost the very frame that took one of its pages off the list.
    const mayBeInUse = (number: number) => file.hasGaps && file.wal.offsets.has(number);
    for (let number = 2; number <= file.pageCount; number++) {
      const page = readBtreePage(file, number, 1);
      const table = page && tableOf(page);
      if (table) owners[number] ||= TABLES.indexOf(table) + 1;
      for (const free of page ? [] : freePagesIn(file, number)) if (!mayBeInUse(free)) owners[free] = FREE;
      yield [];
    }
    return owners;
  }
}
