import { unlessRefused } from '../../line/faults.ts';
import type { Modbus } from '../../line/modbus-device.ts';
import type { Setting, SettingGroup } from '../capabilities.ts';
import { type Codec, signedWord, text, unsigned } from '../codecs.ts';
import { isSet, numbered } from '../driver.ts';
import { action, type Field, registerBlock, settingsIn } from '../settings.ts';
import { productName } from './cells.ts';
import { type Channel, decodeHeader } from './channel.ts';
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
const SERVER_CELLS: { start: number; statusByte: number; fields: Field[] }[] = [
  {
    start: 0x4e,
    statusByte: 5,
    fields: [
      [0, 'level_min', signedWord(), 'mm'],
      [1, 'level_max', signedWord(), 'mm'],
    ],
  },
  {
    start: 0x51,
    statusByte: 5,
    fields: [
      [0, 'water_level_min', signedWord(), 'mm'],
      [1, 'water_level_max', signedWord(), 'mm'],
    ],
  },
  { start: 0x54, statusByte: 4, fields: [[0, 'product_name', text(3, 'swapped')]] },
];

export function strunaSettings(modbus: Modbus, channels: Channel[]): SettingGroup[] {
  const keyboard = action('keyboard', ['unlocked', 'locked'], (option) =>
    modbus.writeCoil(KEYBOARD_COIL, option === 1),
  );
  const ofChannel = (channel: Channel) => {
    const prefix = `channel_${channel.number}.`;
    // A channel that is off, or has lost its sensor, answers with an exception and has no settings to show.
    const read = async () =>
      ((await unlessRefused(readChannel(channel))) ?? []).map((one) => ({ ...one, name: prefix + one.name }));
    return { prefix, read };
  };
  const testLink = async (): Promise<Setting[]> => {
    const value = await unlessRefused(modbus.loopBack(TEST_WORD).then(() => 'passed'));
    return [{ name: 'link_test', value: value ?? 'refused', volatile: true }];
  };
  return [
    { prefix: 'link_test', read: testLink },
    ...channels.map(ofChannel),
    { prefix: 'keyboard', read: async () => [keyboard] },
  ];
}

async function readChannel(channel: Channel): Promise<Setting[]> {
  const { type, count, mask } = decodeHeader(await channel.open(0));
  if (count === 0) return [];
  const settings: Setting[] = [
    { name: 'type', value: TYPES[type] ?? `code ${type}` },
    {
      name: 'enabled_bits',
      value: numbered(count)
        .map((bit) => bit - 1)
        .filter((bit) => isSet(mask, bit))
        .join(' '),
    },
  ];
  if (type !== 0) return settings;
  settings.push(...settingsIn(registerBlock(await channel.read(0x24, 6), 0), IDENTITY));
  for (const { start, statusByte, fields } of channel.specification === '1.1' ? SERVER_CELLS : []) {
    const cell = await unlessRefused(channel.read(start, 3));
    if (cell?.bytes[statusByte] === 0) settings.push(...settingsIn(registerBlock(cell, 0), fields));
  }
  return [...settings, ...((await unlessRefused(readCorrections(channel))) ?? [])];
}

async function readCorrections(channel: Channel): Promise<Setting[]> {
  const count = densitometerCount(await channel.open(0x100));
  if (count === 0) return [];
  const fields = numbered(count).map(
    (point): Field => [point - 1, `density_correction_${point}`, signedWord(100), 'kg/m3'],
  );
  return settingsIn(registerBlock(await channel.read(0x127, count), 0), fields);
}
