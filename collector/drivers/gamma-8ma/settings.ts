import { hexCode } from '../../line/frame.ts';
import { Registers } from '../../line/registers.ts';
import type { Setting, SettingGroup } from '../capabilities.ts';
import { bcdTime, type Codec, float, unsigned, volatile } from '../codecs.ts';
import { type InstrumentContext, numbered } from '../driver.ts';
import { type Field, registerBlock, settingsIn } from '../settings.ts';
import { TIME_LAYOUT } from './archive-format.ts';
import { MODULES } from './modules.ts';
import type { Pages } from './pages.ts';
import { relaySettings } from './relays.ts';
import { NO_SENSOR, sensorName } from './sensor-types.ts';
import { MODULE_SETTING_REGISTERS, moduleFields, pointer, SENSOR_REGISTERS, sensorFields } from './setting-fields.ts';
import { writeAndWait } from './write.ts';

const MOST_REGISTERS = 124;
const MOST_ARCHIVED = 200;

const digits = (size: number, format: (digits: string) => string): Codec => ({
  size,
  decode: (bytes) => format(bytes.toString('hex')),
});
/** Table 15. */
const IDENTITY: Field[] = [
  [4, 'firmware_checksum', digits(2, (text) => `${text.toUpperCase()}h`)],
  [5, 'firmware', digits(2, (text) => `${text.slice(0, 2)}.${text.slice(2)}`)],
  [6, 'firmware_date', digits(4, (text) => `20${text.slice(4, 6)}-${text.slice(2, 4)}-${text.slice(0, 2)}`)],
];
const toAnyParameter = pointer(() => true);

export class GammaSettings {
  constructor(
    private readonly context: InstrumentContext,
    private readonly pages: Pages,
  ) {}

  groups(): SettingGroup[] {
    const group = (prefix: string, read: () => Promise<Setting[]>) => ({
      prefix,
      read: async () => (await read()).map((setting) => ({ ...setting, name: prefix + setting.name })),
    });
    return [
      group('', () => this.readController()),
      group('archive.', () => this.readArchive()),
      ...numbered(4).map((sensor) => group(`sensor_${sensor}.`, () => this.readSensor(sensor))),
      ...numbered(2).map((module) => group(`module_${module}.`, () => this.readModule(module))),
    ];
  }

  private async readController(): Promise<Setting[]> {
    const { modbus, localTime } = this.context;
    const identity = await this.pages.onLivePage(() => modbus.readInput(0, 8));
    const fields: Field[] = [
      [0, 'gravity', float('high-first', 9.7, 9.9), 'm/s2'],
      [2, 'page', volatile(unsigned(2))],
      [4, 'clock', bcdTime(TIME_LAYOUT, localTime)],
    ];
    return [
      ...settingsIn(registerBlock(identity, 0), IDENTITY),
      { name: 'self_test', value: hexCode(await modbus.readStatus()) },
      ...(await this.readFields(0, 7, fields)),
    ];
  }

  private async readArchive(): Promise<Setting[]> {
    const count = Math.min(MOST_ARCHIVED, (await this.context.modbus.readHolding(0x0a, 1)).word(0));
    return this.readFields(0, 0x0c + 2 * count, [
      [3, 'period', unsigned(2, 1), 's'],
      [7, 'anchor', bcdTime(TIME_LAYOUT)],
      [0x0a, 'parameters', unsigned(2, 0, MOST_ARCHIVED)],
      ...numbered(count).map((number): Field => [0x0a + 2 * number, `parameter_${number}`, toAnyParameter]),
    ]);
  }

  private async readSensor(sensor: number): Promise<Setting[]> {
    const types = await this.pages.onLivePage(() => this.context.modbus.readInput(sensor * 0x100, 2));
    if (types.word(0) === NO_SENSOR) return [{ name: 'type', value: 'none' }];
    const settings = await this.readFields(0x300 + sensor * 0x100, SENSOR_REGISTERS, sensorFields(types.word(0)));
    return [{ name: 'type', value: sensorName(types.word(0), types.word(1)) }, ...settings];
  }

  private async readModule(number: number): Promise<Setting[]> {
    const identity = await this.pages.onLivePage(() => this.context.modbus.readInput(0x400 + number * 0x100, 5));
    const module = MODULES[identity.word(4)];
    if (!module) return [{ name: 'type', value: 'none' }];
    const settings = await this.readFields(
      0x700 + number * 0x100,
      MODULE_SETTING_REGISTERS,
      moduleFields(module.relays),
    );
    const isManual = numbered(module.relays).map((relay) =>
      settings.some(({ name, value }) => name === `relay_${relay}.mode` && value === 'manual'),
    );
    const relays = await relaySettings(this.context.modbus, 4 * (number - 1), isManual);
    return [
      { name: 'type', value: module.name },
      { name: 'firmware', value: identity.text(0, 4, 'in-order') },
      ...settings,
      ...relays,
    ];
  }

  private async readFields(start: number, count: number, fields: Field[]): Promise<Setting[]> {
    const parts: Buffer[] = [];
    for (let offset = 0; offset < count; offset += MOST_REGISTERS) {
      parts.push(
        (await this.context.modbus.readHolding(start + offset, Math.min(MOST_REGISTERS, count - offset))).bytes,
      );
    }
    // Whether it took is for the caller's own reading to say: a clock never reads as it was written.
    const write = async (register: number, data: Buffer) => void (await writeAndWait(this.context, register, data));
    return settingsIn(registerBlock(new Registers(Buffer.concat(parts)), start, write), fields);
  }
}
