import type { Batch, ToHub, ToWorker } from '../links/messages.ts';

/** The worker's end of the IPC channel. */
export class HubLink {
  private readonly awaited = new Map<number, (error?: string) => void>();
  private lastId = 0;

  constructor() {
    process.on('message', (message: ToWorker) => message.type === 'stored' && this.settle(message.id, message.error));
    process.on('disconnect', () => {
      for (const id of this.awaited.keys()) this.settle(id, 'the hub is gone');
    });
  }

  /** A message that cannot be sent is dropped: the hub is gone, and this process is about to follow. */
  tell(message: ToHub): void {
    if (process.connected) process.send?.(message, () => {});
  }

  /** Resolves once the hub has taken the batch. */
  store(batch: Batch): Promise<void> {
    if (!process.connected) return Promise.reject(new Error('the hub is gone'));
    return new Promise((resolve, reject) => {
      this.lastId += 1;
      this.awaited.set(this.lastId, (error) => (error === undefined ? resolve() : reject(new Error(error))));
      this.tell({ type: 'store', id: this.lastId, batch });
    });
  }

  private settle(id: number, error?: string): void {
    this.awaited.get(id)?.(error);
    this.awaited.delete(id);
  }
}
