import type { Registers } from '../../line/registers.ts';
import { GOOD, type Measurement, measure, seriesOf, uncertain } from '../../records/readings.ts';
import { type Phrase, phrase } from '../../words/phrase.ts';
import { type Driver, flagNames, isSet } from '../driver.ts';
import { isShch, shchSettings } from './settings.ts';

const RESULT = { start: 0, count: 6, value: 0, status: 5 };
/** The unit's three registers of text, then the scale type. The buttons can change the scale at any time. */
const SCALE = { start: 0x0a0e, count: 4, type: 3 };
const SCALE_TYPE = { ordered: 0, signal: 1, percent: 2 };
/** The manual names these bits without saying which way they point; set is taken as faulty. */
const HARDWARE_BITS = {
  0: phrase('shch_rom_fault'),
  1: phrase('shch_ram_fault'),
  2: phrase('shch_eeprom_fault'),
  5: phrase('shch_display_fault'),
};

export const shch: Driver = {
  title: 'Shch panel meter',
  addresses: { modbus: [1, 247] },
  dialect: () => ({
    fences: [
      { table: 'holding', start: 0, count: 2 },
      { table: 'holding', start: 4, count: 1 },
    ],
  }),
  settings: () => ({}),
  channels: () => [1],
  quantities: () => ['value', 'relay_1', 'relay_2'],
  plan: () => [RESULT.count, SCALE.count],
  connect(_settings, { modbus }) {
    const run = async () => {
      const result = await modbus.readHolding(RESULT.start, RESULT.count);
      return decode(result, await modbus.readHolding(SCALE.start, SCALE.count));
    };
    return { reads: () => [{ name: 'meter', expects: [seriesOf(1, 'value')], run }], settings: shchSettings(modbus) };
  },
  recognise: async ({ modbus }, { address }) => ((await isShch(modbus, address)) ? {} : undefined),
};

function decode(result: Registers, scale: Registers): Measurement[] {
  const status = result.word(RESULT.status);
  const { unit, doubt } = decodeScale(scale);
  const doubts = [...flagNames(status, HARDWARE_BITS), ...(doubt ? [doubt] : [])];
  const verdict = doubts.length > 0 ? uncertain(phrase('joined', ', ', doubts)) : GOOD;
  return [
    { ...measure(1, 'value', result.float(RESULT.value, 'low-first'), verdict), unit },
    measure(1, 'relay_1', Number(isSet(status, 6))),
    measure(1, 'relay_2', Number(isSet(status, 7))),
  ];
}

function decodeScale(scale: Registers): { unit: string; doubt?: Phrase } {
  const type = scale.word(SCALE.type);
  if (type === SCALE_TYPE.ordered) return { unit: scale.text(0, 3, 'swapped') };
  if (type === SCALE_TYPE.percent) return { unit: '%' };
  const doubt = type === SCALE_TYPE.signal ? phrase('shch_shows_signal') : phrase('shch_scale_unknown', type);
  return { unit: '', doubt };
}
