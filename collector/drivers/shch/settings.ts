import { unlessRefused } from '../../line/faults.ts';
import type { Modbus } from '../../line/modbus-device.ts';
import type { Setting, SettingGroup } from '../capabilities.ts';
import { type Codec, choice, float, readOnly, text, unsigned } from '../codecs.ts';
import { attempt, readPart } from '../setting-parts.ts';
import { type Rule, withRules } from '../setting-rules.ts';
import { type Block, type Field, registerBlock, settingsIn } from '../settings.ts';
import { LAMP_RULES, LARGEST_SHOWN, portRules, relayRules, scaleRules } from './rules.ts';
import { readScale } from './scale.ts';

const shown = float('low-first', -LARGEST_SHOWN, LARGEST_SHOWN);
const onOff = choice(2, ['off', 'on']);
const relayMode = choice(2, {
  0: 'off',
  1: 'on',
  3: 'hysteresis',
  4: 'inverse-hysteresis',
  5: 'U-shaped',
  6: 'Pi-shaped',
  7: 'L-shaped',
  8: 'Gamma-shaped',
});

/** The manual's "Порт" tab: the meter takes up new interface settings only at its next start. */
const portAddress: Codec = {
  ...unsigned(2, 1, 247),
  amend: (given) => ({ movesTo: Number(given), movesAfterPowerCycle: true }),
};

/** A wrong speed or parity would show only at the next power cut, as a dead meter, so those are set on the front panel. */
const port = (number: number): Field[] => [
  [0, `port_${number}.address`, portAddress],
  [1, `port_${number}.baud`, readOnly(choice(2, { 2: '4800', 3: '9600', 4: '19200', 5: '38400' }))],
  [2, `port_${number}.stop_bits`, readOnly(choice(2, ['1', '2']))],
  [3, `port_${number}.parity`, readOnly(choice(2, ['none', 'even', 'odd']))],
];

/** What the second port sends by itself, in its cyclic modes. */
const CYCLIC: Field[] = [
  [4, 'port_2.mode', readOnly(choice(2, ['standard', 'to-indicator', 'to-MI', 'to-register']))],
  [5, 'port_2.period', unsigned(2, 500, 9999), 'ms'],
  [6, 'port_2.parameter', unsigned(2, 0, 61)],
  [7, 'port_2.current_ratio', unsigned(2)],
  [8, 'port_2.voltage_ratio', unsigned(2)],
  [9, 'port_2.current_resolution', unsigned(2)],
  [10, 'port_2.voltage_resolution', unsigned(2)],
];

const indication = (unit?: string): Field[] => [
  [0, 'display_dead_zone', float('low-first', 0, 5), '%'],
  [2, 'input_dead_zone', float('low-first', 0, 5), '%'],
  [4, 'range_low', shown, unit],
  [6, 'range_high', shown, unit],
  [8, 'signal_low', float('low-first')],
  [10, 'signal_high', float('low-first')],
  [12, 'decimals', unsigned(2, 0, 4)],
  [13, 'brightness', unsigned(2, 0, 3)],
  [14, 'unit', text(3, 'swapped')],
  [17, 'scale', choice(2, ['ordered', 'signal', 'percent'])],
  [18, 'averaged_points', unsigned(2, 1, 8)],
];

const relay = (number: number, first: number, unit?: string): Field[] => [
  [first, `relay_${number}.mode`, relayMode],
  [first + 1, `relay_${number}.level`, shown, unit],
  [first + 3, `relay_${number}.zone`, shown, unit],
  [first + 5, `relay_${number}.blink`, onOff],
];

const relays = (unit?: string): Field[] => [
  ...relay(1, 0, unit),
  ...relay(2, 6, unit),
  [12, 'return_zone', float('low-first', 0.2, 2), '%'],
];

/** Some runs need the meter's scale to give their units and their checks. */
type Decode = (block: Block, modbus: Modbus) => Promise<Setting[]>;

function plain(fields: Field[], rules: Record<string, Rule> = {}): Decode {
  return async (block) => withRules(settingsIn(block, fields), rules);
}

const decodeIndication: Decode = async (block) => {
  const values = Object.fromEntries(settingsIn(block, indication()).map(({ name, value }) => [name, value]));
  return withRules(settingsIn(block, indication(String(values.unit))), scaleRules(values));
};

const decodeRelays: Decode = async (block, modbus) => {
  const scale = await attempt(() => readScale(modbus));
  return withRules(settingsIn(block, relays(scale?.unit)), relayRules(scale));
};

const CYCLIC_NAMES = CYCLIC.map(([, name]) => name);

/** The runs of registers that have no hole. */
const RUNS: [name: string, start: number, count: number, decode: Decode][] = [
  ['firmware', 0x0100, 10, plain([[0, 'firmware', readOnly(text(10, 'swapped'))]])],
  ['name', 0x0b00, 10, plain([[0, 'name', text(10, 'swapped')]])],
  ['eeprom_errors', 0x0006, 1, plain([[0, 'eeprom_errors', readOnly(unsigned(2))]])],
  ['port_1', 0x0800, 4, plain(port(1), portRules(1, []))],
  ['port_2', 0x0805, 11, plain([...port(2), ...CYCLIC], portRules(2, CYCLIC_NAMES))],
  ['scale', 0x0a00, 19, decodeIndication],
  ['display_period', 0x1008, 1, plain([[0, 'display_period', unsigned(2, 200, 5000), 'ms']])],
  ['prefix_lamp', 0x100d, 1, plain([[0, 'prefix_lamp', onOff]], LAMP_RULES)],
  ['relays', 0x100f, 14, decodeRelays],
];

const NO_SUCH_ADDRESS = 2;

/** Some models lack a run, such as the second port's. */
export function shchSettings(modbus: Modbus): SettingGroup[] {
  const write = (start: number, data: Buffer) => modbus.writeRegisters(start, data);
  return RUNS.map(([name, start, count, decode]) => ({
    prefix: '',
    read: () =>
      readPart(name, async () => {
        const registers = await unlessRefused(modbus.readHolding(start, count), NO_SUCH_ADDRESS);
        return registers ? decode(registerBlock(registers, start, write), modbus) : [];
      }),
  }));
}

/** It gives its result in both word orders, beside a divisor that is a power of ten, and holds its own address. */
export async function isShch(modbus: Modbus, at: number): Promise<boolean> {
  const result = await modbus.readHolding(0, 12);
  if (
    result.word(0) !== result.word(3) ||
    result.word(1) !== result.word(2) ||
    !/^10{0,4}$/.test(String(result.word(11)))
  )
    return false;
  return (await modbus.readHolding(0x800, 1)).word(0) === at || (await modbus.readHolding(0x805, 1)).word(0) === at;
}
