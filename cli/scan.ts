import { Document, visit } from 'yaml';
import type { Sighting } from '../collector/commissioning/scan.ts';
import { flagProblems } from '../collector/config/problems.ts';
import type { ProtocolName } from '../collector/drivers/driver.ts';
import { DRIVERS } from '../collector/drivers/registry.ts';
import { suggest } from '../collector/input/suggest.ts';
import { portName } from '../collector/line/port-name.ts';
import { type BusConfig, lineSchema } from '../collector/polling/settings.ts';
import { UsageError } from '../collector/words/errors.ts';
import { runHere } from '../workers/commands/run-command.ts';
import { attended, onBus } from './on-bus.ts';
import { counted, print } from './output.ts';
import { loadSite } from './site.ts';

interface ScanOptions {
  config?: string;
  bus?: string;
  port?: string;
  tcp?: string;
  framing?: string;
  baud: string;
  parity: string;
  timeout: string;
  protocol: ProtocolName;
  addresses?: string;
}

/** No range holds a broadcast address. Over Modbus TCP, unit 0 is tried only if it is named. */
const ADDRESSES = {
  modbus: { all: [1, 255], usual: '1-247' },
  'modbus-tcp': { all: [0, 255], usual: '1-247,255' },
  'kontakt-1': { all: [0, 254], usual: '0-254' },
} as const;

export async function scan(options: ScanOptions): Promise<void> {
  if ([options.config, options.port, options.tcp].filter(Boolean).length !== 1)
    throw new UsageError('give one of --port, --tcp or --config');
  const found: string[] = [];
  const troubles: string[] = [];
  const note = (bus: BusConfig, sightings: Sighting[], where: string) => {
    found.push(
      describe(
        bus,
        sightings.filter(({ trouble }) => !trouble),
      ),
    );
    const [first, ...others] = sightings.filter(({ trouble }) => trouble);
    const more = others.length > 0 ? ` (and ${counted(others.length, 'other')})` : '';
    if (first) troubles.push(`${where}, address ${first.address}${more}: ${first.trouble}`);
  };
  if (options.config) {
    const site = configuredBus(options.config, options.bus);
    const addresses = parseAddresses(options.addresses, site.bus);
    note(site.bus, await onBus(site, 'scan', { addresses }, `Scanning ${site.bus.id}`), `on ${site.bus.id}`);
  }
  for (const [index, bus] of linesToTry(options).entries()) {
    const request = { addresses: parseAddresses(options.addresses, bus) };
    const where = bus.serial ? `at ${bus.serial.baud} baud, parity ${bus.serial.parity}` : `at ${options.tcp}`;
    const sightings = await attended(`Scanning ${where}`, (caller) => runHere(bus, { name: 'scan', request, caller }));
    note({ ...bus, id: `bus${index + 1}` }, sightings, where);
  }
  if (!found.some(Boolean)) throw new Error(['no device answered', ...troubles].join('\n'));
  for (const trouble of troubles) process.stderr.write(`warning: ${trouble}\n`);
  await print(`buses:\n${found.join('')}`);
}

function configuredBus(file: string, id: string | undefined) {
  const config = loadSite({ config: file });
  const bus = config.buses.find((one) => one.id === id || (id === undefined && config.buses.length === 1));
  if (!bus)
    throw new UsageError(
      `--bus must name a bus${suggest(
        id ?? '?',
        config.buses.map((one) => one.id),
      )}`,
    );
  return { config, bus };
}

function linesToTry({ port: typed, tcp, framing, baud, parity, timeout, protocol }: ScanOptions): BusConfig[] {
  const path = typed && portName(typed, '.');
  if (tcp && protocol === 'kontakt-1') throw new UsageError('Kontakt-1 needs a serial port');
  const [, host, port] = /^\[?(.*?)\]?(?::(\d+))?$/.exec(tcp ?? '') ?? [];
  // Every instrument accepts two stop bits, and GAMMA-8MA needs them.
  const stopBits = protocol === 'modbus' ? '2' : '1';
  const serials = path
    ? baud.split(',').flatMap((speed) => parity.split(',').map((one) => ({ path, baud: speed, parity: one, stopBits })))
    : [];
  return [...serials.map((serial) => ({ serial })), ...(tcp ? [{ tcp: { host, port, framing } }] : [])].map((link) => {
    const parsed = lineSchema.safeParse({ id: 'scan', timeout, silence: '10ms', ...link }, { reportInput: true });
    if (!parsed.success) throw flagProblems(parsed.error);
    return { ...parsed.data, protocol, devices: [] };
  });
}

function parseAddresses(given: string | undefined, { protocol, tcp }: BusConfig): number[] {
  const { all, usual } = ADDRESSES[tcp?.framing === 'modbus-tcp' ? tcp.framing : protocol];
  const addresses = (given ?? usual).split(',').flatMap((part) => {
    const [first = Number.NaN, last = first] = /^\d+(-\d+)?$/.test(part.trim()) ? part.split('-').map(Number) : [];
    if (!(first >= all[0] && last >= first && last <= all[1])) {
      throw new UsageError(`--addresses: expected a list such as 1-16,80, within ${all.join(' to ')}, found "${part}"`);
    }
    return Array.from({ length: last - first + 1 }, (_, index) => first + index);
  });
  return [...new Set(addresses)];
}

/** The bus as it would stand in a configuration; empty if nothing answered. */
function describe({ id, serial, tcp }: BusConfig, sightings: Sighting[]): string {
  if (sightings.length === 0) return '';
  const stopBits = Math.max(1, ...sightings.map(({ driver }) => (driver && DRIVERS[driver].needs?.stopBits) ?? 1));
  const devices = sightings.map(({ address, driver, keys }) => {
    if (!driver) return `      # address ${address}: unknown; it answers, but not as any of the five instruments\n`;
    const open = Object.entries(keys ?? {}).flatMap(([key, value]) =>
      value === 'unknown' ? [` # fill in ${key}: no read shows it`] : [],
    );
    return `      - ${inline({ id: `${id}-${address}`, driver, address, ...keys })}${open.join('')}\n`;
  });
  const link = serial ? `serial: ${inline({ ...serial, stopBits })}` : `tcp: ${inline(tcp)}`;
  return `  - id: ${inline(id)}\n    ${link}\n    devices:\n${devices.join('')}`;
}

function inline(value: unknown): string {
  const document = new Document(value);
  visit(document, { Map: (_, node) => void Object.assign(node, { flow: true }) });
  return document.toString({ lineWidth: 0 }).trim();
}
