import { type Measurement, seriesOf } from '../../records/readings.ts';
import type { Archive, SettingGroup, TableStore } from '../capabilities.ts';
import type { Instrument, InstrumentContext, Read } from '../driver.ts';
import { judgeByTable } from '../unfinished-table.ts';
import { GammaArchive } from './archive.ts';
import { Modules } from './modules.ts';
import { Pages } from './pages.ts';
import { SENSOR_CHANNELS } from './parameters.ts';
import { sensorName } from './sensor-types.ts';
import { Sensors } from './sensors.ts';
import { GammaSettings } from './settings.ts';
import { Standstill } from './standstill.ts';
import { tableOf } from './table.ts';
import { TypedInValues } from './typed-in.ts';

export interface GammaOptions {
  /** Without them, whichever of the four have a sensor. */
  channels?: number[];
  fillGaps: boolean;
}

export class GammaInstrument implements Instrument {
  readonly settings: SettingGroup[];
  readonly tables: TableStore[];
  readonly archive: Archive;

  private readonly pages: Pages;
  private readonly sensors: Sensors;
  private readonly modules: Modules;
  private readonly standstill: Standstill;
  private readonly typedIn: TypedInValues;

  constructor(
    private readonly options: GammaOptions,
    private readonly context: InstrumentContext,
  ) {
    const pages = new Pages(context);
    const [sensors, modules] = [new Sensors(context.modbus), new Modules(context)];
    [this.pages, this.sensors, this.modules] = [pages, sensors, modules];
    this.standstill = new Standstill(context);
    this.typedIn = new TypedInValues(context, sensors);
    this.tables = SENSOR_CHANNELS.map((sensor) => tableOf(context, sensor));
    this.settings = new GammaSettings(context, {
      pages,
      sensors,
      modules,
      tables: this.tables,
      typedIn: this.typedIn,
    }).groups();
    this.archive = new GammaArchive(options.fillGaps, context, pages, sensors);
  }

  reads(): Read[] {
    let isClockRead = false;
    const live = (name: string, read: () => Promise<Measurement[]>): Read => ({
      name,
      run: async () => {
        const measurements = await this.pages.onLivePage(async () => {
          if (!isClockRead) await this.standstill.readClock();
          isClockRead = true;
          return read();
        });
        return judgeByTable(this.context.savedState, this.standstill.judge(name, measurements));
      },
    });
    return [
      ...(this.options.channels ?? SENSOR_CHANNELS).map((channel) => ({
        ...live(`sensor ${channel}`, () => this.pollSensor(channel)),
        expects: this.isRequired(channel) ? [seriesOf(channel, 'level')] : [],
      })),
      live('modules', () => this.modules.read()),
    ];
  }

  /** The controller gives an empty channel and a dead sensor one diagnosis (table 2), so the site must tell them apart. */
  private isRequired(channel: number): boolean {
    const isWatched = this.context.watched.some((input) => input.channel === channel && input.quantity === 'level');
    return this.options.channels !== undefined || isWatched;
  }

  private async pollSensor(channel: number): Promise<Measurement[]> {
    const sensor = await this.sensors.read(channel);
    if ('absence' in sensor) {
      if (this.isRequired(channel) || this.sensors.known(channel)) throw sensor.absence;
      return [];
    }
    this.context.identify(`sensor ${channel}`, sensorName(sensor.type, sensor.variant));
    return this.typedIn.judge(channel, sensor);
  }
}
