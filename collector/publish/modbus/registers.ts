import { qualityOf, type Snapshot, type TankSnapshot, usableValue } from '../snapshot.ts';
import {
  BLOCK,
  FIGURE_OFFSETS,
  LARGEST_WORD,
  QUALITIES,
  QUALITIES_FROM,
  qualityOffset,
  SITE_WORDS,
  TANK_WORDS,
  type Word,
} from './register-map.ts';

/** The quiet NaN of IEEE 754, spelt out because the bits that an engine writes for NaN may vary. */
const NOT_A_NUMBER = Buffer.from('7fc00000', 'hex');

/** The registers of one snapshot. A block is filled in when it is first read. */
export class Registers {
  private readonly tanks = new Map<number, TankSnapshot>();
  private readonly blocks = new Map<number, Buffer>();

  constructor(readonly snapshot: Snapshot) {
    for (const one of snapshot.tanks.values()) if (one.tank.number) this.tanks.set(one.tank.number, one);
  }

  /** Undefined if any of them lies in a block that no tank has. */
  read(first: number, count: number): number[] | undefined {
    const values: number[] = [];
    for (let address = first; address < first + count; address++) {
      const block = this.block(Math.floor(address / BLOCK));
      if (!block) return undefined;
      values.push(block.readUInt16BE(2 * (address % BLOCK)));
    }
    return values;
  }

  private block(number: number): Buffer | undefined {
    if (!this.blocks.has(number)) {
      const tank = this.tanks.get(number);
      if (tank) this.blocks.set(number, this.tankBlock(tank));
      else if (number === 0) this.blocks.set(number, this.blockOf(SITE_WORDS, this.snapshot.summary));
    }
    return this.blocks.get(number);
  }

  private tankBlock(tank: TankSnapshot): Buffer {
    const block = this.blockOf(TANK_WORDS, tank).fill(NOT_A_NUMBER, 0, 2 * QUALITIES_FROM);
    for (const figure of tank.figures) {
      const value = usableValue(figure, tank.isStale);
      if (value !== null) block.writeFloatBE(value, 2 * FIGURE_OFFSETS[figure.quantity]);
      block.writeUInt16BE(QUALITIES[qualityOf(figure, tank.isStale)], 2 * qualityOffset(figure.quantity));
    }
    return block;
  }

  private blockOf<Subject>(words: Word<Subject>[], subject: Subject): Buffer {
    const block = Buffer.alloc(2 * BLOCK);
    for (const { offset, read } of words)
      block.writeUInt16BE(Math.min(LARGEST_WORD, read(subject, this.snapshot)), 2 * offset);
    return block;
  }
}
