import { ILLEGAL, Refusal, type SimulatedInstrument } from './instrument.ts';

type FunctionCode = 1 | 2 | 3 | 4;

/** A request: its function, first address and count. */
type Request = [code: FunctionCode, start: number, count: number];

/** A device of no particular make, as picky as its public switches say. */
export class GenericSimulator implements SimulatedInstrument {
  /** If set, it takes these requests and no others. */
  exactBlocks?: Request[];
  mostRegisters = 125;
  /** The addresses that lie inside a value, where no read may begin or end. */
  readonly inner = new Set<number>();

  /** `tables` give the word at an address, or undefined in a hole. A function that is left out is refused. */
  constructor(private readonly tables: Partial<Record<FunctionCode, (address: number) => number | undefined>>) {}

  readCoils = (start: number, count: number) => this.read(1, start, count).map(Boolean);
  readDiscrete = (start: number, count: number) => this.read(2, start, count).map(Boolean);
  readHolding = (start: number, count: number) => this.read(3, start, count);
  readInput = (start: number, count: number) => this.read(4, start, count);

  private read(...request: Request): number[] {
    const [code, start, count] = request;
    const wordAt = this.tables[code];
    if (!wordAt) throw new Refusal(ILLEGAL.function);
    if (count > this.mostRegisters) throw new Refusal(ILLEGAL.value);
    const isListed = this.exactBlocks?.some((block) => block.join() === request.join()) ?? true;
    const cutsValue = code > 2 && (this.inner.has(start) || this.inner.has(start + count));
    const words = Array.from({ length: count }, (_, index) => wordAt(start + index));
    if (!isListed || cutsValue || !words.every((word) => word !== undefined)) throw new Refusal(ILLEGAL.address);
    return words;
  }
}
