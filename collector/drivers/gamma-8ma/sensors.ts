import { LineFault } from '../../line/faults.ts';
import type { Modbus } from '../../line/modbus-device.ts';
import type { Registers } from '../../line/registers.ts';
import type { Measurement } from '../../records/readings.ts';
import { phrase } from '../../words/phrase.ts';
import { couldBeArchive } from './archive-likeness.ts';
import { notLive } from './pages.ts';
import { BLOCK, decodeSensor, hasDiagnoses, leastLevelIn, sensorFault } from './sensor.ts';
import { NO_SENSOR, UNSUPPORTED_SENSOR } from './sensor-types.ts';

/** The type, its variant and the sensor's diagnosis. */
export const HEADER_REGISTERS = 3;
const MOST_REGISTERS = 125;

export interface SensorType {
  type: number;
  variant: number;
}

export interface Sensor extends SensorType {
  measurements: Measurement[];
  /** DUU6 alone: in mm, the level under which it cannot weigh the product. */
  leastLevel: number;
}

/** Diagnosis 0Bh stands for a failed sensor and an absent one alike; any other says more. */
const absenceCause = (code: number) => (code !== 0x0b && sensorFault(code)) || phrase('gamma_sensor_absent');

/** Reads the sensors' data registers, and takes no reply that may have come from an archive page. */
export class Sensors {
  private readonly types = new Map<number, SensorType>();

  constructor(private readonly modbus: Modbus) {}

  /** The type that was last proved. It stays known when the sensor goes. */
  known(channel: number): SensorType | undefined {
    return this.types.get(channel);
  }

  /** For settings, which a sensor has even while it gives nothing. So two reads that agree will do for a proof. */
  async readType(channel: number): Promise<SensorType> {
    const header = await this.readHeader(channel);
    const sure = this.sureType(channel, header);
    if (sure) return sure;
    const registers = await this.modbus.readInput(channel * 0x100, MOST_REGISTERS);
    if (isLive(registers, 0)) return this.learn(channel, registers);
    if (hasDiagnoses(registers, 0) && registers.word(0) === header.word(0)) return typeIn(header);
    throw notLive();
  }

  /** For a channel with no sensor, returns what the controller says of that. */
  async read(channel: number): Promise<Sensor | { absence: LineFault }> {
    const header = await this.readHeader(channel);
    const { type, variant } =
      this.sureType(channel, header) ?? this.learn(channel, await this.readProved(channel, 0, header));
    if (type === NO_SENSOR) return { absence: new LineFault('refused', absenceCause(header.word(2))) };
    if (type === UNSUPPORTED_SENSOR) throw new LineFault('refused', phrase('gamma_sensor_unsupported'));
    const block = await this.readProved(channel, BLOCK.start, header);
    const measurements = decodeSensor(channel, type, block);
    const fault = sensorFault(block.word(0));
    if (fault && measurements.length === 0) throw new LineFault('refused', fault);
    return { type, variant, measurements, leastLevel: leastLevelIn(block) };
  }

  private readHeader(channel: number): Promise<Registers> {
    return this.modbus.readInput(channel * 0x100, HEADER_REGISTERS);
  }

  /** The header is too short to vouch for itself, so a new type must be read again, in one reply with the diagnoses. */
  private sureType(channel: number, header: Registers): SensorType | undefined {
    const [shown, known] = [typeIn(header), this.types.get(channel)];
    const givesNoValues = shown.type === NO_SENSOR || shown.type === UNSUPPORTED_SENSOR;
    return givesNoValues || (shown.type === known?.type && shown.variant === known.variant) ? shown : undefined;
  }

  private learn(channel: number, registers: Registers): SensorType {
    const proved = typeIn(registers);
    if (proved.type !== NO_SENSOR) this.types.set(channel, proved);
    return proved;
  }

  private async readProved(channel: number, start: number, header: Registers): Promise<Registers> {
    const registers = await this.modbus.readInput(channel * 0x100 + start, MOST_REGISTERS);
    if (isLive(registers, start)) return registers;
    // A failed sensor may leave nothing but zeros after its diagnosis, and blank memory is like that too.
    const code = header.word(2);
    const fault = hasDiagnoses(registers, start) && registers.word(2 - start) === code && sensorFault(code);
    throw fault ? new LineFault('refused', fault) : notLive();
  }
}

const typeIn = (registers: Registers) => ({ type: registers.word(0), variant: registers.word(1) });
/** Every type in table 19 fits a byte. */
const isLive = (registers: Registers, start: number) =>
  (start > 0 || registers.high(0) === 0) && hasDiagnoses(registers, start) && !couldBeArchive(registers);
