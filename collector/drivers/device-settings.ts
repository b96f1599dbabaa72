/** A device's entry in the site file. */
import { z } from 'zod';
import { field } from '../input/fields.ts';
import { timezoneSchema } from '../input/site-settings.ts';
import { DRIVERS } from './registry.ts';

const { section } = field;

/** Over Modbus TCP, these name the server itself. On a serial line they are a broadcast, or reserved. */
export const SERVER_UNITS = [0, 255];

const deviceBasics = {
  id: field.id(),
  driver: field.keyOf(DRIVERS),
  address: field.integer(0, 255),
  protocol: field.choice(['modbus', 'kontakt-1']).default('modbus'),
  every: field.duration().prefault('5s'),
  settingsEvery: field.duration(1000).prefault('1h'),
  timezone: timezoneSchema.default(''),
};

/** The keys that a device may have depend on its driver, and on the protocol that it speaks. */
export function deviceSchemaFor(input: unknown) {
  const given = z
    .object({ driver: deviceBasics.driver, protocol: deviceBasics.protocol.catch('modbus') })
    .safeParse(input).data;
  if (!given) return z.object(deviceBasics);
  const { addresses, settings } = DRIVERS[given.driver];
  const protocol = addresses[given.protocol] ? given.protocol : 'modbus';
  return section({
    ...settings(field, protocol),
    ...deviceBasics,
    address: field.integer(...(addresses[protocol] ?? addresses.modbus), protocol === 'modbus' ? SERVER_UNITS : []),
    protocol: field.keyOf(addresses).default('modbus'),
  });
}

export const deviceSchema = z.unknown().transform((input, context) => {
  const result = deviceSchemaFor(input).safeParse(input, { reportInput: true });
  if (!result.success) {
    context.issues.push(...(result.error.issues as z.core.$ZodRawIssue[]));
    return z.NEVER;
  }
  const { id, driver, address, protocol, every, settingsEvery, timezone, ...settings } = result.data;
  return { id, driver, address, protocol, every, settingsEvery, timezone, settings: settings as unknown };
});

export type DeviceConfig = z.output<typeof deviceSchema>;
