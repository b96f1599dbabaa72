/**
 * The checks that span entries: duplicates, and references to things that do not exist. They read the file's raw data
 * forgivingly, so that one run lists these problems along with any malformed value.
 */

import { SERVER_UNITS } from '../drivers/device-settings.ts';
import { DRIVERS } from '../drivers/registry.ts';
import { suggest } from '../input/suggest.ts';
import { IS_WINDOWS } from '../platform/windows.ts';
import { byId, Entry } from './entry.ts';
import { checkInputs } from './inputs.ts';
import type { Path, Problem } from './problems.ts';

export function checkReferences(data: unknown, lineOf: (path: Path) => number, { isBusless = false } = {}): Problem[] {
  const root = new Entry(data);
  const buses = root.list('buses');
  const devices = buses.flatMap((bus) => bus.list('devices'));
  const tanks = root.list('tanks');
  const groups = root.list('groups');
  const alarms = root.list('alarms');
  const recipients = root.list('recipients');
  const reports = root.list('reports');

  function duplicates(entries: Entry[], key: string, identify = (entry: Entry) => entry.text(key)): Problem[] {
    const first = new Map<string, Entry>();
    return entries.flatMap((entry) => {
      const identity = identify(entry);
      if (identity === undefined) return [];
      const earlier = first.get(identity);
      if (earlier)
        return [entry.problem(key, `duplicate: ${identity} is already used on line ${lineOf([...earlier.path, key])}`)];
      first.set(identity, entry);
      return [];
    });
  }

  const numberAt = (key: string) => (entry: Entry) =>
    Number(entry.text(key)) >= 0 ? String(Number(entry.text(key))) : undefined;
  return [
    ...[buses, devices].flatMap((entries) => duplicates(entries, 'id', fileNameOf)),
    ...[[...tanks, ...groups], alarms, recipients, reports].flatMap((entries) => duplicates(entries, 'id')),
    ...buses.flatMap((bus) => duplicates(bus.list('devices'), 'address', numberAt('address'))),
    ...duplicates(tanks, 'number', numberAt('number')),
    // Two hosts may each have a port of the same name.
    ...duplicates(buses, 'serial', (bus) => (isRemote(bus) ? undefined : bus.child('serial').text('path'))),
    ...duplicates(buses, 'tcp', converterOf),
    ...buses.flatMap((bus) => [...bus.exactlyOne('serial', 'tcp'), ...checkProtocols(bus), ...checkUnits(bus)]),
    ...(isBusless ? [] : checkInputs(devices, tanks, alarms)),
    ...alarms.flatMap((alarm) => checkCondition(alarm, CONDITIONS)),
    ...alarms.flatMap((alarm) => (alarm.has('while') ? checkCondition(alarm.child('while'), COMPARISONS) : [])),
    ...tanks.flatMap((tank) => (tank.has('idleWhile') ? checkCondition(tank.child('idleWhile'), COMPARISONS) : [])),
    ...groups.flatMap((group) => checkNames(group, 'tanks', 'tank', idsOf(tanks))),
    ...reports.flatMap((report) =>
      checkNames(report, 'via', 'recipient with email', idsOf(recipients.filter((one) => one.has('email')))),
    ),
    ...[...recipients, ...reports].flatMap((entry) =>
      checkNames(entry, 'tanks', 'tank or group', idsOf([...tanks, ...groups])),
    ),
    ...recipients.flatMap((recipient) => checkFallback(recipient, recipients)),
    ...buses
      .filter((bus) => isRemote(bus) && !root.has('redis'))
      .map((bus) => bus.problem('remote', 'needs redis, through which its worker reaches the hub')),
  ];
}

const idsOf = (entries: Entry[]) => [...byId(entries).keys()];
/** Buses and devices have files named after them, which Windows does not tell apart by case. */
const fileNameOf = (entry: Entry) => (IS_WINDOWS ? entry.text('id')?.toLowerCase() : entry.text('id'));
const isRemote = (bus: Entry) => bus.text('remote')?.toLowerCase() === 'true';

/** Two connections to one transparent converter would be two masters on one line. A gateway can serve several. */
function converterOf(bus: Entry): string | undefined {
  const tcp = bus.child('tcp');
  return tcp.text('framing') === 'rtu' ? `${tcp.text('host')}:${tcp.text('port') ?? 502}` : undefined;
}

function checkFallback(recipient: Entry, all: Entry[]): Problem[] {
  const id = recipient.text('id');
  if (id !== undefined && recipient.text('fallback') === id)
    return [recipient.problem('fallback', 'expected another recipient than this one')];
  return checkNames(recipient, 'fallback', 'recipient', idsOf(all));
}

function checkProtocols(bus: Entry): Problem[] {
  const devices = bus.list('devices');
  const kontakt = devices.filter((device) => device.text('protocol') === 'kontakt-1');
  const refuse = (why: string) =>
    kontakt.map((device) =>
      device.problem('protocol', `${why}; or switch the device to Modbus RTU, and set "protocol: modbus"`),
    );
  if (bus.has('tcp')) return refuse('Kontakt-1 needs a serial port, as its ninth bit cannot cross TCP');
  return kontakt.length < devices.length
    ? refuse('Kontakt-1 needs a bus of its own, as it uses the parity bit for addressing')
    : [];
}

function checkUnits(bus: Entry): Problem[] {
  if (bus.has('tcp') && bus.child('tcp').text('framing') !== 'rtu') return [];
  return bus.list('devices').flatMap((device) => {
    const [, driver] = Object.entries(DRIVERS).find(([name]) => name === device.text('driver')) ?? [];
    const address = Number(device.text('address') || Number.NaN);
    if (!driver || device.text('protocol') === 'kontakt-1' || !SERVER_UNITS.includes(address)) return [];
    const [lowest, highest] = driver.addresses.modbus;
    if (address >= lowest && address <= highest) return [];
    const expected = `expected a whole number from ${lowest} to ${highest}, found "${device.text('address')}"`;
    return [device.problem('address', `${expected}, which only Modbus TCP allows`)];
  });
}

/** The keys of each kind of condition. */
const CONDITIONS = [['above', 'below'], ['is'], ['isNot'], ['risesFaster', 'fallsFaster'], ['stuckFor'], ['uncertain']];
const COMPARISONS = CONDITIONS.slice(0, 3);
const COMPANIONS = { over: ['risesFaster', 'fallsFaster'], within: ['stuckFor'] };

function checkCondition(entry: Entry, kinds: string[][]): Problem[] {
  const isGiven = (key: string) => entry.has(key) && entry.text(key)?.toLowerCase() !== 'false';
  const given = kinds.flatMap((keys) => keys.find(isGiven) ?? []);
  if (given.length === 0) return [entry.problem(undefined, `needs a limit: one of ${kinds.flat().join(', ')}`)];
  if (given.length > 1) return [entry.problem(given[1], `cannot go with ${given[0]}`)];
  const strays = Object.entries(COMPANIONS)
    .filter(([key, owners]) => entry.has(key) && !owners.some(isGiven))
    .map(([key, owners]) => entry.problem(key, `goes with ${owners.join(' or ')}`));
  const normalBand =
    Number(entry.text('above')) - Number(entry.text('below')) - 2 * Number(entry.text('deadband') ?? 0);
  return normalBand <= 0
    ? [entry.problem('below', 'leaves no normal range under "above", so the alarm could never clear')]
    : strays;
}

function checkNames(entry: Entry, key: string, noun: string, known: string[]): Problem[] {
  return [entry.data[key]]
    .flat()
    .filter((name): name is string => typeof name === 'string' && !known.includes(name))
    .map((name) => entry.problem(key, `there is no ${noun} "${name}"${suggest(name, known)}`));
}
