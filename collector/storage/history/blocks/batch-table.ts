import { HOUR } from '../../../time/duration.ts';
import { iso } from '../../../time/iso-time.ts';
import { type Phrase, phrase } from '../../../words/phrase.ts';
import type { Database } from '../../sqlite.ts';
import { type Period, startOf } from '../series.ts';
import { type SampleBatch, type Visitor, visitBatch } from './batch.ts';
import { bytesOf } from './block-table.ts';

interface Row {
  id: number;
  first: number;
  data: unknown;
}

const ROWS_AT_ONCE = 20;

/** The samples that are not sealed yet. A commit only adds a row, however many series it has. */
export class BatchTable {
  constructor(
    private readonly database: Database,
    private readonly damaged: (id: number, damage: Phrase) => void,
  ) {}

  get firstId(): number | undefined {
    return this.database.value('SELECT min(id) FROM batch');
  }

  get lastId(): number | undefined {
    return this.database.value('SELECT max(id) FROM batch');
  }

  /** When the first hour begins that has a batch, from that of `from` on. */
  firstFrom(from: number): number | undefined {
    const first = this.database.value('SELECT min(first) FROM batch WHERE first >= ?', startOf(from, HOUR));
    return first === undefined ? undefined : startOf(first, HOUR);
  }

  append(batch: SampleBatch): void {
    this.database.run('INSERT INTO batch (first, last, data) VALUES (?, ?, ?)', batch.first, batch.last, batch.pack());
  }

  /** Visits every batch that reaches into the period, whole and in the order that they came. */
  visitOverlapping({ from, to }: Period, visit: Visitor): void {
    const overlapping = 'SELECT id FROM batch WHERE first >= ? AND first < ? AND last >= ? ORDER BY +id';
    for (const { id } of this.database.all<Row>(overlapping, startOf(from, HOUR), to, from))
      for (const row of this.database.all<Row>('SELECT * FROM batch WHERE id = ?', id)) this.visit(row, visit);
  }

  /** Visits them from the oldest on, and yields the id of each. */
  *visitAll(visit: Visitor): Generator<number> {
    for (let after: number | undefined = 0; after !== undefined; ) {
      const rows: Row[] = this.database.all(
        `SELECT * FROM batch WHERE id > ? ORDER BY id LIMIT ${ROWS_AT_ONCE}`,
        after,
      );
      for (const row of rows) {
        this.visit(row, visit);
        yield row.id;
      }
      after = rows.at(-1)?.id;
    }
  }

  remove(id: number): void {
    this.database.run('DELETE FROM batch WHERE id = ?', id);
  }

  removeUpTo(id: number): void {
    this.database.run('DELETE FROM batch WHERE id <= ?', id);
  }

  private visit({ id, first, data }: Row, visit: Visitor): void {
    const bytes = bytesOf(data);
    if (!bytes || !visitBatch(bytes, visit)) this.damaged(id, phrase('history_batch_damaged', iso(first)));
  }
}
