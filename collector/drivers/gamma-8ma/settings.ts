import { hexCode } from '../../line/frame.ts';
import { Registers } from '../../line/registers.ts';
import { UsageError } from '../../words/errors.ts';
import type { Job, Setting, SettingGroup } from '../capabilities.ts';
import { bcdTime, type Codec, float, unsigned } from '../codecs.ts';
import { type InstrumentContext, numbered } from '../driver.ts';
import { amended, type Field, registerBlock, settingsIn } from '../settings.ts';
import { MOST_PARAMETERS, TIME_LAYOUT } from './archive-format.ts';
import { Equipment, type Parts } from './equipment.ts';
import { withLoops } from './loops.ts';
import { PAGE_REGISTER } from './pages.ts';
import { SENSOR_CHANNELS } from './parameters.ts';
import { pointer, type TypeOf } from './pointers.ts';
import { relaySettings } from './relays.ts';
import { withSensorChecks } from './sensor-checks.ts';
import { NO_SENSOR, sensorName } from './sensor-types.ts';
import {
  MODULE_SETTING_REGISTERS,
  moduleFields,
  moduleSettingsAt,
  SENSOR_REGISTERS,
  sensorFields,
  sensorSettingsAt,
} from './setting-fields.ts';
import { isClockStanding } from './standstill.ts';
import { startWrite } from './write.ts';

const MOST_REGISTERS = 124;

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

/** Only the live page can be asked for: any other would blind every master on the line. */
const page: Codec = {
  ...unsigned(2),
  volatile: true,
  encode(text) {
    if (text !== '0')
      throw new UsageError(`only page 0, which holds the live values, can be selected; found "${text}"`);
    return Buffer.alloc(2);
  },
  amend: () => ({ consequences: ['another master that is reading the archive will get live values in its place'] }),
};

export class GammaSettings {
  private readonly equipment: Equipment;

  constructor(
    private readonly context: InstrumentContext,
    private readonly parts: Parts,
  ) {
    this.equipment = new Equipment(context.modbus, parts);
  }

  groups(): SettingGroup[] {
    const ofEveryWrite = { isSlow: true, isFrozen: (job: Job) => isClockStanding(this.context, job) };
    const group = (prefix: string, read: () => Promise<Setting[]>) => ({
      prefix,
      read: async () =>
        (await read()).map((setting) => amended({ ...setting, name: prefix + setting.name }, () => ofEveryWrite)),
    });
    // The page has a group of its own, which can be read whatever page is selected.
    const ofPage = group('', () => this.readFields(PAGE_REGISTER, 1, [[0, 'page', page]]));
    return [
      group('', () => this.readController()),
      { ...ofPage, prefix: 'page' },
      group('archive.', () => this.readArchive()),
      ...SENSOR_CHANNELS.map((sensor) => group(`sensor_${sensor}.`, () => this.readSensor(sensor))),
      ...numbered(2).map((module) => group(`module_${module}.`, () => this.readModule(module))),
    ];
  }

  private async readController(): Promise<Setting[]> {
    const { modbus, localTime } = this.context;
    const identity = await this.parts.pages.onLivePage(() => modbus.readInput(0, 8));
    const fields: Field[] = [
      [0, 'gravity', float('high-first', 9.7, 9.9), 'm/s2'],
      [4, 'clock', bcdTime(TIME_LAYOUT, localTime)],
    ];
    return [
      ...settingsIn(registerBlock(identity, 0), IDENTITY),
      { name: 'self_test', value: hexCode(await modbus.readStatus()) },
      ...(await this.readFields(0, 7, fields)),
    ];
  }

  private async readArchive(): Promise<Setting[]> {
    const toAnyParameter = pointer(() => true, await this.readTypes());
    const count = Math.min(MOST_PARAMETERS, (await this.context.modbus.readHolding(0x0a, 1)).word(0));
    const settings = await this.readFields(0, 0x0c + 2 * count, [
      [3, 'period', unsigned(2, 1), 's'],
      [7, 'anchor', bcdTime(TIME_LAYOUT)],
      [0x0a, 'parameters', unsigned(2, 0, MOST_PARAMETERS)],
      ...numbered(count).map((number): Field => [0x0a + 2 * number, `parameter_${number}`, toAnyParameter]),
    ]);
    return settings.map((setting) =>
      amended(setting, ({ value }, text) => {
        if (setting.name.startsWith('parameter_'))
          return { review: (job) => this.equipment.require(text, job).then(() => []) };
        const isGrowing = setting.name === 'parameters' && Number(value) > count;
        return isGrowing ? { consequences: [`the parameters from parameter_${count + 1} on must then be chosen`] } : {};
      }),
    );
  }

  private async readSensor(sensor: number): Promise<Setting[]> {
    const { pages, sensors, typedIn } = this.parts;
    // Every write is read back through here, so the polls learn of it at once.
    typedIn.forget(sensor);
    const { type, variant } = await pages.onLivePage(() => sensors.readType(sensor));
    if (type === NO_SENSOR) return [{ name: 'type', value: 'none' }];
    const settings = await this.readFields(sensorSettingsAt(sensor), SENSOR_REGISTERS, sensorFields(type));
    return [{ name: 'type', value: sensorName(type, variant) }, ...withSensorChecks(settings, type, this.equipment)];
  }

  private async readModule(number: number): Promise<Setting[]> {
    const module = await this.parts.pages.onLivePage(() => this.parts.modules.readOne(number));
    if (!module) return [{ name: 'type', value: 'none' }];
    const fields = moduleFields(module.relays, await this.readTypes());
    const settings = await this.readFields(moduleSettingsAt(number), MODULE_SETTING_REGISTERS, fields);
    const isManual = numbered(module.relays).map((relay) =>
      settings.some(({ name, value }) => name === `relay_${relay}.mode` && value === 'manual'),
    );
    return [
      { name: 'type', value: module.name },
      { name: 'firmware', value: module.firmware },
      ...withLoops(settings, number, this.equipment),
      ...(await relaySettings(this.context.modbus, 4 * (number - 1), isManual)),
    ];
  }

  /** A pointer's name depends on the type of its sensor. */
  private async readTypes(): Promise<TypeOf> {
    const { pages, sensors } = this.parts;
    await pages.onLivePage(async () => {
      for (const channel of SENSOR_CHANNELS) await sensors.readType(channel);
    });
    return (channel) => sensors.known(channel)?.type;
  }

  private async readFields(start: number, count: number, fields: Field[]): Promise<Setting[]> {
    const { modbus } = this.context;
    const parts: Buffer[] = [];
    for (let offset = 0; offset < count; offset += MOST_REGISTERS) {
      parts.push((await modbus.readHolding(start + offset, Math.min(MOST_REGISTERS, count - offset))).bytes);
    }
    const write = (register: number, data: Buffer) => startWrite(modbus, register, data);
    return settingsIn(registerBlock(new Registers(Buffer.concat(parts)), start, write), fields);
  }
}
