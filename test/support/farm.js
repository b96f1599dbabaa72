/** A running collector with one tank of each kind, on a machine whose disk, clock and files the test can spoil. */
import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFailed, onTestFinished } from 'vitest';
import { ShchSimulator } from '../../simulator/instruments/shch.ts';
import { StrunaSimulator } from '../../simulator/instruments/struna-plus.ts';
import { SimulatedLine } from '../../simulator/line.ts';
import { configFile, temporaryFolder } from './files.js';
import { until } from './processes.js';
import { busOn, receiver } from './site.js';
import { probe, radar, radarConfig, strunaConfig } from './tanks.js';
import { ROOT, Tankwatch } from './tankwatch.js';

export const [LOW, HIGH] = [5000, 9500];
export const TABLE = 'level mm,volume m3\n0,0\n10000,1000\n';

/** Each tank's high alarm. A worker judges the first, and the hub the others. */
export const LIMITS = { radar: 'limit/radar/HH', meter: 'limit/meter/HH', table: 'table-full', struna: 'struna-heavy' };

/** Root reads every file, unless it gives up the right to. */
const AS_A_USER = process.getuid?.() === 0 ? ['setpriv', '--bounding-set=-dac_override,-dac_read_search'] : [];

export class Farm {
  level = LOW;
  folder = temporaryFolder();
  /** Status bytes of the STRUNA+ probe, by cell. */
  statuses = {};
  meter = new ShchSimulator(() => this.level, 'mm');
  lines = {
    north: new SimulatedLine({ 1: radar(() => this.level), 2: radar(() => this.level) }),
    south: new SimulatedLine({
      16: this.meter,
      80: new StrunaSimulator({ 1: probe(() => this.level, { statuses: this.statuses }) }),
    }),
  };

  /** `disk` is a folder to keep the data in, and `env` adds to the collector's environment. */
  static async create({ disk, env, ...more } = {}) {
    const farm = new Farm();
    const bus = async (id, ...devices) => ({
      id,
      ...(await busOn(farm.lines[id])),
      timeout: '2s',
      devices: devices.map((device) => ({ ...device, every: '200ms' })),
    });
    const clockFile = join(farm.folder, 'clock');
    farm.data = join(disk ?? farm.folder, 'data');
    farm.table = join(farm.folder, 'table.csv');
    farm.hook = await receiver();
    farm.env = {
      ...process.env,
      ...env,
      NODE_OPTIONS: `--import=${ROOT}test/support/step-clock.js`,
      CLOCK_STEP_FILE: clockFile,
    };
    farm.config = {
      dataDir: farm.data,
      http: { listen: '127.0.0.1:0' },
      health: { minFreeDisk: '1MB' },
      buses: [
        await bus('north', radarConfig(1), radarConfig(2)),
        await bus('south', { id: 'm1', driver: 'shch', address: 16 }, strunaConfig({ channels: [1] })),
      ],
      tanks: [
        { id: 'radar', source: 'u1', limits: { HH: 9000 } },
        { id: 'table', source: 'u2', table: 'table.csv' },
        { id: 'meter', source: 'm1/1/value', limits: { HH: 9000 } },
        {
          id: 'struna',
          source: 's1/1',
          geometry: { shape: 'box', length: 10_000, width: 10_000, height: 10_000 },
          inputs: { density: 'entered' },
        },
      ],
      alarms: [
        { id: LIMITS.table, tank: 'table', quantity: 'percent_full', above: 90 },
        { id: LIMITS.struna, tank: 'struna', quantity: 'mass', above: 700_000 },
      ],
      recipients: [{ id: 'ops', webhook: { url: farm.hook.url } }],
      ...more,
    };
    mkdirSync(farm.data);
    writeFileSync(farm.table, TABLE);
    farm.setClock(0);
    farm.save();
    const { status, stderr } = await farm.command('enter', 'struna', 'density', '840', '--at', '15').result();
    if (status !== 0) throw new Error(stderr);
    return farm;
  }

  save() {
    this.file = configFile(this.config, this.folder);
  }

  /** Sets the system clock this many milliseconds wrong. */
  setClock(error) {
    const file = this.env.CLOCK_STEP_FILE;
    writeFileSync(`${file}.new`, String(error));
    renameSync(`${file}.new`, file);
  }

  command(...args) {
    const program = new Tankwatch([...args, '--config', this.file], { env: this.env }, AS_A_USER);
    onTestFinished(() => program.killGroup());
    return program;
  }

  async start() {
    const hub = this.command('run', '--fallback');
    this.hub = hub;
    onTestFailed(() => hub === this.hub && process.stderr.write(hub.stderr.slice(-6000)));
    await hub.url();
    return hub;
  }

  /** What the recipient now believes: the latest event of each alarm. */
  get believed() {
    return new Map(this.hook.events.map((event) => [event.alarm, event]));
  }

  /** The alarms on a tank's being watched that the recipient believes to stand. */
  blindnessOf(tank) {
    return [...this.believed.values()].filter((event) => event.state === 'active' && isBlindness(event, tank));
  }

  believes(alarm, state) {
    return (this.believed.get(alarm)?.state ?? 'cleared') === state;
  }

  /** Sets every level, and waits until the recipient has heard of each. */
  async moveTo(level, alarms = Object.values(LIMITS)) {
    this.level = level;
    await until(() => alarms.every((alarm) => this.believes(alarm, level === HIGH ? 'active' : 'cleared')));
  }

  /** Waits until the hub says that every tank is watched. */
  watched() {
    return until(async () => (await this.hub.json('/api/state')).tanks.every(({ watched }) => watched));
  }
}

export const isBlindness = ({ alarm, tank: named, tanks = [named] }, tank) =>
  /^(unwatched|figure|input|device|line|worker)\//.test(alarm) && tanks.includes(tank);
