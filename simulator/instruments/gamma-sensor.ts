import { type Contents, highWordFirst, wordsToFloat, zeros } from './instrument.ts';

export interface GammaSensor {
  /** Table 19. The default, DUU6-1, has two floats and measures its own temperature and density. */
  type?: number;
  contents(): Contents;
  /** Registers to set by their offset, such as diagnoses. */
  overrides?: Record<number, number>;
  /** Whether a DUU2M with no thermometer bound takes the typed-in temperature over its own, which the manual leaves open. */
  ignoresOwnThermometer?: boolean;
}

export interface Surroundings {
  /** The sensor's settings (table 26). */
  settings: number[];
  /** The sensor on a channel, from 1. */
  sensorAt(channel: number): GammaSensor | undefined;
  /** By its calibration table, in m³ from mm; undefined to take the tank's own. */
  volumeAt(level: number): number | undefined;
}

const DUU6_1 = 0x51;
const DP1 = 0x30;
const NO_SUCH_CHANNEL = 4;
const ABSENT_OR_FAILED = 0x0b;

const isThermometer = (type: number) => type >= 0x80 && type <= 0x9f;
const isDuu2m = (type: number) => type >= 0x10 && type <= 0x1f;

/** Table 18. */
export function sensorBlock(sensor: GammaSensor | undefined, surroundings: Surroundings): number[] {
  const block = zeros(0x7f).fill(NO_SUCH_CHANNEL, 0x57, 0x79);
  if (!sensor) return block.with(2, ABSENT_OR_FAILED);
  const put = (offset: number, diagnosis: number, value: number) => {
    block.splice(offset, 2, ...highWordFirst(value));
    block[diagnosis] = 0;
  };
  const { type = DUU6_1 } = sensor;
  const contents = sensor.contents();
  const { temperature, density } = isDuu2m(type) ? workingValues(sensor, type, surroundings) : contents;
  block[0] = type;
  // Table 1: the models of DUU2M add a thermometer, and then a second float.
  if (!isDuu2m(type) || type & 1) put(0x1d, 0x5c, contents.temperature);
  put(0x7d, 0x76, temperature);
  if (!isThermometer(type)) put(0x47, 0x71, density);
  if (isDuu2m(type) || type === DP1) put(0x49, 0x72, density);
  if (!isThermometer(type) && type !== DP1) {
    const volume = surroundings.volumeAt(contents.level) ?? contents.volume;
    put(0x13, 0x57, contents.level / 1000);
    if (type === DUU6_1 || (isDuu2m(type) && type & 2)) put(0x15, 0x58, contents.water / 1000);
    put(0x3d, 0x6c, volume);
    put(0x4b, 0x73, (volume * density) / 1000);
  }
  return Object.assign(block, sensor.overrides);
}

/** Section 3: a bound sensor's value, or the typed-in one if none is bound or it has failed. The diagnosis stays 0. */
function workingValues(sensor: GammaSensor, type: number, { settings, sensorAt }: Surroundings) {
  const typedIn = (offset: number) => wordsToFloat(settings.slice(offset, offset + 2));
  const bound = (offset: number) => {
    const [module = 0, place = 0] = settings.slice(offset, offset + 2);
    if ((place & 0xff) === 0) return undefined;
    const source = sensorAt(2 * module + (place >> 8) + 1);
    return { measured: source && !source.overrides?.[2] ? source.contents() : undefined };
  };
  const own = type & 1 && !sensor.ignoresOwnThermometer ? sensor.contents() : undefined;
  const isDeepEnough = sensor.contents().level / 1000 >= typedIn(0x3d);
  return {
    temperature: (bound(0x2f) ?? { measured: own }).measured?.temperature ?? typedIn(0x1f),
    density: (isDeepEnough ? bound(0x31)?.measured?.density : undefined) ?? typedIn(0x2b),
  };
}
