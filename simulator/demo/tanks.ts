/** What is in the demo's tanks at any moment. Times are ms from the demo's first start, so the past is negative. */
import { densityAt } from '../../collector/tanks/correction/r-50-2-076.ts';
import { DAY, HOUR } from '../../collector/time/duration.ts';
import type { Contents } from '../instruments/instrument.ts';
import type { Random } from '../random.ts';

export const GEOMETRY = { shape: 'vertical', diameter: 15_000, height: 10_000 };
export const CUBIC_METRES_PER_MM = (Math.PI * GEOMETRY.diameter ** 2) / 4 / 1e9;

/** kg/m³ at 15 °C. */
export const DENSITIES = { 'AI-92': 742, 'AI-95': 751, diesel: 838, 'jet fuel': 796, crude: 865, 'fire water': 999 };
export type Product = keyof typeof DENSITIES;

/** One receipt, and then the same amount going out in equal dispatches, evenly spaced. */
interface Round {
  /** The level that the receipt reaches, mm. */
  upTo: number;
  days: number;
  dispatches: number;
  /** The pumps' flows, m³/h. */
  inflow: number;
  outflow: number;
  /** How far the tank is through its round at the first start. */
  hoursGone: number;
}

export interface DemoTank {
  source: string;
  product: Product;
  /** mm at the tank's usual temperature, before a receipt. */
  level: number;
  round?: Round;
  /** From the first start on, nobody plans its receipts, and they run on to this level. */
  overfillsTo?: number;
  /** What it held until the receipt of this round. */
  formerly?: { product: Product; untilRound: number };
  leak?: { litresAnHour: number; from: number; to: number };
}

const round = (upTo: number, days: number, dispatches: number, inflow: number, outflow: number, hoursGone: number) => ({
  round: { upTo, days, dispatches, inflow, outflow, hoursGone },
});
const hoursToPump = (mm: number, flow: number) => (mm * CUBIC_METRES_PER_MM) / flow;

export const TANKS = {
  // It passes 9000 mm a quarter of a minute after the start.
  T1: {
    source: 's1/1',
    product: 'AI-92',
    level: 2000,
    ...round(8600, 5, 3, 300, 120, hoursToPump(6993, 300)),
    overfillsTo: 9300,
  },
  T2: { source: 's1/2', product: 'AI-92', level: 2100, ...round(7400, 6, 2, 250, 100, 48.7) },
  T3: { source: 's1/3', product: 'AI-95', level: 5230 },
  T4: {
    source: 's1/4',
    product: 'AI-95',
    level: 1100,
    ...round(8200, 7, 3, 200, 120, 1.4),
    formerly: { product: 'AI-92', untilRound: -2 },
  },
  T5: { source: 's1/5', product: 'diesel', level: 6615, leak: { litresAnHour: 30, from: -6 * DAY, to: 14 * DAY } },
  T6: { source: 'g1/1', product: 'diesel', level: 900, ...round(6000, 8, 3, 200, 90, 110) },
  T7: { source: 'g1/2', product: 'diesel', level: 3100, ...round(7900, 4, 2, 250, 150, 17) },
  T8: { source: 'g1/3', product: 'jet fuel', level: 8040 },
  T9: { source: 'g1/4', product: 'jet fuel', level: 2500, ...round(6900, 9, 2, 150, 80, 145.1) },
  T10: { source: 'u1/1', product: 'crude', level: 2600, ...round(8500, 6, 1, 350, 300, 9) },
  T11: { source: 'u2/1', product: 'crude', level: 3000, ...round(7750, 10, 1, 350, 300, 30) },
  T12: { source: 'p1/1', product: 'fire water', level: 4500 },
} satisfies Record<string, DemoTank>;

export interface Pumping {
  start: number;
  end: number;
  /** mm at the tank's usual temperature. */
  from: number;
  to: number;
  product: Product;
  isPlanned: boolean;
}

const roundAt = ({ days, hoursGone }: Round, time: number) => Math.floor((time + hoursGone * HOUR) / (days * DAY));

function pumpingsIn({ level, round, formerly, overfillsTo, ...tank }: DemoTank, number: number): Pumping[] {
  if (!round) return [];
  const { days, dispatches, inflow, outflow, hoursGone } = round;
  const overfilled = number >= 0 ? overfillsTo : undefined;
  const top = overfilled ?? round.upTo;
  const parcel = (top - level) / dispatches;
  const product = formerly && number < formerly.untilRound ? formerly.product : tank.product;
  return Array.from({ length: dispatches + 1 }, (_, place) => {
    const start = (number + place / (dispatches + 1)) * days * DAY - hoursGone * HOUR;
    const [from, to] = [place === 0 ? level : top - (place - 1) * parcel, top - place * parcel];
    const end = start + hoursToPump(Math.abs(to - from), place === 0 ? inflow : outflow) * HOUR;
    return { start, end, from, to, product, isPlanned: !overfilled };
  });
}

/** The one that is under way, or else the last. */
export const latestPumping = (tank: DemoTank, time: number): Pumping | undefined =>
  tank.round && pumpingsIn(tank, roundAt(tank.round, time)).findLast(({ start }) => start <= time);

const usualTemperature = ({ level }: DemoTank) => 8 + (level % 7);
const waterIn = ({ level }: DemoTank) => 20 + (level % 30);

function densityOf(product: Product, temperature: number): number {
  if (product === 'fire water') return DENSITIES[product];
  return densityAt(product === 'crude' ? 'crude' : 'refined', DENSITIES[product], temperature);
}

/** The truth, in m³ at the tank's usual temperature and in kg. */
export function amountOf(tank: DemoTank, { from, to, product }: Pumping) {
  const volume = Math.abs(to - from) * CUBIC_METRES_PER_MM;
  return { volume, mass: volume * densityOf(product, usualTemperature(tank)) };
}

const between = (least: number, value: number, most: number) => Math.min(Math.max(value, least), most);

/** As a good gauge sees it. */
export function contentsAt(tank: DemoTank, time: number, random: Random): Contents {
  const pumping = latestPumping(tank, time);
  const { leak } = tank;
  const share = pumping ? between(0, (time - pumping.start) / (pumping.end - pumping.start), 1) : 0;
  const pumped = pumping ? pumping.from + share * (pumping.to - pumping.from) : tank.level;
  const leaked = leak ? (leak.litresAnHour * (between(leak.from, time, leak.to) - leak.from)) / HOUR / 1000 : 0;
  const [product, usual, water] = [pumping?.product ?? tank.product, usualTemperature(tank), waterIn(tank)];
  const swing = (period: number) => Math.sin((2 * Math.PI * time) / period);
  const temperature = usual + 0.5 * swing(DAY) + 1.5 * swing(17 * DAY);
  const density = densityOf(product, temperature);
  const depth = ((pumped - water - leaked / CUBIC_METRES_PER_MM) * densityOf(product, usual)) / density;
  const level = water + depth + random.uniform(-0.2, 0.2);
  const capacity = GEOMETRY.height * CUBIC_METRES_PER_MM;
  return { level, water, volume: level * CUBIC_METRES_PER_MM, capacity, density, temperature };
}
