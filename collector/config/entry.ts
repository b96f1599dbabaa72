import type { Path, Problem } from './problems.ts';

/** A mapping in the file's raw data, and where it stands. Whatever is malformed reads as absent. */
export class Entry {
  readonly data: Record<string, unknown>;

  constructor(
    data: unknown,
    readonly path: Path = [],
  ) {
    this.data = typeof data === 'object' && data !== null ? { ...data } : {};
  }

  has(key: string): boolean {
    return this.data[key] !== undefined;
  }

  text(key: string): string | undefined {
    const value = this.data[key];
    return typeof value === 'string' ? value : undefined;
  }

  child(key: string): Entry {
    return new Entry(this.data[key], [...this.path, key]);
  }

  list(key: string): Entry[] {
    const items = this.data[key];
    return Array.isArray(items) ? items.map((item, index) => new Entry(item, [...this.path, key, index])) : [];
  }

  problem(key: string | undefined, message: string): Problem {
    return { path: key ? [...this.path, key] : this.path, message };
  }

  exactlyOne(one: string, other: string): Problem[] {
    if (this.has(one) !== this.has(other)) return [];
    return [this.problem(undefined, `needs either ${one} or ${other}${this.has(one) ? ', not both' : ''}`)];
  }
}

/** Of two entries with one id, the first counts. */
export function byId(entries: Entry[]): Map<string, Entry> {
  const found = new Map<string, Entry>();
  for (const entry of entries) {
    const id = entry.text('id');
    if (id && !found.has(id)) found.set(id, entry);
  }
  return found;
}
