/** How fast the past is imported and replayed, and in how much memory. docs/performance.md has the method. */
import { once } from 'node:events';
import { createWriteStream, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { jsonLines, Tankwatch } from '../test/support/tankwatch.js';
import { measurement, rounded } from './harness.js';

const [TANKS, EVERY, HOUR] = [10, 5000, 3_600_000];
const QUANTITIES = { level: 'mm', water_level: 'mm', temperature: '°C', density: 'kg/m3', volume: 'm3', mass: 'kg' };
const tanks = Array.from({ length: TANKS }, (_, index) => index + 1);
const USAGE_REPORT = `data:text/javascript,process.on('exit',()=>console.error(JSON.stringify(process.resourceUsage())))`;

const SITE = {
  site: { timezone: 'Europe/Moscow' },
  history: { raw: 'forever' },
  buses: [{ id: 'north', tcp: { host: '127.0.0.1' }, devices: [{ id: 's1', driver: 'struna-plus', address: 80 }] }],
  tanks: tanks.map((tank) => ({
    id: `T${tank}`,
    source: `s1/${tank}`,
    product: 'diesel',
    geometry: { shape: 'vertical', diameter: 10_000, height: 12_000 },
    limits: { HH: 9500, H: 7500, L: 1000, deadband: 50 },
  })),
};

/** Every four hours a tank fills by four metres, rests, empties and rests, an hour each, under a gauge's noise. */
function valuesAt(elapsed, tank) {
  const hour = (elapsed / HOUR) % 4;
  const noise = (salt) => ((Math.sin(elapsed * 0.0129 + tank * 78.233 + salt) * 43_758.5) % 1) / 2;
  const level = 4000 + 4000 * (Math.min(hour, 1) - Math.min(Math.max(hour - 2, 0), 1)) + noise(0);
  const [temperature, density, volume] = [12 + noise(1) / 20, 842 + noise(2) / 20, 0.07854 * level];
  return { level, water_level: 20, temperature, density, volume, mass: volume * density };
}

/** Each file holds the same number of readings. A row of the plain one is a level alone, so it makes six times the figures. */
const FILES = {
  jsonl: {
    readingsATank: 6,
    lines: (time, channel, values) =>
      Object.entries(QUANTITIES).map(([quantity, unit]) => {
        const value = Math.fround(values[quantity]);
        return JSON.stringify({ time, bus: 'north', device: 's1', channel, quantity, value, unit, quality: 'good' });
      }),
  },
  csv: {
    readingsATank: 6,
    head: 'time,bus,device,channel,quantity,value,unit,quality,reason,source',
    lines: (time, channel, values) =>
      Object.entries(QUANTITIES).map(
        ([quantity, unit]) => `${time},north,s1,${channel},${quantity},${values[quantity].toFixed(3)},${unit},good,,`,
      ),
  },
  'plain csv, newest first': {
    readingsATank: 1,
    isReversed: true,
    head: 'time,tank,level mm',
    lines: (time, tank, { level }) => [`${time},T${tank},${level.toFixed(1)}`],
  },
};

/** Returns the hours that it covers. */
async function writeReadings(file, { readingsATank, isReversed, head, lines }, readings) {
  const polls = Math.ceil(readings / readingsATank / TANKS);
  const start = Date.now() - polls * EVERY;
  const stream = createWriteStream(file);
  if (head) stream.write(`${head}\n`);
  for (let poll = 0; poll < polls; poll++) {
    const elapsed = EVERY * (isReversed ? polls - 1 - poll : poll);
    const timeOf = (tank) => new Date(start + elapsed + 80 * tank).toISOString();
    const text = tanks.flatMap((tank) => lines(timeOf(tank), tank, valuesAt(elapsed, tank))).join('\n');
    if (!stream.write(`${text}\n`)) await once(stream, 'drain');
  }
  await once(stream.end(), 'close');
  return (polls * EVERY) / HOUR;
}

async function timed(...args) {
  const [start, env] = [performance.now(), { ...process.env, NODE_OPTIONS: `--import=${USAGE_REPORT}` }];
  const { status, stdout, stderr } = await new Tankwatch(args, { env }).result();
  if (status !== 0) throw new Error(stderr);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(stderr.trim().split('\n').at(-1));
  const figures = {
    seconds: rounded((performance.now() - start) / 1000, 1),
    'CPU seconds': rounded((userCPUTime + systemCPUTime) / 1e6, 1),
    'peak MB': rounded(maxRSS / 1024, 0),
  };
  return { stdout, figures };
}

/** The tanks begin a movement every two hours. */
function checkMovements(rows, hours, what) {
  const found = rows.filter(({ kind }) => kind).length;
  if (Math.abs(found / TANKS - hours / 2) > 1) throw new Error(`${what} found ${found} movements in ${hours} hours`);
}

export async function importAndReplay({ readings }) {
  const results = {};
  for (const [name, form] of Object.entries(FILES)) {
    await measurement(async ({ folder }) => {
      const [config, file] = [join(folder, 'site.json'), join(folder, 'readings')];
      writeFileSync(config, JSON.stringify(SITE));
      const hours = await writeReadings(file, form, readings);
      results[`import, ${name}`] = (await timed('import', '--config', config, file)).figures;
      checkMovements(
        jsonLines((await timed('export', '--config', config, '--what', 'movements')).stdout),
        hours,
        'import',
      );
      const sources = { [name]: [file], ...(name === 'jsonl' && { 'the history': ['--from', '2020-01-01'] }) };
      for (const [source, args] of Object.entries(sources)) {
        const { stdout, figures } = await timed('replay', '--config', config, '--format', 'jsonl', ...args);
        checkMovements(jsonLines(stdout), hours, 'replay');
        results[`replay, ${source}`] = figures;
      }
    });
  }
  return results;
}
