import type { Clock } from '../../time/clock.ts';
import type { ClockMonitor, DoubtedSetting } from '../../time/clock-monitor.ts';
import { GROUP_FOR, MANY_RECORDS } from './rhythm.ts';

/** Records that were stamped under one setting of the clock. */
export interface Group<Item> {
  records: Item[];
  doubt?: DoubtedSetting;
}

/** Gathers records that come a few at a time, so that they make one entry. */
export class Grouper<Item> {
  private open?: { group: Group<Item>; offset: number; cancelTimer(): void };

  constructor(
    private readonly clock: Clock,
    private readonly clockMonitor: ClockMonitor,
    private readonly finished: (group: Group<Item>) => void,
  ) {}

  add(records: Item[]): void {
    if (records.length === 0) return;
    const { offset } = this.clock.setting();
    if (this.open?.offset !== offset) this.finish();
    this.open ??= {
      group: { records: [], doubt: this.clockMonitor.doubt },
      offset,
      cancelTimer: this.clock.after(GROUP_FOR, () => this.finish()),
    };
    const { group } = this.open;
    for (const record of records) group.records.push(record);
    if (group.records.length >= MANY_RECORDS) this.finish();
  }

  finish(): void {
    const { open } = this;
    if (!open) return;
    this.open = undefined;
    open.cancelTimer();
    this.finished(open.group);
  }
}
