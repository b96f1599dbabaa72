import { isDeepStrictEqual } from 'node:util';
import type { Registers } from '../../line/registers.ts';
import { bad, type Measurement, measure, seriesOf, uncertain } from '../../records/readings.ts';
import { type Phrase, phrase } from '../../words/phrase.ts';
import { type Driver, flagNames, isSet } from '../driver.ts';
import { judgeInput, readScale, SCALE, SCALE_TYPE, type Scale } from './scale.ts';
import { isShch, shchSettings } from './settings.ts';

const RESULT = { start: 0, count: 7, value: 0, status: 5, eepromErrors: 6 };
const EEPROM_BIT = 2;
/** The manual names these bits without saying which way they point; set is taken as faulty. */
const HARDWARE_BITS = {
  0: phrase('shch_rom_fault'),
  1: phrase('shch_ram_fault'),
  [EEPROM_BIT]: phrase('shch_eeprom_fault'),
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
    let scale: Scale | undefined;
    // A result counts only between two equal reads of the scale, of which the first is the last poll's.
    const read = async () => {
      const before = scale ?? (await readScale(modbus));
      const result = await modbus.readHolding(RESULT.start, RESULT.count);
      scale = await readScale(modbus);
      return { result, scale, isSteady: isDeepStrictEqual(before, scale) };
    };
    const run = async () => {
      const first = await read();
      return decode(first.isSteady ? first : await read());
    };
    return { reads: () => [{ name: 'meter', expects: [seriesOf(1, 'value')], run }], settings: shchSettings(modbus) };
  },
  recognise: async ({ modbus }, { address }) => ((await isShch(modbus, address)) ? {} : undefined),
};

function decode({ result, scale, isSteady }: { result: Registers; scale: Scale; isSteady: boolean }): Measurement[] {
  const status = result.word(RESULT.status);
  const value = result.float(RESULT.value, 'low-first');
  const { unit, doubt } = unitOn(scale);
  const ofInput = isSteady ? judgeInput(value, scale) : bad(phrase('shch_scale_changing'));
  const doubts = [
    ...(ofInput.quality === 'good' ? [] : [ofInput.cause]),
    ...flagNames(result.word(RESULT.eepromErrors) === 0 ? status : status | (1 << EEPROM_BIT), HARDWARE_BITS),
    ...(doubt ? [doubt] : []),
  ];
  const verdict =
    ofInput.quality === 'bad' || doubts.length === 0 ? ofInput : uncertain(phrase('joined', ', ', doubts));
  return [
    { ...measure(1, 'value', value, verdict), unit },
    measure(1, 'relay_1', Number(isSet(status, 6))),
    measure(1, 'relay_2', Number(isSet(status, 7))),
  ];
}

function unitOn({ type, unit }: Scale): { unit: string; doubt?: Phrase } {
  if (type === SCALE_TYPE.ordered) return { unit };
  if (type === SCALE_TYPE.percent) return { unit: '%' };
  const doubt = type === SCALE_TYPE.signal ? phrase('shch_shows_signal') : phrase('shch_scale_unknown', type);
  return { unit: '', doubt };
}
