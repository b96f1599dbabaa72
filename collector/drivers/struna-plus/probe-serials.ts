import { LineFault } from '../../line/faults.ts';
import { phrase } from '../../words/phrase.ts';
import { SERIAL_NUMBER, serialNumberIn } from './cells.ts';
import type { Channel } from './channel.ts';

const REREADS = 2;
const POLLS_TO_REPLACE = 3;

/**
 * Which probe is on which channel. The serial number comes in the same reply as the level (table 7.1), so under
 * specification 1.0 it proves whose level that is, whatever has happened to the selection.
 */
export class ProbeSerials {
  private readonly known = new Map<number, string>();
  /** Probes that have answered in place of a channel's own, and in how many polls in a row. */
  private readonly newcomers = new Map<number, { serial: string; polls: number }>();

  /** False until the channel's serial number is known, and if it is blank or another channel has it too. */
  tellsApart({ number }: Channel): boolean {
    const serial = this.known.get(number);
    return Boolean(serial) && [...this.known.values()].filter((other) => other === serial).length === 1;
  }

  /** Throws unless this is the channel's own probe. The channel must be open. */
  async verify(channel: Channel, serial: string): Promise<void> {
    if (serial !== this.known.get(channel.number)) await this.admit(channel, serial);
    this.known.set(channel.number, serial);
    for (const [number, newcomer] of this.newcomers) {
      // A probe that still answers on this channel has not been moved to another.
      if (number === channel.number || newcomer.serial === serial) this.newcomers.delete(number);
    }
  }

  private async admit(channel: Channel, serial: string): Promise<void> {
    const stranger = (own: string) => new LineFault('refused', phrase('struna_other_probe', serial, own));
    const earlier = this.newcomers.get(channel.number);
    this.newcomers.delete(channel.number);
    const own = this.known.get(channel.number);
    for (let reread = 0; reread < REREADS; reread++) {
      const again = serialNumberIn(await channel.read(SERIAL_NUMBER.start, SERIAL_NUMBER.count), SERIAL_NUMBER.start);
      if (again !== serial) throw stranger(own ?? again);
    }
    const polls = earlier?.serial === serial ? earlier.polls + 1 : 1;
    if (!own || polls >= POLLS_TO_REPLACE) return;
    this.newcomers.set(channel.number, { serial, polls });
    throw stranger(own);
  }
}
