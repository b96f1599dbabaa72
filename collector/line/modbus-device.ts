import { EventEmitter } from 'node:events';
import modbusSerial from 'modbus-serial';
import { exceptionFault, isException } from './faults.ts';
import { exceptionIn, FUNCTION, withCrc } from './frame.ts';
import type { Line } from './line.ts';
import { Registers } from './registers.ts';

const ModbusRTU = modbusSerial.default;

/** What a driver may ask of its device. Every call either resolves with the device's own answer or throws a `LineFault`. */
export interface Modbus {
  readInput(start: number, count: number): Promise<Registers>;
  readHolding(start: number, count: number): Promise<Registers>;
  readCoils(start: number, count: number): Promise<boolean[]>;
  writeRegister(register: number, value: number): Promise<void>;
}

export interface Fence {
  table: 'input' | 'holding';
  start: number;
  count: number;
}

export interface Dialect {
  /** Harmless reads whose replies differ in shape from each other and, best of all, from the driver's own reads. */
  fences: readonly [Fence, Fence, ...Fence[]];
  /** The names of the vendor's own exception codes. */
  exceptions?: Record<number, string>;
}

/** The port that modbus-serial writes to. Its stock ports keep no silences and take any reply of the right length. */
class LinePort extends EventEmitter {
  readonly isOpen = true;
  write: (request: Buffer) => void = () => {};

  open(opened: () => void): void {
    opened();
  }
}

/** One address on a line. modbus-serial builds the requests and parses the replies; the line carries them. */
export class ModbusDevice implements Modbus {
  private readonly port = new LinePort();
  private readonly client = new ModbusRTU(this.port);
  private readonly fences: [Buffer, ...Buffer[]];

  constructor(
    private readonly line: Pick<Line, 'exchange'>,
    address: number,
    private readonly dialect: Dialect,
  ) {
    const frameFor = ({ table, start, count }: Fence) => {
      const code = table === 'input' ? FUNCTION.readInput : FUNCTION.readHolding;
      return withCrc(Buffer.from([address, code, start >> 8, start & 0xff, 0, count]));
    };
    const [first, ...others] = dialect.fences;
    this.fences = [frameFor(first), ...others.map(frameFor)];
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

  async writeRegister(register: number, value: number): Promise<void> {
    await this.carry(() => this.client.writeRegister(register, value));
  }

  private carry<T>(call: () => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const named = (code: number) => exceptionFault(code, this.dialect.exceptions);
      const deliver = (reply: Buffer) => {
        const exception = exceptionIn(reply);
        if (exception === undefined) this.port.emit('data', reply);
        else reject(named(exception));
      };
      this.port.write = (request) => {
        this.line
          .exchange(request, this.fences)
          .then(deliver)
          .catch((error) => reject(isException(error) ? named(error.exception ?? 0) : error));
      };
      call().then(resolve, reject);
    });
  }
}
