import { unlessRefused } from '../../line/faults.ts';
import type { Modbus } from '../../line/modbus-device.ts';
import type { Setting, SettingGroup } from '../capabilities.ts';
import { type Codec, signedWord, text, unsigned } from '../codecs.ts';
import { isSet, numbered } from '../driver.ts';
import { readPart } from '../setting-parts.ts';
import { withRules } from '../setting-rules.ts';
import { action, type Field, registerBlock, settingsIn } from '../settings.ts';
import { productName, SERIAL_NUMBER } from './cells.ts';
import { type Channel, decodeHeader, MAIN_HEADER } from './channel.ts';
import { densitometerCount } from './profiles.ts';

const TYPES = ['level probe', 'group of pressure sensors', 'group of gas sensors'];
/** Tables 7.4.1 and 7.4.2. */
const TEST_WORD = 0xa537;
const KEYBOARD_COIL = 0x7f;

const product: Codec = { size: 1, decode: (bytes) => productName(bytes.readUInt8()) };
/** Registers 30037 to 30042. */
const IDENTITY: Field[] = [
  [0, 'serial_number', text(3, 'swapped')],
  [3, 'product', product],
  [3.5, 'firmware', unsigned(1)],
  [4, 'offset', signedWord(), 'mm'],
];

/** Table 12.1. Only the server unit has these, and each takes a request of its own. */
const SERVER_CELLS: { name: string; start: number; statusByte: number; fields: Field[] }[] = [
  {
    name: 'level_limits',
    start: 0x4e,
    statusByte: 5,
    fields: [
      [0, 'level_min', signedWord(), 'mm'],
      [1, 'level_max', signedWord(), 'mm'],
    ],
  },
  {
    name: 'water_level_limits',
    start: 0x51,
    statusByte: 5,
    fields: [
      [0, 'water_level_min', signedWord(), 'mm'],
      [1, 'water_level_max', signedWord(), 'mm'],
    ],
  },
  { name: 'product_name', start: 0x54, statusByte: 4, fields: [[0, 'product_name', text(3, 'swapped')]] },
];

/** Section 8.7. */
const LOCKING = 'the display unit (BI1) takes no keys, and stops refreshing its own display, until it is unlocked';

export function strunaSettings(modbus: Modbus, channels: Channel[]): SettingGroup[] {
  const keyboard = withRules(
    [action('keyboard', ['unlocked', 'locked'], (option) => modbus.writeCoil(KEYBOARD_COIL, option === 1))],
    { keyboard: (value) => (value === 'locked' ? [LOCKING] : []) },
  );
  const testLink = async (): Promise<Setting[]> => {
    const value = await unlessRefused(modbus.loopBack(TEST_WORD).then(() => 'passed'));
    return [{ name: 'link_test', value: value ?? 'refused', volatile: true }];
  };
  return [
    { prefix: 'link_test', read: () => readPart('link_test', testLink) },
    ...channels.map((channel) => {
      const name = `channel_${channel.number}`;
      return { prefix: `${name}.`, read: () => readPart(name, () => readChannel(channel, `${name}.`)) };
    }),
    { prefix: 'keyboard', read: async () => keyboard },
  ];
}

async function readChannel(channel: Channel, prefix: string): Promise<Setting[]> {
  // A channel that is off, or has lost its sensor, answers with an exception and has no settings to show.
  const header = await unlessRefused(channel.open(MAIN_HEADER));
  if (!header) return [];
  const { type, count, mask } = decodeHeader(header);
  if (count === 0) return [];
  const enabled = numbered(count)
    .map((bit) => bit - 1)
    .filter((bit) => isSet(mask, bit));
  const settings: Setting[] = [
    { name: `${prefix}type`, value: TYPES[type] ?? `code ${type}` },
    { name: `${prefix}enabled_bits`, value: enabled.join(' ') },
  ];
  if (type !== 0) return settings;
  const add = async (name: string, read: () => Promise<Setting[] | undefined>) => {
    const named = async () => ((await read()) ?? []).map((one) => ({ ...one, name: prefix + one.name }));
    settings.push(...(await readPart(prefix + name, named)));
  };
  await add('probe', async () => settingsIn(registerBlock(await channel.read(SERIAL_NUMBER.start, 6), 0), IDENTITY));
  for (const { name, start, statusByte, fields } of channel.specification === '1.1' ? SERVER_CELLS : []) {
    await add(name, async () => {
      const cell = await unlessRefused(channel.read(start, 3));
      return cell?.bytes[statusByte] === 0 ? settingsIn(registerBlock(cell, 0), fields) : [];
    });
  }
  await add('density_corrections', () => unlessRefused(readCorrections(channel)));
  return settings;
}

async function readCorrections(channel: Channel): Promise<Setting[]> {
  const count = densitometerCount(await channel.open(0x100));
  if (count === 0) return [];
  const fields = numbered(count).map(
    (point): Field => [point - 1, `density_correction_${point}`, signedWord(100), 'kg/m3'],
  );
  return settingsIn(registerBlock(await channel.read(0x127, count), 0), fields);
}
