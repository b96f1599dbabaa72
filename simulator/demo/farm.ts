import type { Language } from '../../collector/words/words.ts';
import { GammaSimulator } from '../instruments/gamma-8ma.ts';
import { PiuSimulator } from '../instruments/piu.ts';
import { ShchSimulator } from '../instruments/shch.ts';
import { type StrunaChannel, StrunaSimulator } from '../instruments/struna-plus.ts';
import { UvpSimulator } from '../instruments/uvp-02.ts';
import { SimulatedLine } from '../line.ts';
import { serveOnTcp } from '../ports.ts';
import { Random } from '../random.ts';
import { contentsAt, DENSITIES, GEOMETRY, TANKS } from './tanks.ts';
import { DEMO_WORDS, productName } from './words.ts';

/** What these gauges lack is borrowed from a neighbour, or comes from the laboratory. */
const INPUTS: Record<string, object> = {
  T10: { density: 'entered', temperature: 'u2/1' },
  T11: { density: 'entered' },
  T12: { density: 'entered', temperature: 'u2/1' },
};

export const LABORATORY_TANKS = ['T10', 'T11', 'T12'] as const;

function buildLines(elapsed: () => number) {
  const random = new Random(3);
  const seconds = () => elapsed() / 1000;
  const tank = (id: keyof typeof TANKS) => () => contentsAt(TANKS[id], elapsed(), random);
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

/**
 * Twelve tanks on three buses, on free loopback ports, and the configuration that collects from them.
 * `elapsed` gives the milliseconds since the demo's first start.
 */
export async function startDemoFarm(elapsed: () => number, language: Language = 'en') {
  const servers = await Promise.all(buildLines(elapsed).map((line) => serveOnTcp(line)));
  const tcp = (index: number) => ({ host: '127.0.0.1', port: servers[index]?.port });
  const [every, words] = ['2s', DEMO_WORDS[language]];
  const config = {
    site: { name: words.site, language },
    buses: [
      {
        id: words.buses.north,
        tcp: { ...tcp(0), framing: 'rtu', baud: 19_200 },
        devices: [{ id: 's1', driver: 'struna-plus', address: 80, every }],
      },
      {
        id: words.buses.south,
        tcp: { ...tcp(1), framing: 'modbus-tcp' },
        devices: [{ id: 'g1', driver: 'gamma-8ma', address: 17, every }],
      },
      {
        id: words.buses.yard,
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
      name: words.tank(Number(id.slice(1))),
      source,
      product: productName(product, language),
      geometry: GEOMETRY,
      highLevel: 9000,
      inputs: INPUTS[id],
    })),
    groups: [
      { id: 'north', name: words.groups.north, tanks: ['T1', 'T2', 'T3', 'T4', 'T5'] },
      { id: 'south', name: words.groups.south, tanks: ['T6', 'T7', 'T8', 'T9'] },
      { id: 'yard', name: words.groups.yard, tanks: ['T10', 'T11', 'T12'] },
      { id: 'farm', name: words.groups.farm, tanks: Object.keys(TANKS), limits: { HH: 9500, LL: 400 } },
      // T1 and T6 have alarms that are written out, below.
      {
        id: 'storage',
        name: words.groups.storage,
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
  const entered = LABORATORY_TANKS.map((tank) => ({
    tank,
    input: 'density' as const,
    value: DENSITIES[TANKS[tank].product],
    at: 15,
  }));
  return { config, entered, close: () => Promise.all(servers.map((server) => server.close())) };
}
