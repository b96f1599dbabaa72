import { LineFault } from '../../line/faults.ts';
import { phrase } from '../../words/phrase.ts';
import type { InstrumentContext } from '../driver.ts';
import { twice, writeOrFail } from './write.ts';

export const PAGE_REGISTER = 2;
const LIVE_PAGE = 0;
const PAGE_NOTE = 'pageMayBeSelected';

export const notLive = () => new LineFault('refused', phrase('gamma_reply_not_live'));

/**
 * Holding register 2 selects what function 04 reads. While it is not 0, the live addresses return archive bytes
 * (section 6.5.1.1), and a crash or another master can leave it so. These checks find a page that stays selected;
 * one that is selected and put back between them is for each read to find in its own bytes.
 */
export class Pages {
  private wasLive = false;

  constructor(private readonly context: InstrumentContext) {}

  /** Every read lies between two checks of the page; one read's last is the next one's first. */
  async onLivePage<T>(read: () => Promise<T>): Promise<T> {
    if (this.context.savedState.get(PAGE_NOTE)) await this.restore();
    if (!this.wasLive) await this.expect(LIVE_PAGE);
    this.wasLive = false;
    const result = await this.readOn(LIVE_PAGE, read);
    this.wasLive = true;
    return result;
  }

  /** A note goes to the disk first, so that the next start restores the page if this process cannot. */
  async onArchivePage<T>(page: number, read: () => Promise<T>): Promise<T> {
    await this.context.savedState.set(PAGE_NOTE, true);
    try {
      await this.select(page);
      return await this.readOn(page, read);
    } finally {
      await this.restore();
    }
  }

  /** A wrong page also explains a reply that could not be used, and is then the cause to give. */
  private async readOn<T>(page: number, read: () => Promise<T>): Promise<T> {
    const result = await read().catch(async (error) => {
      if (error instanceof LineFault && error.kind === 'refused') await this.expect(page);
      throw error;
    });
    await this.expect(page);
    return result;
  }

  private async restore(): Promise<void> {
    await this.select(LIVE_PAGE);
    // If the note cannot be struck out, the page is only restored once more than it need be.
    await this.context.savedState.set(PAGE_NOTE, undefined).catch(() => {});
  }

  private select(page: number): Promise<void> {
    this.wasLive = false;
    return twice(() => writeOrFail(this.context, PAGE_REGISTER, Buffer.from([0, page])));
  }

  private async expect(wanted: number): Promise<void> {
    const page = (await this.context.modbus.readHolding(PAGE_REGISTER, 1)).word(0);
    if (page === wanted) return;
    throw new LineFault('refused', phrase(wanted === LIVE_PAGE ? 'gamma_page_not_live' : 'gamma_page_changed', page));
  }
}
