import { z } from 'zod';
import { deviceSchema } from '../drivers/device-settings.ts';
import { field } from '../input/fields.ts';
import type { MayBeUnusable } from '../input/unusable.ts';

const { section } = field;

const lineKeys = {
  id: field.id(),
  serial: section({
    path: field.text(),
    baud: field.integer(300, 921_600).default(9600),
    parity: field.choice(['none', 'even', 'odd']).default('none'),
    stopBits: field
      .choice(['1', '2'])
      .transform((bits) => (bits === '1' ? 1 : 2))
      .default(1),
  }).optional(),
  tcp: section({
    host: field.text(),
    port: field.integer(1, 65_535).default(502),
    framing: field.choice(['modbus-tcp', 'rtu']).default('modbus-tcp'),
    baud: field.integer(300, 921_600).optional(),
  }).optional(),
  timeout: field.duration(10, 30_000).prefault('1s'),
  silence: field.duration(0, 10_000).default(0),
  connectDelay: field.duration(0, 30_000).default(0),
  echo: field
    .choice(['auto', 'true', 'false'])
    .transform((echo) => (echo === 'auto' ? echo : echo === 'true'))
    .default('auto'),
  trace: field.flag().default(false),
};

/** A bus without its devices. */
export const lineSchema = section(lineKeys);

export const busSchema = section({
  ...lineKeys,
  remote: field.flag().optional(),
  devices: z.array(deviceSchema).min(1, 'a bus needs at least one device'),
}).transform((bus) => ({
  ...bus,
  protocol: bus.devices[0]?.protocol ?? 'modbus',
}));

export type BusConfig = z.output<typeof busSchema> & MayBeUnusable;
