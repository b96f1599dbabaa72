/** The control outputs (BU2, section 10) and signal inputs (BSP1, section 11), in sections of eight. */

import { LineFault } from '../../line/faults.ts';
import type { Modbus } from '../../line/modbus-device.ts';
import { measure, type Quantity, seriesOf } from '../../records/readings.ts';
import { phrase } from '../../words/phrase.ts';
import { isSet, numbered, type Read } from '../driver.ts';

export const MOST_SECTIONS = 8;
const KINDS = { outputs: { register: 0x190, base: 'relay' }, inputs: { register: 0x198, base: 'input' } } as const;

export type Sections = Record<keyof typeof KINDS, number[]>;

function* listed(sections: Sections) {
  for (const kind of ['outputs', 'inputs'] as const) {
    for (const section of sections[kind]) {
      const quantities = numbered(8).map((point): Quantity => `${KINDS[kind].base}_${8 * (section - 1) + point}`);
      yield { name: `${kind}, section ${section}`, section, register: KINDS[kind].register + section - 1, quantities };
    }
  }
}

export const sectionQuantities = (sections: Sections) => [...listed(sections)].flatMap(({ quantities }) => quantities);

/** They belong to the system, not to a channel, and are published on channel 1. A longer read only repeats one section. */
export function sectionReads(modbus: Modbus, sections: Sections): Read[] {
  return [...listed(sections)].map(({ name, section, register, quantities }) => ({
    name,
    expects: quantities.map((quantity) => seriesOf(1, quantity)),
    async run() {
      const reply = await modbus.readInput(register, 1);
      if (reply.high(0) !== section - 1)
        throw new LineFault('refused', phrase('struna_other_section', reply.high(0) + 1));
      return quantities.map((quantity, bit) => measure(1, quantity, Number(isSet(reply.low(0), bit))));
    },
  }));
}
