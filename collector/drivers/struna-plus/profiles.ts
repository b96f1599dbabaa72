/** The point thermometers and densitometers along a level probe (sections 8.3.2 and 8.3.3). */
import type { Registers } from '../../line/registers.ts';
import { type Measurement, measure, points, type Quantity } from '../../records/readings.ts';
import { isSet, numbered } from '../driver.ts';
import { CELL, decodeCell, GRAMS_PER_CM3 } from './cells.ts';
import { type Channel, decodeHeader } from './channel.ts';
import { judgeStatus } from './status.ts';

const THERMOMETERS = { header: 0x80, cells: 0x83, heights: 0xc2, most: 21 };
const DENSITOMETERS = { header: 0x100, cells: 0x103, places: 0x118, most: 5 };
const MOST_CELLS_A_READ = 14;

export interface Profile {
  name: string;
  quantities: Quantity[];
  read(channel: Channel): Promise<Measurement[]>;
}

export const PROFILES: Profile[] = [
  {
    name: 'thermometers',
    quantities: [...points('temperature', THERMOMETERS.most), ...points('temperature_height', THERMOMETERS.most)],
    read: readThermometers,
  },
  {
    name: 'densitometers',
    quantities: [
      ...points('density', DENSITOMETERS.most),
      ...points('density_temperature', DENSITOMETERS.most),
      ...points('density_height', DENSITOMETERS.most),
      'density_depth_1',
    ],
    read: readDensitometers,
  },
];

async function readThermometers(channel: Channel): Promise<Measurement[]> {
  const header = decodeHeader(await channel.open(THERMOMETERS.header));
  const count = Math.min(header.count, THERMOMETERS.most);
  if (count === 0 || header.mask === 0) return [];
  return channel.corroborated(() => readThermometerCells(channel, count, header.mask));
}

async function readThermometerCells(channel: Channel, count: number, mask: number): Promise<Measurement[]> {
  const heights = await channel.read(THERMOMETERS.heights, count);
  const measurements: Measurement[] = [];
  for (let first = 0; first < count; first += MOST_CELLS_A_READ) {
    const cells = Math.min(count - first, MOST_CELLS_A_READ);
    const registers = await channel.read(THERMOMETERS.cells + first * CELL, cells * CELL);
    for (let cell = 0; cell < cells; cell++) {
      const point = first + cell + 1;
      if (!isSet(mask, point - 1)) continue;
      const [temperature] = decodeCell(channel.number, registers, cell, {
        quantity: `temperature_${point}`,
        kind: 'thermometer',
      });
      if (!temperature) continue;
      measurements.push(temperature, measure(channel.number, `temperature_height_${point}`, heights.signed(point - 1)));
    }
  }
  return measurements;
}

const isOnSurface = (header: Registers) => isSet(header.high(2), 7);

/** Example 22: a surface densitometer sets the count's top bit, and reports a count of 0. */
export function densitometerCount(header: Registers): number {
  return isOnSurface(header) ? 1 : Math.min(header.high(2), DENSITOMETERS.most);
}

async function readDensitometers(channel: Channel): Promise<Measurement[]> {
  const header = await channel.open(DENSITOMETERS.header);
  const [onSurface, count] = [isOnSurface(header), densitometerCount(header)];
  const active = numbered(count).filter((point) => isSet(header.word(1), point - 1));
  if (active.length === 0) return [];
  return channel.corroborated(async () => {
    const cells = await channel.read(DENSITOMETERS.cells, count * CELL);
    const places = await channel.read(DENSITOMETERS.places, count * CELL);
    return active.flatMap((point) => {
      const offset = (point - 1) * CELL;
      const verdict = judgeStatus(cells.low(offset + 2), 'densitometer');
      if (!verdict) return [];
      const position = places.signed(offset) + cells.high(offset + 2) / 10;
      return [
        measure(channel.number, `density_${point}`, cells.float(offset, 'low-first', GRAMS_PER_CM3), verdict),
        measure(channel.number, `density_temperature_${point}`, places.float(offset + 1, 'low-first'), verdict),
        measure(channel.number, onSurface ? 'density_depth_1' : `density_height_${point}`, position, verdict),
      ];
    });
  });
}
