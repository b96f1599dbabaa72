import type { Job } from '../drivers/capabilities.ts';
import { DRIVERS, type DriverName } from '../drivers/registry.ts';
import { LineFault } from '../line/faults.ts';
import { COMMAND } from '../line/kontakt-protocol.ts';
import type { Dialect } from '../line/modbus-device.ts';
import type { Bus } from '../polling/bus.ts';

export interface Sighting {
  address: number;
  /** Absent unless exactly one driver knows the device for its own. */
  driver?: DriverName;
  /** What the device's answers show of its configuration. */
  keys?: object;
  /** Set if no reply came, but something else did. */
  trouble?: string;
}

/** Every instrument answers one of these with a value, and the other with a value or an exception. */
const ANY_DEVICE: Dialect = {
  fences: [
    { table: 'input', start: 0, count: 1 },
    { table: 'holding', start: 0, count: 1 },
  ],
  // An empty address costs one timeout, and no more.
  reads: [],
};

/** Finds and identifies devices by reads alone. */
export async function scan(bus: Bus, addresses: number[], job: Job): Promise<Sighting[]> {
  const { protocol } = bus.config;
  const sightings: Sighting[] = [];
  for (const [index, address] of addresses.entries()) {
    const wires = bus.wiresTo(address, ANY_DEVICE);
    const knock = (): Promise<unknown> =>
      protocol === 'modbus' ? wires.modbus.readInput(0, 3) : wires.kontakt.ask(COMMAND.readAll, []);
    const fault = await faultOf(job.hold(knock));
    if (fault?.kind === 'silent') {
      if (fault.details.isHeard) sightings.push({ address, trouble: fault.message });
    } else {
      const matches: Sighting[] = [];
      for (const [driver, { addresses: spoken, recognise }] of Object.entries(DRIVERS)) {
        if (!recognise || !spoken[protocol]) continue;
        await faultOf(
          job.hold(async () => {
            const keys = await recognise(wires, { address, protocol });
            if (keys) matches.push({ address, driver: driver as DriverName, keys });
          }),
        );
      }
      sightings.push(matches.length === 1 && matches[0] ? matches[0] : { address });
    }
    job.progress(index + 1, addresses.length);
  }
  return sightings;
}

/** What the device did wrong, if anything. A fault of the port itself ends the scan. */
async function faultOf(asking: Promise<unknown>): Promise<LineFault | undefined> {
  try {
    await asking;
    return undefined;
  } catch (error) {
    if (error instanceof LineFault && error.kind !== 'link') return error;
    throw error;
  }
}
