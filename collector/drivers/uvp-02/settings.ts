/** The settings of appendix Е, section 2. Programming mode (2.23) is left out on purpose. */
import { unlessRefused } from '../../line/faults.ts';
import { COMMAND } from '../../line/kontakt-protocol.ts';
import { decodeBcdTime } from '../../time/local-time.ts';
import type { Setting, SettingGroup } from '../capabilities.ts';
import { address, bcdTime, choice, float, unsigned, volatile } from '../codecs.ts';
import { type InstrumentContext, numbered } from '../driver.ts';
import { attempt, readPart } from '../setting-parts.ts';
import { withRules } from '../setting-rules.ts';
import { action, type Block, type Field, settingsIn } from '../settings.ts';
import { CLOCK_LAYOUT, DATA, floatAt, ITEM, readData, readItem, writeItem } from './commands.ts';
import { type LevelScale, RULES, relayRules } from './rules.ts';

const ATTRIBUTES: Field[] = [
  [0, 'type', unsigned(1)],
  [1, 'serial_number', unsigned(2)],
  [3, 'hardware', unsigned(1)],
  [4, 'firmware', unsigned(1)],
];
/** Table Е.2. */
const LEVEL_UNITS: Record<number, string> = { 1: '%', 2: 'mm' };
const DISPLAY: Field[] = [
  [0, 'display.data', choice(1, ['current', 'averaged'])],
  [1, 'display.level_unit', choice(1, LEVEL_UNITS)],
];
const relayFields = (unit?: string): Field[] => [
  [0, 'on', float('high-first', 0), unit],
  [4, 'off', float('high-first', 0), unit],
  [8, 'logic', choice(1, ['direct', 'inverse'])],
];
const RELAY_BYTES = 9;
/** Section 1.2.7. The command itself would take up to 65535. */
const LONGEST_ARCHIVE_PERIOD = 240;
/** Appendix К. */
const BARS_35X = 11;

export function kontaktSettings({ kontakt, localTime }: InstrumentContext): SettingGroup[] {
  const settingsOf = (bytes: Buffer, fields: Field[], write?: Block['write'], prefix?: string) =>
    settingsIn({ bytes, step: 1, write, prefix }, fields);

  const group = (name: string, read: () => Promise<Setting[]>, prefix = name): SettingGroup => ({
    prefix,
    read: async () => withRules(await readPart(name, read), RULES),
  });

  /** An item of two bytes, which is read and written whole. */
  const item = (name: string, code: number, fields: Field[], read = () => readItem(kontakt, code, 2)) =>
    group(name, async () => settingsOf(await read(), fields, (changed) => writeItem(kontakt, code, changed)));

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

  /** Table Е.4: not every gauge has these, and one that has failed gives none. */
  async function readHeight(identifier: number): Promise<number | undefined> {
    const reply = await unlessRefused(readData(kontakt, identifier));
    return reply?.[7] === 0 ? floatAt(reply, 1) : undefined;
  }

  async function readGauge(): Promise<Setting[]> {
    const attributes = await unlessRefused(kontakt.ask(COMMAND.read, [0, ITEM.gauge], 6));
    const height = (name: string, identifier: number) =>
      readPart(name, async () => {
        const value = await readHeight(identifier);
        return value === undefined ? [] : [{ name, value, unit: 'mm' }];
      });
    const hmax = await height('gauge.hmax', DATA.hmax);
    if (!attributes) return hmax;
    // Section 2.20 gives the type twice. Under table Е.4, a BARS 35x sends its highest level in place of Hmin.
    const isBars35x = attributes[0] === BARS_35X || attributes[5] === BARS_35X;
    return [
      ...settingsOf(attributes, ATTRIBUTES, undefined, 'gauge.'),
      ...hmax,
      ...(await height(isBars35x ? 'gauge.max_level' : 'gauge.hmin', DATA.hmin)),
    ];
  }

  async function readLevelScale(): Promise<LevelScale> {
    const unit = LEVEL_UNITS[(await attempt(() => readItem(kontakt, ITEM.display, 2)))?.[1] ?? 0];
    if (unit !== 'mm') return { unit, highest: unit ? 100 : undefined };
    // The appendices do not agree on which of the two is the gauge's own height.
    const [first, second] = [await attempt(() => readHeight(DATA.hmax)), await attempt(() => readHeight(DATA.hmin))];
    return { unit, highest: first ? Math.max(first, second ?? 0) : undefined };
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

  async function readRelays(): Promise<Setting[]> {
    // Section 2.14 prints a 9 in front of the data, which its own size leaves no room for; either is taken.
    const bytes = (await kontakt.ask(COMMAND.read, [0, ITEM.relays, 36], 36, 37)).subarray(-36);
    const scale = await readLevelScale();
    const rules = numbered(4).map((relay) => {
      const start = (relay - 1) * RELAY_BYTES;
      return relayRules(relay, { on: floatAt(bytes, start), off: floatAt(bytes, start + 4) }, scale);
    });
    return withRules(
      eachOf(bytes, ITEM.relays, 'relay', RELAY_BYTES, relayFields(scale.unit)),
      Object.assign({}, ...rules),
    );
  }

  // Section 2.18 asks for one byte, and is answered with two.
  const readArchivePeriod = () => kontakt.ask(COMMAND.read, [0, ITEM.archivePeriod, 1], 2);

  return [
    group('identity', readIdentity, ''),
    group('gauge', readGauge),
    group('clock', readClock),
    item('tank_number', ITEM.tank, [[0, 'tank_number', unsigned(2, 0, 999)]]),
    item('display', ITEM.display, DISPLAY),
    group('outputs', readOutputs, 'output_'),
    group('relays', readRelays, 'relay_'),
    item(
      'archive.period',
      ITEM.archivePeriod,
      [[0, 'archive.period', unsigned(2, 1, LONGEST_ARCHIVE_PERIOD), 'min']],
      readArchivePeriod,
    ),
    item('archive.records', ITEM.archive, [[0, 'archive.records', volatile(unsigned(2))]]),
    group('restart', async () => [action('restart', ['now'], () => writeItem(kontakt, ITEM.restart, []))]),
  ];
}
