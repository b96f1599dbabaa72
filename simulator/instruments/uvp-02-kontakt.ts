import {
  bcdParts,
  type Contents,
  DeviceClock,
  Refusal,
  type SimulatedInstrument,
  type WallClock,
} from './instrument.ts';

const ERROR = { unknownCommand: 1, notNow: 2, badData: 3 };
const TYPE = 10;
const GAUGE_HEIGHT = 12_000;
const HIGHEST_LEVEL = 11_500;
/** The last byte of each read, as sections 2.3 to 2.18 print it. Section 2.20 has none. */
const SIZES_ASKED: Record<number, number> = { 2: 7, 3: 2, 4: 2, 6: 130, 7: 8, 8: 2, 9: 36, 10: 2, 11: 1 };

const floats = (...values: number[]) => [...Buffer.from(Float32Array.from(values).buffer).swap32()];
const short = (value: number) => [value >> 8, value & 0xff];

/** A UVP-02 that speaks Kontakt-1 (appendix Е, section 2). */
export class KontaktUvpSimulator implements SimulatedInstrument {
  movedTo?: number;
  serialNumber = 1234;
  ownError = 0;
  gaugeError = 0;
  relays = [0, 0, 0, 0];
  /** The size byte of the reply to "read all"; without one, the firmware lacks the command. */
  readAllSize?: 40 | 41 = 40;
  /** What firmware without "read all" answers it with. */
  readAllError = ERROR.unknownCommand;
  /** 8 is a BARS 341, 17 a BARS 322 or 332, and 11 a BARS 35x. */
  gaugeType = 8;
  /** The items that this firmware will not give, by the number that follows the identifier. */
  refusedItems: number[] = [];
  restarts = 0;
  readonly clock: DeviceClock;
  /** Times are what the device's clock showed. */
  readonly archive: { time: number; level: number; ownError?: number }[] = [];
  /** The bytes of each setting, by the number that follows the identifier. */
  readonly items: Record<number, number[]> = { 3: short(7), 4: [0, 2], 8: [1, 1], 9: Array(36).fill(0), 11: short(60) };
  readonly columns: Record<number, number[]> = { 1: floats(0, 100), 2: floats(0, 100) };

  constructor(
    private readonly contents: () => Contents,
    wall?: WallClock,
  ) {
    this.clock = new DeviceClock(wall);
  }

  command(command: number, data: Buffer): number[] {
    if (command === 2) return this.readAll(data);
    if (command === 32) return [TYPE, ...short(this.serialNumber), 1, 4];
    if (command === 37) return this.changeAddress(data);
    if (command === 164) return this.write(data.readUInt8(0), data.readUInt8(1), [...data.subarray(2)]);
    if (command === 165) return this.read(data.readUInt8(0), data.readUInt8(1), data[2]);
    if (command === 166) return this.readArchive(data.readUInt16BE(0));
    throw new Refusal(ERROR.unknownCommand);
  }

  /** Table Е.4, by identifier. */
  private values(): number[][] {
    const { level, volume } = this.contents();
    const share = (100 * level) / GAUGE_HEIGHT;
    const measured = [level, share, volume, GAUGE_HEIGHT - level, 100 - share, 0].map((value) => floats(value));
    return [...measured, this.relays, floats(GAUGE_HEIGHT), floats(this.gaugeType === 11 ? HIGHEST_LEVEL : 300)];
  }

  private readAll(data: Buffer): number[] {
    if (!this.readAllSize || data.length > 0) throw new Refusal(this.readAllError);
    return [
      ...this.values().flat(),
      0,
      ...(this.readAllSize === 41 ? short(this.gaugeError) : [this.gaugeError]),
      this.ownError,
    ];
  }

  private changeAddress(data: Buffer): number[] {
    if (data[0] !== TYPE || data.readUInt16BE(1) !== this.serialNumber || data[3] === 255)
      throw new Refusal(ERROR.badData);
    this.movedTo = data[3];
    return [0];
  }

  private read(identifier: number, item: number, size?: number): number[] {
    if (size !== SIZES_ASKED[item] || this.refusedItems.includes(item)) throw new Refusal(ERROR.badData);
    const { weekday, day, month, year, hour, minute, second } = bcdParts(this.clock.shows);
    const [column, value] = [this.columns[identifier], this.values()[identifier]];
    const replies: Record<number, number[] | undefined> = {
      ...this.items,
      2: [weekday, day, month, year, hour, minute, second],
      6: column && [identifier, 6, ...column],
      7: value && [identifier, ...value, 0, this.gaugeError, this.ownError],
      10: short(this.archive.length),
      12: [this.gaugeType, ...short(4321), 2, 3, this.gaugeType],
    };
    const reply = replies[item];
    if (!reply) throw new Refusal(ERROR.badData);
    return reply;
  }

  private write(identifier: number, item: number, data: number[]): number[] {
    const [stored, start] = [this.items[item], Math.max(0, identifier - 1) * data.length];
    const [, day = 0, month = 0, year = 0, hour = 0, minute = 0, second = 0] = data;
    if (item === 2) this.clock.set({ day, month, year, hour, minute, second });
    else if (item === 6 && identifier in this.columns && data.length <= 128) this.columns[identifier] = data;
    else if (item === 20) this.restarts += 1;
    else if (stored && start + data.length <= stored.length) stored.splice(start, data.length, ...data);
    else throw new Refusal(ERROR.badData);
    return [0];
  }

  private readArchive(first: number): number[] {
    if (first < 1 || first > this.archive.length) throw new Refusal(ERROR.notNow);
    const records = this.archive.slice(first - 1, first + 9).flatMap(({ time, level, ownError = 0 }) => {
      const { hour, minute, day, month, year } = bcdParts(time);
      return [hour, minute, day, month, year, ownError, ...floats(level), 0];
    });
    return Object.assign(Array(110).fill(0xff), records);
  }
}
