import { LineFault } from '../../line/faults.ts';
import type { Measurement } from '../../records/readings.ts';
import { phrase } from '../../words/phrase.ts';
import type { Archive, SettingGroup, TableStore } from '../capabilities.ts';
import { type Instrument, type InstrumentContext, numbered, type Read } from '../driver.ts';
import { GammaArchive } from './archive.ts';
import { readModules } from './modules.ts';
import { Pages } from './pages.ts';
import { BLOCK, decodeSensor, isDuu6, lowestFloat, sensorFault } from './sensor.ts';
import { NO_SENSOR, sensorName, UNSUPPORTED_SENSOR } from './sensor-types.ts';
import { GammaSettings } from './settings.ts';
import { tableOf } from './table.ts';

export interface GammaOptions {
  channels: number[];
  fillGaps: boolean;
}

export class GammaInstrument implements Instrument {
  readonly settings: SettingGroup[];
  readonly tables: TableStore[];
  readonly archive: Archive;

  private readonly pages: Pages;
  /** What the live poll last found on each channel. */
  private readonly sensors = new Map<number, { type: number; measurements: Measurement[] }>();

  constructor(
    private readonly options: GammaOptions,
    private readonly context: InstrumentContext,
  ) {
    this.pages = new Pages(context);
    this.settings = new GammaSettings(context, this.pages).groups();
    this.tables = numbered(4).map((sensor) => tableOf(context, sensor));
    this.archive = new GammaArchive(options.fillGaps, context, this.pages, (archived) =>
      archived.flatMap((one) => this.nameAsLive(one)),
    );
  }

  reads(): Read[] {
    return [
      ...this.options.channels.map((sensor) => ({ name: `sensor ${sensor}`, run: () => this.pollSensor(sensor) })),
      { name: 'modules', run: () => this.pages.onLivePage(() => readModules(this.context)) },
    ];
  }

  private async pollSensor(channel: number): Promise<Measurement[]> {
    const { modbus, identify } = this.context;
    const base = channel * 0x100;
    const { types, block } = await this.pages.onLivePage(async () => {
      const types = await modbus.readInput(base, BLOCK.start);
      return {
        types,
        block: types.word(0) === NO_SENSOR ? undefined : await modbus.readInput(base + BLOCK.start, BLOCK.count),
      };
    });
    if (!block) return [];
    const type = types.word(0);
    if (type === UNSUPPORTED_SENSOR) throw new LineFault('refused', phrase('gamma_sensor_unsupported'));
    identify(`sensor ${channel}`, sensorName(type, types.word(1)));
    const measurements = decodeSensor(channel, type, block);
    const fault = sensorFault(block);
    if (fault && measurements.length === 0) throw new LineFault('refused', fault);
    this.sensors.set(channel, { type, measurements });
    return measurements;
  }

  /** The archive does not say what sensor a value came from, and two names depend on that. */
  private nameAsLive(archived: Measurement): Measurement[] {
    const live = this.sensors.get(archived.channel);
    if (!live) return [archived];
    if (archived.quantity === 'pressure' && isDuu6(live.type))
      return [{ ...archived, quantity: 'hydrostatic_pressure' }];
    return archived.quantity === lowestFloat(live.measurements)?.quantity
      ? [archived, { ...archived, quantity: 'water_level' }]
      : [archived];
  }
}
