/** The settings of appendix Е, section 2. Programming mode (2.23) is left out on purpose. */
import { unlessRefused } from '../../line/faults.ts';
import { COMMAND } from '../../line/kontakt-protocol.ts';
import { decodeBcdTime } from '../../time/local-time.ts';
import type { Setting, SettingGroup } from '../capabilities.ts';
import { address, bcdTime, choice, float, unsigned, volatile } from '../codecs.ts';
import { type InstrumentContext, numbered } from '../driver.ts';
import { action, type Block, type Field, settingsIn } from '../settings.ts';
import { CLOCK_LAYOUT, DATA, ITEM, readData, readItem, writeItem } from './commands.ts';

const ATTRIBUTES: Field[] = [
  [0, 'type', unsigned(1)],
  [1, 'serial_number', unsigned(2)],
  [3, 'hardware', unsigned(1)],
  [4, 'firmware', unsigned(1)],
];
const RELAY: Field[] = [
  [0, 'on', float('high-first', 0)],
  [4, 'off', float('high-first', 0)],
  [8, 'logic', choice(1, ['direct', 'inverse'])],
];
const RELAY_BYTES = 9;

export function kontaktSettings({ kontakt, localTime }: InstrumentContext): SettingGroup[] {
  const settingsOf = (bytes: Buffer, fields: Field[], write?: Block['write'], prefix?: string) =>
    settingsIn({ bytes, step: 1, write, prefix }, fields);

  /** An item that is read and written whole. */
  const item = (prefix: string, code: number, size: number, fields: Field[]): SettingGroup => ({
    prefix,
    read: async () =>
      settingsOf(await readItem(kontakt, code, size), fields, (changed) => writeItem(kontakt, code, changed)),
  });

  async function readIdentity(): Promise<Setting[]> {
    const attributes = await kontakt.ask(COMMAND.attributes, [], 5);
    // Section 2.2: the type and serial number go with the new address, so that no other device takes it.
    const move = async (changed: Buffer) =>
      void (await kontakt.ask(COMMAND.changeAddress, [...attributes.subarray(0, 3), ...changed]));
    return [
      ...settingsOf(attributes, ATTRIBUTES),
      ...settingsOf(Buffer.from([kontakt.address]), [[0, 'address', address(1, 0, 254)]], move),
    ];
  }

  async function readGauge(): Promise<Setting[]> {
    const attributes = await unlessRefused(kontakt.ask(COMMAND.read, [0, ITEM.gauge], 6));
    const settings = attributes ? settingsOf(attributes, ATTRIBUTES, undefined, 'gauge.') : [];
    for (const name of ['hmax', 'hmin'] as const) {
      const reply = await unlessRefused(readData(kontakt, DATA[name]));
      if (reply?.[7] === 0) settings.push(...settingsOf(reply, [[1, `gauge.${name}`, float('high-first'), 'mm']]));
    }
    return settings;
  }

  async function readClock(): Promise<Setting[]> {
    const write = (changed: Buffer) => {
      const weekday = new Date(decodeBcdTime(changed.subarray(1), CLOCK_LAYOUT) ?? 0).getUTCDay() || 7;
      return writeItem(kontakt, ITEM.clock, [weekday, ...changed.subarray(1)]);
    };
    return settingsOf(await readItem(kontakt, ITEM.clock, 7), [[1, 'clock', bcdTime(CLOCK_LAYOUT, localTime)]], write);
  }

  /** Items that are read all together, but written one by one under their numbers. */
  const eachOf = (bytes: Buffer, code: number, name: string, size: number, fields: Field[]) =>
    numbered(bytes.length / size).flatMap((number) => {
      const write = (changed: Buffer) => writeItem(kontakt, code, changed, number);
      return settingsOf(bytes.subarray((number - 1) * size, number * size), fields, write, `${name}_${number}.`);
    });

  const readOutputs = async () =>
    eachOf(await readItem(kontakt, ITEM.current, 2), ITEM.current, 'output', 1, [
      [0, 'range', choice(1, ['0-20mA', '4-20mA'])],
    ]);
  // Section 2.14 prints a 9 in front of the data, which its own size leaves no room for; either is taken.
  const readRelays = async () =>
    eachOf(
      (await kontakt.ask(COMMAND.read, [0, ITEM.relays, 36], 36, 37)).subarray(-36),
      ITEM.relays,
      'relay',
      RELAY_BYTES,
      RELAY,
    );

  return [
    { prefix: '', read: readIdentity },
    { prefix: 'gauge.', read: readGauge },
    { prefix: 'clock', read: readClock },
    item('tank_number', ITEM.tank, 2, [[0, 'tank_number', unsigned(2, 0, 999)]]),
    item('display.', ITEM.display, 2, [
      [0, 'display.data', choice(1, ['current', 'averaged'])],
      [1, 'display.level_unit', choice(1, { 1: '%', 2: 'mm' })],
    ]),
    { prefix: 'output_', read: readOutputs },
    { prefix: 'relay_', read: readRelays },
    item('archive.period', ITEM.archivePeriod, 2, [[0, 'archive.period', unsigned(2, 1), 'min']]),
    item('archive.records', ITEM.archive, 2, [[0, 'archive.records', volatile(unsigned(2))]]),
    { prefix: 'restart', read: async () => [action('restart', ['now'], () => writeItem(kontakt, ITEM.restart, []))] },
  ];
}
