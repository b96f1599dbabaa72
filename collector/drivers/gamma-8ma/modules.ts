/** The data registers of the two input and output modules (table 23). */
import { LineFault } from '../../line/faults.ts';
import { hexCode } from '../../line/frame.ts';
import type { Registers } from '../../line/registers.ts';
import { type BaseQuantity, bad, GOOD, type Measurement, measure, uncertain } from '../../records/readings.ts';
import { phrase } from '../../words/phrase.ts';
import { type InstrumentContext, isSet, numbered } from '../driver.ts';
import { couldBeArchive } from './archive-likeness.ts';
import { notLive } from './pages.ts';

export const MODULE_REGISTERS = 0x1e;
/** The bits of the relays that a module lacks hold junk (section 6.3.1). */
const TYPES: Record<number, { name: string; relays: number }> = {
  0: { name: 'MVV1', relays: 4 },
  1: { name: 'MVV2', relays: 2 },
  2: { name: 'MVV3', relays: 4 },
};
const NO_MODULE = 0xfe;
/** Relays and outputs belong to the controller, not to a sensor. */
const CHANNEL = 1;

export interface Module {
  name: string;
  relays: number;
  firmware: string;
  registers: Registers;
  /** False if the reply may have come from an archive page, and the module has never given a better one. */
  isProved: boolean;
}

export class Modules {
  private readonly versioned = new Set<number>();

  constructor(private readonly context: InstrumentContext) {}

  /** Modules count from 1. Undefined for an empty slot. */
  async readOne(number: number): Promise<Module | undefined> {
    const registers = await this.context.modbus.readInput(0x400 + number * 0x100, MODULE_REGISTERS);
    const [code, firmware] = [registers.word(4), registers.text(0, 4, 'in-order')];
    if (code === NO_MODULE) return undefined;
    // The version's text vouches for the reply: an archive has a pointer, which is no text, in every third register.
    const hasVersion = /^\d+\.\d+$/.test(firmware);
    const isProved = hasVersion || (hasFormOfModule(registers) && !couldBeArchive(registers));
    if (hasVersion) this.versioned.add(number);
    const type = TYPES[code];
    if (!hasVersion && (this.versioned.has(number) || !(type || isProved))) throw notLive();
    if (!type) throw new LineFault('refused', phrase('gamma_module_unknown', number, hexCode(code)));
    return { ...type, firmware, registers, isProved };
  }

  async read(): Promise<Measurement[]> {
    const coils = await this.context.modbus.readCoils(0, 8);
    const measurements: Measurement[] = [];
    for (const number of numbered(2)) {
      const module = await this.readOne(number);
      if (!module) continue;
      if (module.isProved) this.context.identify(`module ${number}`, `${module.name}, firmware ${module.firmware}`);
      measurements.push(...decodeModule(number - 1, module, coils));
    }
    return measurements;
  }
}

/** For a module whose version is not written as the manual's is: text or nothing, and numbers where they belong. */
function hasFormOfModule(registers: Registers): boolean {
  const floats = [5, 7, ...numbered(10).map((place) => 8 + 2 * place)].map((at) => registers.float(at, 'high-first'));
  return (
    /^([ -~]{5}|\0{8})/.test(registers.bytes.toString('latin1')) &&
    floats.every((value) => value === 0 || Math.abs(value) > 1e-30)
  );
}

function decodeModule(slot: number, { relays, registers, isProved }: Module, coils: boolean[]): Measurement[] {
  // The coils are on no page, but it is the module's type that says which of them exist.
  const doubt = phrase('gamma_reply_not_live');
  const [ofCoils, ofRegisters] = isProved ? [GOOD, GOOD] : [uncertain(doubt), bad(doubt)];
  const floats = (base: BaseQuantity, first: number, count: number, room = count) =>
    numbered(count).map((point) =>
      measure(
        CHANNEL,
        `${base}_${slot * room + point}`,
        registers.float(first + 2 * (point - 1), 'high-first'),
        ofRegisters,
      ),
    );
  return [
    ...numbered(relays).flatMap((relay) => [
      measure(CHANNEL, `relay_${slot * 4 + relay}`, Number(coils[slot * 4 + relay - 1]), ofCoils),
      measure(CHANNEL, `contact_${slot * 4 + relay}`, Number(isSet(registers.word(9), relay - 1)), ofRegisters),
    ]),
    ...floats('output', 0x05, 2),
    ...floats('relay_source', 0x0a, relays, 4),
    ...floats('regulator', 0x12, 6),
  ];
}
