import { GammaSimulator } from './instruments/gamma-8ma.ts';
import type { Contents } from './instruments/instrument.ts';
import { PiuSimulator } from './instruments/piu.ts';
import { ShchSimulator } from './instruments/shch.ts';
import { type StrunaChannel, StrunaSimulator } from './instruments/struna-plus.ts';
import { UvpSimulator } from './instruments/uvp-02.ts';
import { SimulatedLine } from './line.ts';
import { serveOnTcp } from './ports.ts';

const DENSITIES = { 'AI-92': 742, 'AI-95': 751, diesel: 838, 'jet fuel': 796, crude: 865, 'fire water': 999 };
const GEOMETRY = { shape: 'vertical', diameter: 15_000, height: 10_000 };
const CUBIC_METRES_PER_MM = (Math.PI * GEOMETRY.diameter ** 2) / 4 / 1e9;

interface DemoTank {
  source: string;
  product: keyof typeof DENSITIES;
  /** The level goes from the first to the second and back, in mm, at a pace far above a real tank's. */
  between: [number, number];
  mmPerSecond: number;
}

const TANKS = {
  T1: { source: 's1/1', product: 'AI-92', between: [8700, 9300], mmPerSecond: 25 },
  T2: { source: 's1/2', product: 'AI-92', between: [7400, 2100], mmPerSecond: 6 },
  T3: { source: 's1/3', product: 'AI-95', between: [5230, 5230], mmPerSecond: 0 },
  T4: { source: 's1/4', product: 'AI-95', between: [1800, 8200], mmPerSecond: 4 },
  T5: { source: 's1/5', product: 'diesel', between: [6615, 6615], mmPerSecond: 0 },
  T6: { source: 'g1/1', product: 'diesel', between: [1400, 700], mmPerSecond: 9 },
  T7: { source: 'g1/2', product: 'diesel', between: [3100, 7900], mmPerSecond: 5 },
  T8: { source: 'g1/3', product: 'jet fuel', between: [8040, 8040], mmPerSecond: 0 },
  T9: { source: 'g1/4', product: 'jet fuel', between: [6900, 2500], mmPerSecond: 3 },
  T10: { source: 'u1/1', product: 'crude', between: [2600, 8500], mmPerSecond: 7 },
  T11: { source: 'u2/1', product: 'crude', between: [7750, 3000], mmPerSecond: 4 },
  T12: { source: 'p1/1', product: 'fire water', between: [4500, 4500], mmPerSecond: 0 },
} satisfies Record<string, DemoTank>;

/** What these gauges lack is borrowed from a neighbour, or comes from the laboratory. */
const INPUTS: Record<string, object> = {
  T10: { density: 'entered', temperature: 'u2/1' },
  T11: { density: 'entered' },
  T12: { density: 'entered', temperature: 'u2/1' },
};

function contentsOf({ product, between: [from, to], mmPerSecond }: DemoTank, seconds: number): Contents {
  const span = Math.abs(to - from);
  const travelled = span === 0 ? 0 : span - Math.abs(((mmPerSecond * seconds) % (2 * span)) - span);
  const level = from + Math.sign(to - from) * travelled + 0.2 * Math.sin(seconds + from);
  const temperature = 8 + (from % 7);
  return {
    level,
    water: 20 + (from % 30),
    volume: level * CUBIC_METRES_PER_MM,
    density: DENSITIES[product],
    temperature,
  };
}

function buildLines() {
  const startedAt = performance.now();
  const seconds = () => (performance.now() - startedAt) / 1000;
  const tank = (id: keyof typeof TANKS) => () => contentsOf(TANKS[id], seconds());
  const probe = (id: keyof typeof TANKS): StrunaChannel => {
    return { type: 'level', contents: tank(id), thermometers: [300, 3000, 6000, 9000], densitometers: [500] };
  };
  const struna = new StrunaSimulator({
    1: probe('T1'),
    2: probe('T2'),
    3: probe('T3'),
    4: probe('T4'),
    5: probe('T5'),
    6: { type: 'pressure', values: () => [310 + 5 * Math.sin(seconds() / 9), 96] },
    7: { type: 'gas', values: () => [1.5, 0.5] },
  });
  const gamma = new GammaSimulator({
    1: { contents: tank('T6') },
    2: { contents: tank('T7') },
    3: { contents: tank('T8') },
    4: { contents: tank('T9') },
  });
  const yard = {
    1: new UvpSimulator('bars-341', tank('T10')),
    2: new UvpSimulator('bars-351m-temp', tank('T11')),
    3: new PiuSimulator(() => tank('T12')().level, 3),
    16: new ShchSimulator(() => 141 + Math.sin(seconds() / 5), 'A'),
  };
  return [
    new SimulatedLine({ 80: struna }, { baud: 19_200, turnaround: 5 }),
    new SimulatedLine({ 17: gamma }, { framing: 'modbus-tcp', turnaround: 5 }),
    new SimulatedLine(yard, { baud: 9600, turnaround: 10 }),
  ];
}

/** Twelve tanks on three buses, on free loopback ports, and the configuration that collects from them. */
export async function startDemoFarm() {
  const servers = await Promise.all(buildLines().map((line) => serveOnTcp(line)));
  const tcp = (index: number) => ({ host: '127.0.0.1', port: servers[index]?.port });
  const every = '2s';
  const config = {
    site: { name: 'Demo farm' },
    buses: [
      {
        id: 'north',
        tcp: { ...tcp(0), framing: 'rtu', baud: 19_200 },
        devices: [{ id: 's1', driver: 'struna-plus', address: 80, every }],
      },
      {
        id: 'south',
        tcp: { ...tcp(1), framing: 'modbus-tcp' },
        devices: [{ id: 'g1', driver: 'gamma-8ma', address: 17, every }],
      },
      {
        id: 'yard',
        tcp: { ...tcp(2), framing: 'rtu', baud: 9600 },
        devices: [
          { id: 'u1', driver: 'uvp-02', address: 1, every, firmware: 'bars-341', volumeUnit: 'm3' },
          { id: 'u2', driver: 'uvp-02', address: 2, every, firmware: 'bars-351m-temp', volumeUnit: 'm3' },
          { id: 'p1', driver: 'piu', address: 3, every },
          { id: 'm1', driver: 'shch', address: 16, every },
        ],
      },
    ],
    tanks: Object.entries(TANKS).map(([id, { source, product }]) => ({
      id,
      source,
      product,
      geometry: GEOMETRY,
      highLevel: 9000,
      inputs: INPUTS[id],
    })),
    groups: [
      { id: 'farm', tanks: Object.keys(TANKS), limits: { HH: 9500, LL: 400 } },
      // T1 and T6 have alarms that are written out, below.
      {
        id: 'storage',
        tanks: Object.keys(TANKS).filter((id) => id !== 'T1' && id !== 'T6'),
        limits: { H: 9000, L: 1000 },
      },
    ],
    alarms: [
      { id: 't1-high', tank: 'T1', quantity: 'level', above: 9000, deadband: 50, priority: 'high' },
      { id: 't6-low', tank: 'T6', quantity: 'level', below: 1000, deadband: 50, delay: '4s' },
      { id: 'pump-house-gas', device: 's1', channel: 7, quantity: 'gas_1', above: 20, priority: 'critical' },
    ],
  };
  const entered = Object.entries(TANKS)
    .filter(([tank]) => tank in INPUTS)
    .map(([tank, { product }]) => ({ tank, input: 'density' as const, value: DENSITIES[product], at: 15 }));
  return { config, entered, close: () => Promise.all(servers.map((server) => server.close())) };
}
