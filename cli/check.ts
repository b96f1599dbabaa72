import { curveWarnings } from '../collector/config/doubts/table-curves.ts';
import { loadConfig } from '../collector/config/load.ts';
import type { Config } from '../collector/config/schema.ts';
import { loadTanks } from '../collector/config/tank-tables.ts';
import { printable } from '../collector/platform/log.ts';
import { ASSUMED_TURNAROUND, plannedLoad } from '../collector/polling/bus-timing.ts';
import type { BusConfig } from '../collector/polling/settings.ts';
import { groupOf, standardOf } from '../collector/tanks/product-groups.ts';
import type { Tank } from '../collector/tanks/tank.ts';
import { figuresOf, offeredByGauge } from '../collector/tanks/tank-inputs.ts';
import { levelRange } from '../collector/tanks/volume-curve.ts';
import { formatDuration } from '../collector/time/duration.ts';
import { counted, print, table, warn } from './output.ts';
import { describePublishing } from './published.ts';
import { type SiteOptions, warnedOf } from './site.ts';

export async function check(options: SiteOptions): Promise<void> {
  const loaded = loadConfig(options.config);
  const config = warnedOf(loaded);
  const { buses, alarms, recipients } = config;
  const tanks = loadTanks(config);
  for (const doubt of [...loaded.doubtsAbout(tanks), ...curveWarnings(tanks)]) warn(printable(doubt));
  const contents = [
    counted(buses.length, 'bus', 'buses'),
    counted(tanks.length, 'tank'),
    counted(alarms.length, 'alarm'),
    counted(recipients.length, 'recipient'),
  ];
  await print(
    `${options.config} is valid: ${contents.join(', ')}.\n${buses.map(describeBus).join('')}${ASSUMPTIONS}${describeTanks(config, tanks)}${describePublishing(config)}`,
  );
}

const ASSUMPTIONS = `
The load assumes a ${ASSUMED_TURNAROUND.modbus} ms turnaround (${ASSUMED_TURNAROUND['kontakt-1']} ms under Kontakt-1), and one channel on a STRUNA+ whose channels are discovered.
`;

function describeBus(bus: BusConfig): string {
  const { devices, load } = plannedLoad(bus);
  const rows = devices.map(({ device, exchanges, pollMs }) => [
    device.id,
    device.driver,
    String(device.address),
    formatDuration(device.every),
    String(exchanges),
    `${Math.round(pollMs)} ms`,
  ]);
  const overload =
    load > 1 ? '; that is more than the line can carry, so polls will run back to back, in fair turns' : '';
  const headings = ['device', 'driver', 'address', 'every', 'exchanges', 'line time'];
  return `\nBus ${bus.id} (${describeLink(bus)}): planned load ${(100 * load).toFixed(1)} %${overload}\n${table(headings, rows, headings.slice(2))}`;
}

function describeLink({ serial, tcp }: BusConfig): string {
  if (serial) return `${serial.path}, ${serial.baud} 8${serial.parity.charAt(0).toUpperCase()}${serial.stopBits}`;
  return `${tcp?.host}:${tcp?.port}, ${tcp?.framing}${tcp?.baud ? `, ${tcp.baud} baud` : ''}`;
}

function describeTanks(config: Config, tanks: Tank[]): string {
  const rows = tanks.map((tank) => {
    const figures = figuresOf(tank, offeredByGauge(config, tank));
    const byInstrument = figures.includes('volume') ? 'the instrument' : 'nothing: add a table or a geometry';
    const volumeFrom = tank.curve
      ? `${tank.geometry ? 'geometry' : 'table'}, ${levelRange(tank.curve).join(' to ')} mm`
      : byInstrument;
    return [
      tank.id,
      tank.product ?? '',
      groupOf(tank),
      volumeFrom,
      (figures.includes('density_15') && standardOf(tank)) || 'none',
    ];
  });
  return rows.length > 0 ? `\n${table(['tank', 'product', 'group', 'volume from', 'correction'], rows)}` : '';
}
