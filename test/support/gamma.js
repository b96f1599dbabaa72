import { highWordFirst, wordsToFloat } from '../../simulator/instruments/instrument.ts';
import { gammaRig } from './instruments.js';

/** Table 19. */
export const TYPE = {
  oneFloat: 0x10,
  twoFloats: 0x12,
  twoFloatsAndThermometer: 0x13,
  dp1: 0x30,
  duu6: 0x50,
  dtm1: 0x80,
};

/** A GAMMA-8MA with these sensors. Taking one out of `sensors` disconnects it. */
export function gammaWith(sensors, options) {
  const site = gammaRig(options);
  site.device.sensors = sensors;
  return site;
}

/** Puts floats into the settings, from an offset in the group at `base`. */
export const put = (device, base, offset, ...values) =>
  device.settings[base].splice(offset, 2 * values.length, ...values.flatMap(highWordFirst));

export const floatAt = (device, register) => wordsToFloat(device.readHolding(register, 2));
