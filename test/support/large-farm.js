import { StrunaSimulator } from '../../simulator/instruments/struna-plus.ts';
import { SimulatedLine } from '../../simulator/line.ts';
import { serveOnTcp } from '../../simulator/ports.ts';
import { range } from './tanks.js';

const PRODUCTS = { 'АИ-92': 742, 'АИ-95': 751, ДТ: 838, 'ТС-1': 796 };

/** Tanks T1 to T`count`, with one STRUNA+ on each bus. Every fifth is filling. Set `levels[id]` to hold one at a level. */
export async function startLargeFarm({ count, buses, every, baud }) {
  const levels = {};
  const startedAt = performance.now();
  const perBus = Math.ceil(count / buses);
  const tanks = range(count).map((number) => ({
    number,
    id: `T${number}`,
    bus: Math.ceil(number / perBus),
    channel: ((number - 1) % perBus) + 1,
    product: Object.keys(PRODUCTS)[Math.floor((4 * (number - 1)) / count)],
  }));
  const contents = ({ id, number, product }) => {
    const filled = number % 5 === 0 ? (performance.now() - startedAt) / 2000 : 0;
    const level = levels[id] ?? 1500 + ((number * 977) % 6500) + filled;
    return { level, water: 40, volume: level / 10, density: PRODUCTS[product], temperature: 8 + (number % 7) };
  };
  const lines = range(buses).map((bus) => {
    const channels = tanks
      .filter((tank) => tank.bus === bus)
      .map((tank) => [tank.channel, { type: 'level', contents: () => contents(tank) }]);
    return new SimulatedLine({ 80: new StrunaSimulator(Object.fromEntries(channels)) }, baud && { baud, turnaround: 5 });
  });
  const servers = await Promise.all(lines.map((line) => serveOnTcp(line)));
  const geometry = { shape: 'vertical', diameter: 15_000, height: 10_000 };
  const config = {
    buses: range(buses).map((bus) => ({
      id: `b${bus}`,
      tcp: { host: '127.0.0.1', port: servers[bus - 1].port, framing: 'rtu', baud: baud ?? 115_200 },
      devices: [
        { id: `s${bus}`, driver: 'struna-plus', address: 80, every, channels: tanks.filter((tank) => tank.bus === bus).map(({ channel }) => channel) },
      ],
    })),
    tanks: tanks.map(({ id, bus, channel, product }) => ({ id, source: `s${bus}/${channel}`, product, geometry })),
    groups: [{ id: 'farm', tanks: tanks.map(({ id }) => id), limits: { HH: 9500, H: 9000, L: 1000, LL: 400 } }],
  };
  return { config, lines, levels, close: () => Promise.all(servers.map((server) => server.close())) };
}
