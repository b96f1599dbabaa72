import { COMMAND } from '../../line/kontakt-protocol.ts';
import { points, type Quantity } from '../../records/readings.ts';
import type { Driver } from '../driver.ts';
import { OWN_ERRORS, VOLUME_SCALES, type VolumeUnit } from './gauge.ts';
import { overKontakt } from './over-kontakt.ts';
import {
  FIRMWARES,
  type Firmware,
  MOST_THERMOMETERS,
  overModbus,
  recogniseOverModbus,
  WITH_THERMOMETERS,
} from './over-modbus.ts';

interface UvpSettings {
  /** Only under Modbus, whose register map depends on it. */
  firmware?: Firmware;
  volumeUnit?: VolumeUnit;
  /** Only under Kontakt-1, which alone reaches the archive. */
  fillGaps?: boolean;
}

/** Section 2.1. */
const DEVICE_TYPE = 10;
/** The reply to "read all" takes as long as this many registers. */
const READ_ALL_REGISTERS = 20;

export const uvp02: Driver<UvpSettings> = {
  title: 'UVP-02',
  addresses: { modbus: [1, 247], 'kontakt-1': [0, 254] },
  dialect: () => ({
    fences: [
      { table: 'input', start: 0, count: 1 },
      { table: 'input', start: 0, count: 3 },
    ],
  }),
  settings(field, protocol) {
    const [firmware, volumeUnit] = [field.keyOf(FIRMWARES), field.keyOf(VOLUME_SCALES).optional()];
    const ofKontakt = {
      firmware: firmware.optional().transform(() => undefined),
      fillGaps: field.flag().default(true),
    };
    return { firmware, volumeUnit, ...(protocol === 'kontakt-1' && ofKontakt) };
  },
  channels: () => [1],
  quantities({ firmware, volumeUnit }) {
    const quantities: Quantity[] = ['level', 'ullage', 'error_code', 'gauge_error_code', ...points('relay', 4)];
    if (volumeUnit) quantities.push('volume');
    if (firmware !== WITH_THERMOMETERS) return quantities;
    if (volumeUnit === 'm3') quantities.push('mass');
    return [
      ...quantities,
      'density',
      'temperature',
      'min_temperature',
      'max_temperature',
      ...points('temperature', MOST_THERMOMETERS),
    ];
  },
  meaningOf: (quantity, code) => (quantity === 'error_code' ? OWN_ERRORS[code] : undefined),
  plan: ({ firmware }) => [firmware ? FIRMWARES[firmware].count : READ_ALL_REGISTERS],
  connect: ({ firmware, volumeUnit, fillGaps = false }, context) =>
    firmware ? overModbus(context.modbus, firmware, volumeUnit) : overKontakt(context, fillGaps, volumeUnit),

  async recognise({ modbus, kontakt }, { protocol }) {
    if (protocol === 'modbus') return recogniseOverModbus(modbus);
    const [type] = await kontakt.ask(COMMAND.attributes, []);
    return type === DEVICE_TYPE ? { protocol } : undefined;
  },
};
