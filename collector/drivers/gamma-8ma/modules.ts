import { LineFault } from '../../line/faults.ts';
import { hexCode } from '../../line/frame.ts';
import { type Measurement, measure } from '../../records/readings.ts';
import { phrase } from '../../words/phrase.ts';
import { type InstrumentContext, isSet, numbered } from '../driver.ts';

export const MODULE_REGISTERS = 10;
/** Table 23. The bits of the relays that a module lacks hold junk (section 6.3.1). */
export const MODULES: Record<number, { name: string; relays: number }> = {
  0: { name: 'MVV1', relays: 4 },
  1: { name: 'MVV2', relays: 2 },
  2: { name: 'MVV3', relays: 4 },
};
const NO_MODULE = 0xfe;
/** Relays and outputs belong to the controller, not to a sensor. */
const CHANNEL = 1;

export async function readModules({ modbus, identify }: InstrumentContext): Promise<Measurement[]> {
  const measurements: Measurement[] = [];
  const relays = await modbus.readCoils(0, 8);
  for (const slot of [0, 1]) {
    const registers = await modbus.readInput(0x500 + slot * 0x100, MODULE_REGISTERS);
    const type = registers.word(4);
    if (type === NO_MODULE) continue;
    const module = MODULES[type];
    if (!module) throw new LineFault('refused', phrase('gamma_module_unknown', slot + 1, hexCode(type)));
    identify(`module ${slot + 1}`, `${module.name}, firmware ${registers.text(0, 4, 'in-order')}`);
    for (const relay of numbered(module.relays)) {
      const point = slot * 4 + relay;
      measurements.push(
        measure(CHANNEL, `relay_${point}`, Number(relays[point - 1])),
        measure(CHANNEL, `contact_${point}`, Number(isSet(registers.word(9), relay - 1))),
      );
    }
    for (const output of numbered(2)) {
      measurements.push(measure(CHANNEL, `output_${slot * 2 + output}`, registers.float(3 + 2 * output, 'high-first')));
    }
  }
  return measurements;
}
