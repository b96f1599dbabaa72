/**
 * The checks that span entries: duplicates, and references to things that do not exist. They read the file's raw data
 * forgivingly, so that one run lists these problems along with any malformed value.
 */
import { DRIVERS } from '../drivers/registry.ts';
import type { Path, Problem } from './problems.ts';
import { deviceSchema, sourceSchema } from './schema.ts';
import { suggest } from './suggest.ts';

/** A mapping in the file, and where it stands. */
class Entry {
  readonly data: Record<string, unknown>;

  constructor(
    data: unknown,
    readonly path: Path = [],
  ) {
    this.data = typeof data === 'object' && data !== null ? { ...data } : {};
  }

  has(key: string): boolean {
    return this.data[key] !== undefined;
  }

  text(key: string): string | undefined {
    const value = this.data[key];
    return typeof value === 'string' ? value : undefined;
  }

  child(key: string): Entry {
    return new Entry(this.data[key], [...this.path, key]);
  }

  list(key: string): Entry[] {
    const items = this.data[key];
    return Array.isArray(items) ? items.map((item, index) => new Entry(item, [...this.path, key, index])) : [];
  }

  problem(key: string | undefined, message: string): Problem {
    return { path: key ? [...this.path, key] : this.path, message };
  }
}

interface Source {
  device: string;
  channel: number;
}

export function checkReferences(data: unknown, lineOf: (path: Path) => number): Problem[] {
  const root = new Entry(data);
  const buses = root.list('buses');
  const devices = buses.flatMap((bus) => bus.list('devices'));
  const tanks = root.list('tanks');
  const alarms = root.list('alarms');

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

  const addressOf = (device: Entry) =>
    Number(device.text('address')) >= 0 ? String(Number(device.text('address'))) : undefined;
  const devicesById = byId(devices);
  const tanksById = byId(tanks);
  return [
    ...[buses, devices, tanks, alarms, root.list('recipients')].flatMap((entries) => duplicates(entries, 'id')),
    ...buses.flatMap((bus) => duplicates(bus.list('devices'), 'address', addressOf)),
    ...duplicates(buses, 'serial', (bus) => bus.child('serial').text('path')),
    ...duplicates(buses, 'tcp', converterOf),
    ...buses.flatMap((bus) => [...exactlyOne(bus, 'serial', 'tcp'), ...checkProtocols(bus)]),
    ...tanks.flatMap((tank) => checkSource(tank, ['source', 'source'], sourceOf(tank), devicesById)),
    ...alarms.flatMap((alarm) => [...checkLimits(alarm), ...checkInput(alarm, tanksById, devicesById)]),
  ];
}

/** Of two entries with one id, the first counts. */
function byId(entries: Entry[]): Map<string, Entry> {
  const found = new Map<string, Entry>();
  for (const entry of entries) {
    const id = entry.text('id');
    if (id && !found.has(id)) found.set(id, entry);
  }
  return found;
}

/** Two connections to one transparent converter would be two masters on one line. A gateway can serve several. */
function converterOf(bus: Entry): string | undefined {
  const tcp = bus.child('tcp');
  return tcp.text('framing') === 'rtu' ? `${tcp.text('host')}:${tcp.text('port') ?? 502}` : undefined;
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

function exactlyOne(entry: Entry, one: string, other: string): Problem[] {
  if (entry.has(one) !== entry.has(other)) return [];
  return [entry.problem(undefined, `needs either ${one} or ${other}${entry.has(one) ? ', not both' : ''}`)];
}

const sourceOf = (tank: Entry): Source | undefined => sourceSchema.safeParse(tank.data.source).data;

/** What a device can measure, unless its own entry is malformed. */
function offerOf(device: Entry | undefined) {
  const parsed = deviceSchema.safeParse(device?.data).data;
  if (!parsed) return undefined;
  const driver = DRIVERS[parsed.driver];
  return { channels: driver.channels(parsed.settings), quantities: driver.quantities(parsed.settings) as string[] };
}

function checkSource(
  entry: Entry,
  keys: [device: string, channel: string],
  source: Source | undefined,
  devices: Map<string, Entry>,
): Problem[] {
  if (!source) return [];
  const { device, channel } = source;
  if (!devices.has(device))
    return [entry.problem(keys[0], `there is no device "${device}"${suggest(device, [...devices.keys()])}`)];
  const channels = offerOf(devices.get(device))?.channels;
  if (!channels || channels.includes(channel) || Number.isNaN(channel)) return [];
  const polled = channels.length > 16 ? `${channels[0]} to ${channels.at(-1)}` : channels.join(', ');
  return [entry.problem(keys[1], `channel ${channel} of ${device} is not polled; its channels are ${polled}`)];
}

function checkLimits(alarm: Entry): Problem[] {
  if (!alarm.has('above') && !alarm.has('below'))
    return [alarm.problem(undefined, 'needs a limit: above, below or both')];
  const normalBand =
    Number(alarm.text('above')) - Number(alarm.text('below')) - 2 * Number(alarm.text('deadband') ?? 0);
  return normalBand <= 0
    ? [alarm.problem('below', 'leaves no normal range under "above", so the alarm could never clear')]
    : [];
}

function checkInput(alarm: Entry, tanks: Map<string, Entry>, devices: Map<string, Entry>): Problem[] {
  const problems = exactlyOne(alarm, 'tank', 'device');
  const [tankId, device, quantity] = [alarm.text('tank'), alarm.text('device'), alarm.text('quantity')];
  let source: Source | undefined;
  if (tankId) {
    const tank = tanks.get(tankId);
    if (tank) source = sourceOf(tank);
    else problems.push(alarm.problem('tank', `there is no tank "${tankId}"${suggest(tankId, [...tanks.keys()])}`));
    if (alarm.has('channel')) problems.push(alarm.problem('channel', 'goes with device; a tank names its own channel'));
  } else if (device) {
    source = { device, channel: Number(alarm.text('channel') ?? 1) };
    problems.push(...checkSource(alarm, ['device', 'channel'], source, devices));
  }
  const quantities = source && offerOf(devices.get(source.device))?.quantities;
  if (quantity && quantities && !quantities.includes(quantity)) {
    problems.push(
      alarm.problem(
        'quantity',
        `${source?.device}, as configured, gives no "${quantity}"${suggest(quantity, quantities)}`,
      ),
    );
  }
  return problems;
}
