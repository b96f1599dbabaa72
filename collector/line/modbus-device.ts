import { EventEmitter } from 'node:events';
import modbusSerial from 'modbus-serial';
import type { Phrase } from '../words/phrase.ts';
import type { Habits } from './fencing.ts';
import { codeOf, withCrc } from './frame.ts';
import type { Line } from './line.ts';
import { FUNCTION } from './modbus-protocol.ts';
import { Registers } from './registers.ts';

const ModbusRTU = modbusSerial.default;

/** What a driver may ask of its device. Every call either resolves with the device's own answer or throws a `LineFault`. */
export interface Modbus {
  readInput(start: number, count: number): Promise<Registers>;
  readHolding(start: number, count: number): Promise<Registers>;
  readCoils(start: number, count: number): Promise<boolean[]>;
  readDiscrete(start: number, count: number): Promise<boolean[]>;
  writeCoil(coil: number, on: boolean): Promise<void>;
  /** Up to eight, from the lowest bit of `bits`. */
  writeCoils(start: number, count: number, bits: number): Promise<void>;
  writeRegister(register: number, value: number): Promise<void>;
  writeRegisters(start: number, data: Buffer): Promise<void>;
  /** Function 07. */
  readStatus(): Promise<number>;
  /** Function 08: resolves if the device returns `word`. */
  loopBack(word: number): Promise<void>;
  /** Function 14h. */
  readFileRecord(file: number, record: number, count: number): Promise<Buffer>;
}

/** What one read asks for. */
export interface Block {
  table: 'coils' | 'discrete' | 'holding' | 'input';
  start: number;
  count: number;
}

export interface Dialect {
  /** Harmless reads whose replies differ in shape from each other and, best of all, from the driver's own reads. */
  fences: readonly Block[];
  /** Given where no manual vouches for the fences: the reads that the device is said to answer. */
  reads?: readonly Block[];
  /** The names of the vendor's own exception codes. */
  exceptions?: Record<number, Phrase>;
}

/** The port that modbus-serial writes to. Its stock ports keep no silences and take any reply of the right length. */
class LinePort extends EventEmitter {
  readonly isOpen = true;
  write: (request: Buffer) => void = () => {};

  open(opened: () => void): void {
    opened();
  }
}

const words = (...values: number[]) => values.flatMap((value) => [value >> 8, value & 0xff]);

/** The library believes a read's byte count, which some devices get wrong. */
function recounted(reply: Buffer): Buffer {
  if (codeOf(reply) > FUNCTION.input || reply[2] === reply.length - 5) return reply;
  return withCrc(Buffer.from([...reply.subarray(0, 2), reply.length - 5, ...reply.subarray(3, -2)]));
}

/**
 * One address on a line. modbus-serial builds the requests and parses the replies, and the line carries them.
 * Functions 07, 08, 15 and 14h are framed here, as the library lacks them or refuses these instruments' replies.
 */
export class ModbusDevice implements Modbus {
  private readonly port = new LinePort();
  private readonly client = new ModbusRTU(this.port);
  private readonly habits: Habits;

  constructor(
    private readonly line: Pick<Line, 'exchange'>,
    private readonly address: number,
    { fences, reads, exceptions }: Dialect,
  ) {
    const frameFor = ({ table, start, count }: Block) => this.frame(FUNCTION[table], words(start, count));
    this.habits = { fences: fences.map(frameFor), reads: reads?.map(frameFor), exceptions };
    this.client.setID(address);
    this.client.open();
  }

  async readInput(start: number, count: number): Promise<Registers> {
    return new Registers((await this.carry(() => this.client.readInputRegisters(start, count))).buffer);
  }

  async readHolding(start: number, count: number): Promise<Registers> {
    return new Registers((await this.carry(() => this.client.readHoldingRegisters(start, count))).buffer);
  }

  async readCoils(start: number, count: number): Promise<boolean[]> {
    return (await this.carry(() => this.client.readCoils(start, count))).data.slice(0, count);
  }

  async readDiscrete(start: number, count: number): Promise<boolean[]> {
    return (await this.carry(() => this.client.readDiscreteInputs(start, count))).data.slice(0, count);
  }

  async writeCoil(coil: number, on: boolean): Promise<void> {
    await this.carry(() => this.client.writeCoil(coil, on));
  }

  async writeCoils(start: number, count: number, bits: number): Promise<void> {
    await this.ask(FUNCTION.writeCoils, [...words(start, count), 1, bits]);
  }

  async writeRegister(register: number, value: number): Promise<void> {
    await this.carry(() => this.client.writeRegister(register, value));
  }

  async writeRegisters(start: number, data: Buffer): Promise<void> {
    await this.carry(() => this.client.writeRegisters(start, data));
  }

  async readStatus(): Promise<number> {
    return (await this.ask(FUNCTION.status, [])).readUInt8(2);
  }

  async loopBack(word: number): Promise<void> {
    await this.ask(FUNCTION.diagnostics, words(0, word));
  }

  async readFileRecord(file: number, record: number, count: number): Promise<Buffer> {
    return (await this.ask(FUNCTION.fileRecord, [7, 6, ...words(file, record, count)])).subarray(4, -2);
  }

  private frame(code: number, data: number[]): Buffer {
    return withCrc(Buffer.from([this.address, code, ...data]));
  }

  private ask(code: number, data: number[]): Promise<Buffer> {
    return this.line.exchange(this.frame(code, data), this.habits);
  }

  private carry<T>(call: () => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.port.write = (request) => {
        this.line.exchange(request, this.habits).then((reply) => this.port.emit('data', recounted(reply)), reject);
      };
      call().then(resolve, reject);
    });
  }
}
