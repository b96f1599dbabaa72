/** Seeded readings of the large farm's tanks, and the figures that the core makes of them. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadConfig } from '../../dist/collector/config/load.js';
import { loadTanks } from '../../dist/collector/config/tank-tables.js';
import { shortestDecimal } from '../../dist/collector/line/registers.js';
import { measure } from '../../dist/collector/records/readings.js';
import { Watch } from '../../dist/collector/watch/watch.js';
import { startLargeFarm } from '../../dist/simulator/large-farm.js';
import { ASSUMED_NOISE, TankModel } from '../../dist/simulator/tank-model.js';

export const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];
export const START = Date.UTC(2026, 0, 1);
const EVERY = 5000;
/** One exchange at 19200 baud, and the most that a reply is late by. */
const [EXCHANGE, JITTER] = [70, 8];
const M3_A_MM = (Math.PI * 7.5 ** 2) / 1000;
const SHAPE = { height: 10_000, volumeAt: (level) => level * M3_A_MM };

/** What a gauge rounds each value to, in its unit. */
const RESOLUTION = { level: 0.1, mass: 1, volume: 0.001, density: 0.1, temperature: 0.1, water_level: 0.1 };
export const MODELS = {
  rounded: (value, quantity) => Math.round(value / RESOLUTION[quantity]) * RESOLUTION[quantity],
  '32 bits': (value) => value,
};

/** What else the large farm's probes give. */
export const ALL_READINGS = ({ density, temperature }) => ({
  surface_density: density,
  surface_temperature: temperature,
  vapour_temperature: temperature,
  capacity: 2000,
});

/** A receipt of 300 m³ in two hours, and two dispatches of 120 m³ in an hour each. */
export const dailyMovements = (index) => [
  { start: (1 + index) * HOUR, duration: 2 * HOUR, standardVolume: 300, warmer: 3 },
  ...[4, 11].map((hour) => ({ start: (hour + index) * HOUR, duration: HOUR, standardVolume: -120 })),
];

/** Every fifth tank fills at 0.5 mm a second. */
export const steadyFilling = (index) =>
  index % 5 === 4 ? [{ start: 0, duration: 2 * HOUR, standardVolume: 3600 * M3_A_MM }] : [];

/** Evenly from 0 to 1. */
function seededRandom(seed) {
  let state = seed;
  return () => {
    state = (48_271 * state) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}

async function farmConfig(folder, tanks) {
  const farm = await startLargeFarm({ tanks, buses: Math.ceil(tanks / 64), every: '5s' });
  await farm.close();
  writeFileSync(join(folder, 'farm.json'), JSON.stringify(farm.config));
  const { config } = loadConfig(join(folder, 'farm.json'));
  return { config, sources: farm.config.tanks.map(({ source }) => source.split('/')) };
}

/** Returns a function that polls on until a time after `START`, and gives the readings and the core's records. */
export async function simulatedFarm(folder, { tanks, model, movements, more = () => {}, from = 0 }) {
  const { config, sources } = await farmConfig(folder, tanks);
  const [round, random] = [MODELS[model], seededRandom(13)];
  let now = 0;
  const clock = { now: () => now, wall: () => START + now };
  const watch = new Watch({ ...config, tanks: loadTanks(config) }, { clock, hasWorkers: true });
  const probes = sources.map(([device, channel], index) => ({
    device,
    bus: config.buses.find(({ devices }) => devices[0].id === device).id,
    channel: Number(channel),
    tank: new TankModel({
      seed: index + 1,
      shape: SHAPE,
      noise: { ...ASSUMED_NOISE, resolution: 1e-9 },
      standardVolume: SHAPE.volumeAt(1500 + ((index * 977) % 5500)),
      movements: movements(index),
    }),
  }));

  function reply({ bus, device, channel, tank }) {
    const sensed = tank.sampleAt(now);
    const level = round(sensed.volume / M3_A_MM, 'level');
    const density = round(sensed.mass / sensed.volume + 0.1 * (random() - 0.5), 'density');
    const values = {
      level,
      mass: round(level * M3_A_MM * density, 'mass'),
      volume: round(level * M3_A_MM, 'volume'),
      density,
      temperature: round(sensed.temperature, 'temperature'),
      water_level: round(40 + 0.3 * (random() - 0.5), 'water_level'),
    };
    return Object.entries({ ...values, ...more(values) }).map(([quantity, value]) =>
      Object.assign(measure(channel, quantity, shortestDecimal(Math.fround(value))), {
        time: START + now,
        bus,
        device,
      }),
    );
  }

  const inTurn = probes.toSorted((one, other) => one.channel - other.channel);
  let turn = from;
  return (until) => {
    const readings = [];
    for (; turn < until; turn += EVERY) {
      for (const probe of inTurn) {
        now = turn + EXCHANGE * probe.channel + Math.floor(JITTER * random());
        const values = reply(probe);
        watch.observe(values, 'bench');
        readings.push(...values);
      }
    }
    return { readings, records: watch.collect().records };
  };
}
