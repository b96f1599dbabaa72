/** The C structure of section Б.4. The converter's set-up and the calibration points are shown, but never written. */
import { unlessRefused } from '../../line/faults.ts';
import type { Modbus } from '../../line/modbus-device.ts';
import type { SettingGroup } from '../capabilities.ts';
import { address, choice, float, readOnly, unsigned } from '../codecs.ts';
import { numbered } from '../driver.ts';
import { readPart } from '../setting-parts.ts';
import { withRules } from '../setting-rules.ts';
import { type Field, registerBlock, settingsIn } from '../settings.ts';
import { piuRules } from './rules.ts';
import { LEVEL_UNITS, type LevelUnit, lengthUnitIn } from './units.ts';

const REGISTERS = 28;
const CODES = 6;
const CURRENTS = 14;
const RANGE = 22;

/** Registers 0 to 5. Tables 9 and 11 put the address in the high byte of register 0. */
const GENERAL: Field[] = [
  [0, 'address', address(1, 1, 247)],
  [0.5, 'display_period', unsigned(1, 1), 's'],
  [1, 'averaged_points', unsigned(1, 1)],
  [1.5, 'converter_setup', { size: 5, decode: (bytes) => bytes.toString('hex') }],
  [4, 'identifier', unsigned(2)],
  [5, 'display', choice(2, [...Object.keys(LEVEL_UNITS), 'current', 'converter-code'])],
];
/** Registers 6 to 21. */
const CALIBRATION = numbered(8).flatMap((point): Field[] => [
  [point - 1, `calibration_${point}.code`, readOnly(unsigned(2))],
  [point + 7, `calibration_${point}.current`, readOnly(unsigned(2)), 'µA'],
]);
/** Registers 22 to 27. */
const lengths = (unit?: LevelUnit): Field[] => [
  [0, 'hmax', float('low-first', 0.001), unit],
  [2, 'low_setpoint', float('low-first'), unit],
  [4, 'high_setpoint', float('low-first'), unit],
];

export function piuSettings(modbus: Modbus, levelUnit?: LevelUnit): SettingGroup[] {
  const write = (start: number, data: Buffer) =>
    data.length === 2 ? modbus.writeRegister(start, data.readUInt16BE()) : modbus.writeRegisters(start, data);
  const part = (name: string, start: number, end: number, fields: Field[]) =>
    readPart(name, async () =>
      settingsIn(registerBlock(await modbus.readHolding(start, end - start), start, write), fields),
    );
  const read = async () => {
    const general = await part('general', 0, CODES, GENERAL);
    const unit = levelUnit ?? lengthUnitIn(general.find(({ name }) => name === 'display')?.value);
    const settings = [
      ...general,
      ...(await part('calibration', CODES, RANGE, CALIBRATION)),
      ...(await part('range', RANGE, REGISTERS, lengths(unit))),
    ];
    return withRules(settings, piuRules(settings, levelUnit));
  };
  return [{ prefix: '', read }];
}

/** It holds its own address, a range, and rising calibration currents, and has no input registers. */
export async function isPiu(modbus: Modbus, at: number): Promise<boolean> {
  const registers = await modbus.readHolding(0, REGISTERS);
  const [first, second] = [registers.word(CURRENTS), registers.word(CURRENTS + 1)];
  const isCalibrated = first >= 3000 && second > first && second <= 21_000;
  return (
    registers.high(0) === at &&
    registers.float(RANGE, 'low-first') > 0 &&
    isCalibrated &&
    !(await unlessRefused(modbus.readInput(0, 1)))
  );
}
