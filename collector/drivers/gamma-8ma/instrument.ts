import { LineFault } from '../../line/faults.ts';
import { type Measurement, measure } from '../../readings.ts';
import { hexCode, type Instrument, type InstrumentContext, isSet, numbered, type Read } from '../driver.ts';
import { BLOCK, decodeSensor, sensorFault } from './sensor.ts';
import { NO_SENSOR, sensorName, UNSUPPORTED_SENSOR } from './sensor-types.ts';

const PAGE_REGISTER = 2;
export const MODULE_REGISTERS = 10;
/** Table 23. The bits of the relays that a module lacks hold junk (section 6.3.1). */
const MODULES: Record<number, { name: string; relays: number }> = {
  0: { name: 'MVV1', relays: 4 },
  1: { name: 'MVV2', relays: 2 },
  2: { name: 'MVV3', relays: 4 },
};
const NO_MODULE = 0xfe;
/** Relays and outputs belong to the controller, not to a sensor. */
const CONTROLLER_CHANNEL = 1;

export class GammaInstrument implements Instrument {
  private pageWasLive = false;

  constructor(
    private readonly sensors: number[],
    private readonly context: InstrumentContext,
  ) {}

  reads(): Read[] {
    return [
      ...this.sensors.map((sensor) => ({
        name: `sensor ${sensor}`,
        run: () => this.onLivePage(() => this.readSensor(sensor)),
      })),
      { name: 'modules', run: () => this.onLivePage(() => this.readModules()) },
    ];
  }

  /**
   * While holding register 2 is not 0, the live addresses return archive bytes (section 6.5.1.1), and a crash or
   * another master can leave it so. Every read therefore lies between two checks; one read's last is the next one's first.
   */
  private async onLivePage(read: () => Promise<Measurement[]>): Promise<Measurement[]> {
    if (!this.pageWasLive) await this.confirmLivePage();
    this.pageWasLive = false;
    const measurements = await read();
    await this.confirmLivePage();
    this.pageWasLive = true;
    return measurements;
  }

  private async confirmLivePage(): Promise<void> {
    const page = (await this.context.modbus.readHolding(PAGE_REGISTER, 1)).word(0);
    if (page !== 0)
      throw new LineFault('refused', `archive page ${page} is selected; live values need holding register 2 at 0`);
  }

  private async readSensor(sensor: number): Promise<Measurement[]> {
    const { modbus, identify } = this.context;
    const base = sensor * 0x100;
    const types = await modbus.readInput(base, BLOCK.start);
    const type = types.word(0);
    if (type === NO_SENSOR) return [];
    if (type === UNSUPPORTED_SENSOR)
      throw new LineFault('refused', 'the controller does not support this type of sensor');
    const block = await modbus.readInput(base + BLOCK.start, BLOCK.count);
    identify(`sensor ${sensor}`, sensorName(type, types.word(1)));
    const measurements = decodeSensor(sensor, type, block);
    const fault = sensorFault(block);
    if (fault && measurements.length === 0) throw new LineFault('refused', fault);
    return measurements;
  }

  private async readModules(): Promise<Measurement[]> {
    const { modbus, identify } = this.context;
    const measurements: Measurement[] = [];
    const relays = await modbus.readCoils(0, 8);
    for (const slot of [0, 1]) {
      const registers = await modbus.readInput(0x500 + slot * 0x100, MODULE_REGISTERS);
      const type = registers.word(4);
      if (type === NO_MODULE) continue;
      const module = MODULES[type];
      if (!module) throw new LineFault('refused', `module ${slot + 1} is of the unknown type ${hexCode(type)}`);
      identify(`module ${slot + 1}`, `${module.name}, firmware ${registers.text(0, 4, 'in-order')}`);
      for (const relay of numbered(module.relays)) {
        const point = slot * 4 + relay;
        measurements.push(
          measure(CONTROLLER_CHANNEL, `relay_${point}`, Number(relays[point - 1])),
          measure(CONTROLLER_CHANNEL, `contact_${point}`, Number(isSet(registers.word(9), relay - 1))),
        );
      }
      for (const output of numbered(2)) {
        measurements.push(
          measure(CONTROLLER_CHANNEL, `output_${slot * 2 + output}`, registers.float(3 + 2 * output, 'high-first')),
        );
      }
    }
    return measurements;
  }
}
