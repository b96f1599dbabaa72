import type { Sample } from '../../collector/records/readings.ts';
import type { Entry } from '../../collector/storage/journal/entry.ts';
import { waitAtMost } from '../../collector/time/system-clock.ts';

/** Well within the time after which a worker gives up its session. */
const ANSWER_WITHIN = 2000;

const nameOf = ({ run, seq }: Entry<Sample>) => `${run}/${seq}`;

/**
 * Answers a worker in time however long the stores take. A batch that is not stored by then is refused, though the work
 * on it goes on; when it comes again, it waits for that work and does not repeat it.
 */
export class SlowStores {
  /** For each sender, the work that has not been answered for, and the entries that are stored once it is done. */
  private readonly unanswered = new Map<string, { names: Set<string>; work: Promise<void> }>();

  async store(sender: string, entries: Entry<Sample>[], store: (entries: Entry<Sample>[]) => Promise<void>) {
    const giveUpAt = performance.now() + ANSWER_WITHIN;
    const finish = async (work: Promise<void>) => {
      const outcome = work.then(() => 'done');
      const isDone = await waitAtMost(giveUpAt - performance.now(), outcome).catch((error) => {
        this.unanswered.delete(sender);
        throw error;
      });
      if (!isDone) throw new Error("the hub's history is slow, or does not answer");
    };
    const earlier = this.unanswered.get(sender);
    if (earlier) await finish(earlier.work);
    const rest = entries.filter((entry) => !earlier?.names.has(nameOf(entry)));
    if (rest.length > 0) {
      const work = store(rest);
      this.unanswered.set(sender, { names: new Set(entries.map(nameOf)), work });
      await finish(work);
    }
    this.unanswered.delete(sender);
  }
}
