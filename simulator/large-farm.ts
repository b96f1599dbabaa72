import { CUBIC_METRES_PER_MM, GEOMETRY } from './demo/tanks.ts';
import { type LevelChannel, StrunaSimulator } from './instruments/struna-plus.ts';
import { SimulatedLine } from './line.ts';
import { serveOnTcp } from './ports.ts';

const PRODUCTS: [name: string, density: number][] = [
  ['АИ-92', 742],
  ['АИ-95', 751],
  ['ДТ', 838],
  ['ТС-1', 796],
];
const MM_PER_SECOND = 0.5;

export interface FarmSize {
  tanks: number;
  /** Each has one STRUNA+, of at most 64 channels. */
  buses: number;
  every: string;
  /** Without it, the lines are as fast as the machine. */
  baud?: number;
}

/** Tanks T1 and up, of which every fifth is filling, and their configuration. A level put in `levels` holds its tank there. */
export async function startLargeFarm({ tanks: count, buses, every, baud }: FarmSize) {
  const levels: Record<string, number> = {};
  const startedAt = performance.now();
  const perBus = Math.ceil(count / buses);
  const tanks = Array.from({ length: count }, (_, index) => {
    const id = `T${index + 1}`;
    const [product = '', density = 0] = PRODUCTS[Math.floor((PRODUCTS.length * index) / count)] ?? [];
    const contents = () => {
      const received = index % 5 === 4 ? (MM_PER_SECOND * (performance.now() - startedAt)) / 1000 : 0;
      const level = levels[id] ?? 1500 + ((index * 977) % 6500) + received;
      return { level, water: 40, volume: level * CUBIC_METRES_PER_MM, density, temperature: 8 + (index % 7) };
    };
    const probe: LevelChannel = { type: 'level', contents };
    return { id, product, probe, bus: Math.floor(index / perBus) + 1, channel: (index % perBus) + 1 };
  });
  const lines = await Promise.all(
    Array.from({ length: buses }, async (_, index) => {
      const onBus = tanks.filter(({ bus }) => bus === index + 1);
      const struna = new StrunaSimulator(Object.fromEntries(onBus.map(({ channel, probe }) => [channel, probe])));
      const line = new SimulatedLine({ 80: struna }, baud ? { baud, turnaround: 5 } : {});
      const server = await serveOnTcp(line);
      const device = {
        id: `s${index + 1}`,
        driver: 'struna-plus',
        address: 80,
        every,
        channels: onBus.map(({ channel }) => channel),
      };
      const tcp = { host: '127.0.0.1', port: server.port, framing: 'rtu', baud: baud ?? 115_200 };
      return { line, server, bus: { id: `b${index + 1}`, tcp, devices: [device] } };
    }),
  );
  const config = {
    buses: lines.map(({ bus }) => bus),
    tanks: tanks.map(({ id, bus, channel, product }) => ({
      id,
      source: `s${bus}/${channel}`,
      product,
      geometry: GEOMETRY,
    })),
    groups: [{ id: 'farm', tanks: tanks.map(({ id }) => id), limits: { HH: 9500, H: 9000, L: 1000, LL: 400 } }],
  };
  const close = () => Promise.all(lines.map(({ server }) => server.close()));
  return { config, levels, lines: lines.map(({ line }) => line), close };
}
