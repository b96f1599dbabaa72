/** Rigs around one instrument each, whose clocks run in the rig's virtual time. */
import { GammaSimulator } from '../../simulator/instruments/gamma-8ma.ts';
import { StrunaSimulator } from '../../simulator/instruments/struna-plus.ts';
import { KontaktUvpSimulator } from '../../simulator/instruments/uvp-02-kontakt.ts';
import { Rig } from './rig.js';
import { probe, strunaConfig, tank } from './tanks.js';
import { VirtualClock } from './virtual-clock.js';

export const HOUR = 3_600_000;
const site = { site: { timezone: 'Europe/Moscow' } };

function rigAround(create, base, { config, instrument, clock = new VirtualClock(), ...options } = {}) {
  const device = instrument ?? create(clock);
  const devices = [{ ...base, every: '2s', ...config }];
  return { device, rig: new Rig({ instruments: { [base.address]: device }, devices, site, clock, ...options }) };
}

function inMoscow(device) {
  device.clock.ahead = 3 * HOUR;
  return device;
}

export const gammaRig = (options) =>
  rigAround(
    (clock) => inMoscow(new GammaSimulator({ 1: { contents: tank(1000) } }, clock.wall)),
    { id: 'g1', driver: 'gamma-8ma', address: 17 },
    options,
  );

export const kontaktRig = (options) =>
  rigAround(
    (clock) => inMoscow(new KontaktUvpSimulator(tank(5000), clock.wall)),
    { id: 'u1', driver: 'uvp-02', protocol: 'kontakt-1', address: 1, volumeUnit: 'm3' },
    { line: { baud: 9600, turnaround: 30 }, ...options },
  );

export const strunaRig = (options) =>
  rigAround(
    () => new StrunaSimulator({ 1: probe(1000, { densitometers: [500] }) }),
    strunaConfig({ channels: [1] }),
    options,
  );

export async function settingsOf(rig, device) {
  return Object.fromEntries((await rig.command('settings', { device })).map(({ name, value }) => [name, value]));
}

/** Records every request as hexadecimal text, without its CRC. */
export function tap(rig) {
  const requests = [];
  rig.line.mishap = (request) => void requests.push(request.toString('hex'));
  return requests;
}
