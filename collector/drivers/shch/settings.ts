import { unlessRefused } from '../../line/faults.ts';
import type { Modbus } from '../../line/modbus-device.ts';
import type { SettingGroup } from '../capabilities.ts';
import { address, choice, float, readOnly, text, unsigned } from '../codecs.ts';
import { type Field, registerBlock, settingsIn } from '../settings.ts';

const scale = float('low-first', -19_999, 19_999);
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

/** A new speed or parity would cut the line before it could be read back, so those are set on the front panel. */
const port = (number: number): Field[] => [
  [0, `port_${number}.address`, address(2, 1, 247)],
  [1, `port_${number}.baud`, readOnly(choice(2, { 2: '4800', 3: '9600', 4: '19200', 5: '38400' }))],
  [2, `port_${number}.stop_bits`, readOnly(choice(2, ['1', '2']))],
  [3, `port_${number}.parity`, readOnly(choice(2, ['none', 'even', 'odd']))],
];

const relay = (number: number, first: number): Field[] => [
  [first, `relay_${number}.mode`, relayMode],
  [first + 1, `relay_${number}.level`, scale],
  [first + 3, `relay_${number}.zone`, scale],
  [first + 5, `relay_${number}.blink`, onOff],
];

/** The runs of registers that have no hole, by their first address. */
const RUNS: [start: number, count: number, fields: Field[]][] = [
  [0x0100, 10, [[0, 'firmware', readOnly(text(10, 'swapped'))]]],
  [0x0b00, 10, [[0, 'name', text(10, 'swapped')]]],
  [0x0006, 1, [[0, 'eeprom_errors', readOnly(unsigned(2))]]],
  [0x0800, 4, port(1)],
  [
    0x0805,
    11,
    [
      ...port(2),
      [4, 'port_2.mode', readOnly(choice(2, ['standard', 'to-indicator', 'to-MI', 'to-register']))],
      [5, 'port_2.period', unsigned(2, 500, 9999), 'ms'],
      [6, 'port_2.parameter', unsigned(2, 0, 61)],
      [7, 'port_2.current_ratio', unsigned(2)],
      [8, 'port_2.voltage_ratio', unsigned(2)],
      [9, 'port_2.current_resolution', unsigned(2)],
      [10, 'port_2.voltage_resolution', unsigned(2)],
    ],
  ],
  [
    0x0a00,
    19,
    [
      [0, 'display_dead_zone', float('low-first', 0, 5), '%'],
      [2, 'input_dead_zone', float('low-first', 0, 5), '%'],
      [4, 'range_low', scale],
      [6, 'range_high', scale],
      [8, 'signal_low', float('low-first')],
      [10, 'signal_high', float('low-first')],
      [12, 'decimals', unsigned(2, 0, 4)],
      [13, 'brightness', unsigned(2, 0, 3)],
      [14, 'unit', text(3, 'swapped')],
      [17, 'scale', choice(2, ['ordered', 'signal', 'percent'])],
      [18, 'averaged_points', unsigned(2, 1, 8)],
    ],
  ],
  [0x1008, 1, [[0, 'display_period', unsigned(2, 200, 5000), 'ms']]],
  [0x100d, 1, [[0, 'prefix_lamp', onOff]]],
  [0x100f, 14, [...relay(1, 0), ...relay(2, 6), [12, 'return_zone', float('low-first', 0.2, 2), '%']]],
];

/** Some models lack a run, such as the second port's. */
export function shchSettings(modbus: Modbus): SettingGroup[] {
  return RUNS.map(([start, count, fields]) => ({
    prefix: '',
    async read() {
      const registers = await unlessRefused(modbus.readHolding(start, count), 2);
      return registers
        ? settingsIn(
            registerBlock(registers, start, (at, data) => modbus.writeRegisters(at, data)),
            fields,
          )
        : [];
    },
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
