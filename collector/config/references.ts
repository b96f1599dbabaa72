/**
 * The checks that span entries: duplicates, and references to things that do not exist. They read the file's raw data
 * forgivingly, so that one run lists these problems along with any malformed value.
 */
import { Entry } from './entry.ts';
import { checkInputs } from './inputs.ts';
import type { Path, Problem } from './problems.ts';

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
  return [
    ...[buses, devices, tanks, alarms, root.list('recipients')].flatMap((entries) => duplicates(entries, 'id')),
    ...buses.flatMap((bus) => duplicates(bus.list('devices'), 'address', addressOf)),
    ...duplicates(buses, 'serial', (bus) => bus.child('serial').text('path')),
    ...duplicates(buses, 'tcp', converterOf),
    ...buses.flatMap((bus) => [...bus.exactlyOne('serial', 'tcp'), ...checkProtocols(bus)]),
    ...checkInputs(devices, tanks, alarms),
    ...alarms.flatMap(checkLimits),
  ];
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

function checkLimits(alarm: Entry): Problem[] {
  if (!alarm.has('above') && !alarm.has('below'))
    return [alarm.problem(undefined, 'needs a limit: above, below or both')];
  const normalBand =
    Number(alarm.text('above')) - Number(alarm.text('below')) - 2 * Number(alarm.text('deadband') ?? 0);
  return normalBand <= 0
    ? [alarm.problem('below', 'leaves no normal range under "above", so the alarm could never clear')]
    : [];
}
