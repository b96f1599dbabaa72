/** Checks that what tanks and alarms depend on is really measured. */

import { deviceSchema } from '../drivers/device-settings.ts';
import { DRIVERS } from '../drivers/registry.ts';
import { suggest } from '../input/suggest.ts';
import { FIGURE_UNITS } from '../records/figures.ts';
import { type Quantity, unitOf } from '../records/readings.ts';
import { ENTERED, type Source, sourceSchema, tankSchema } from '../tanks/settings.ts';
import { figuresOf, INPUT_QUANTITIES, type InputName } from '../tanks/tank-inputs.ts';
import { byId, type Entry } from './entry.ts';
import type { Problem } from './problems.ts';

export function checkInputs(deviceList: Entry[], tankList: Entry[], alarms: Entry[]): Problem[] {
  const [devices, tanks] = [byId(deviceList), byId(tankList)];
  const offers = new Map([...devices].map(([id, device]) => [id, offerOf(device)]));

  /** `keyFor` names the key to blame for each part of the source. */
  function checkSource(
    entry: Entry,
    keyFor: (part: keyof Source) => string,
    { device, channel, quantity }: Source,
  ): Problem[] {
    const problem = (part: keyof Source, message: string) => [entry.problem(keyFor(part), message)];
    if (!devices.has(device))
      return problem('device', `there is no device "${device}"${suggest(device, [...devices.keys()])}`);
    const { channels, quantities } = offers.get(device) ?? {};
    if (channels && !channels.includes(channel) && !Number.isNaN(channel)) {
      const polled = channels.length > 16 ? `${channels[0]} to ${channels.at(-1)}` : channels.join(', ');
      return problem('channel', `channel ${channel} of ${device} is not polled; its channels are ${polled}`);
    }
    if (!quantity || !quantities || quantities.includes(quantity)) return [];
    return problem('quantity', `${device}, as configured, gives no "${quantity}"${suggest(quantity, quantities)}`);
  }

  function checkTankInput(tank: Entry, name: InputName): Problem[] {
    const [entry, key] = name === 'level' ? [tank, 'source'] : [tank.child('inputs'), name];
    const source = sourceSchema.safeParse(entry.data[key]).data;
    if (!source || source === ENTERED) return [];
    const usual = name === 'temperature' && tank.has('thermometers') ? 'temperature_1' : INPUT_QUANTITIES[name];
    const quantity = source.quantity ?? usual;
    const problems = checkSource(entry, () => key, { ...source, quantity });
    const [unit, wanted] = [unitOf(quantity as Quantity), unitOf(usual)];
    return problems.length === 0 && unit && unit !== wanted
      ? [entry.problem(key, `${quantity} is in ${unit}, but ${wanted} is needed`)]
      : problems;
  }

  function checkTankAlarm(alarm: Entry, id: string): Problem[] {
    if (!tanks.has(id)) return [alarm.problem('tank', `there is no tank "${id}"${suggest(id, [...tanks.keys()])}`)];
    if (alarm.has('channel')) return [alarm.problem('channel', 'goes with device; a tank names its own channel')];
    const [tank, quantity] = [tankSchema.safeParse(tanks.get(id)?.data).data, alarm.text('quantity')];
    const offered = tank && (tank.source === ENTERED ? [] : offers.get(tank.source.device)?.quantities);
    if (!tank || !offered || !quantity) return [];
    const known = [...figuresOf(tank, offered), ...offered];
    if (known.includes(quantity)) return [];
    const hint =
      quantity in FIGURE_UNITS
        ? '; it lacks a table, a geometry, an input or a limit that this needs'
        : suggest(quantity, known);
    return [alarm.problem('quantity', `tank ${id}, as configured, has no "${quantity}"${hint}`)];
  }

  function checkAlarm(alarm: Entry): Problem[] {
    const tank = alarm.text('tank');
    return [...(tank ? checkTankAlarm(alarm, tank) : checkReading(alarm)), ...checkReading(alarm.child('while'))];
  }

  function checkReading(entry: Entry): Problem[] {
    const [device, channel = 1, quantity] = ['device', 'channel', 'quantity'].map((key) => entry.text(key));
    return device ? checkSource(entry, String, { device, channel: Number(channel), quantity }) : [];
  }

  return [
    ...tankList.flatMap((tank) =>
      (Object.keys(INPUT_QUANTITIES) as InputName[]).flatMap((name) => checkTankInput(tank, name)),
    ),
    ...tankList.flatMap((tank) => checkReading(tank.child('idleWhile'))),
    ...alarms.flatMap((alarm) => [...alarm.exactlyOne('tank', 'device'), ...checkAlarm(alarm)]),
  ];
}

/** What a device can measure, unless its own entry is malformed. */
function offerOf(device: Entry) {
  const parsed = deviceSchema.safeParse(device.data).data;
  if (!parsed) return undefined;
  const driver = DRIVERS[parsed.driver];
  return { channels: driver.channels(parsed.settings), quantities: driver.quantities(parsed.settings) as string[] };
}
