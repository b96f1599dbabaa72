/** Pointers (section 6.5.2.3), which people write as `channel/quantity`, or `none`. */
import type { Quantity } from '../../records/readings.ts';
import { type Codec, optionIn } from '../codecs.ts';
import { numbered } from '../driver.ts';
import { asLive, type Parameter, parameterIn, SENSOR_CHANNELS } from './parameters.ts';

/** The type of the sensor on a channel, where it is known. */
export type TypeOf = (channel: number) => number | undefined;

export const UNBOUND = 'none';

/** The bytes for each name. A module's own parameters go with its first channel. */
const TARGETS = new Map([[UNBOUND, Buffer.alloc(4)]]);
for (const sensor of SENSOR_CHANNELS.map((channel) => channel - 1)) {
  for (const index of numbered(76)) {
    const bytes = Buffer.from([0, sensor >> 1, sensor & 1, index]);
    const parameter = parameterIn(bytes);
    if (!parameter) continue;
    const { channel, quantity } = parameter;
    for (const name of quantity === 'pressure' ? [quantity, 'hydrostatic_pressure'] : [quantity]) {
      if (!TARGETS.has(`${channel}/${name}`)) TARGETS.set(`${channel}/${name}`, bytes);
    }
  }
}

/** `allows` narrows the parameter indices (after tables 26 and 29). */
export function pointer(allows: (index: number) => boolean, typeOf?: TypeOf): Codec {
  return {
    size: 4,
    decode(bytes) {
      const parameter = parameterIn(bytes);
      if (parameter) return `${parameter.channel}/${asLive(parameter.quantity, typeOf?.(parameter.channel))}`;
      return bytes[3] === 0 ? UNBOUND : `code ${bytes.subarray(1).join('.')}`;
    },
    encode(text) {
      const allowed = [...TARGETS].filter(([name, bytes]) => name === UNBOUND || allows(bytes.readUInt8(3)));
      const names = allowed.map(([name]) => name);
      return allowed[optionIn(text, names)]?.[1] ?? Buffer.alloc(4);
    },
  };
}

/** What a pointer's name stands for, and the module that has it. Undefined for one that names nothing. */
export function targetOf(name: string): (Parameter & { module: number; isOfSensor: boolean }) | undefined {
  const bytes = TARGETS.get(name);
  const parameter = bytes && parameterIn(bytes);
  if (!parameter) return undefined;
  const quantity = name.slice(name.indexOf('/') + 1) as Quantity;
  return { ...parameter, quantity, module: bytes.readUInt8(1) + 1, isOfSensor: bytes.readUInt8(3) <= 32 };
}
