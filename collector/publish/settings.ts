import { isIP } from 'node:net';
import type { z } from 'zod';
import type { KeyPair } from '../input/certificates.ts';
import { field } from '../input/fields.ts';
import { isLoopback, listenSchema } from '../input/listen.ts';
import type { MayBeUnusable } from '../input/unusable.ts';

const { section } = field;

/** Modbus's own port, 502, needs privileges. */
const MODBUS_PORT = 1502;

const clientSchema = field.scalar(
  (text) => {
    const [, address = '', bits] = /^([^/%]+)(?:\/(\d{1,3}))?$/.exec(text) ?? [];
    const whole = isIP(address) === 4 ? 32 : 128;
    return isIP(address) && Number(bits ?? whole) <= whole ? { address, bits: Number(bits ?? whole) } : undefined;
  },
  (text) => `expected an IP address such as 10.0.0.5, or a network such as 10.0.0.0/24, found "${text}"`,
);

const modbusSchema = section({
  listen: listenSchema(`127.0.0.1:${MODBUS_PORT}`).optional(),
  clients: field.oneOrMore(clientSchema).optional(),
  maxConnections: field.integer(1, 64).default(16),
})
  .refine(({ listen, clients }) => clients || !listen || isLoopback(listen.host), {
    path: ['listen'],
    error:
      'expected a loopback address; Modbus has no passwords, so to serve the network, list who may read in clients',
  })
  .transform(({ listen, ...modbus }) => ({
    ...modbus,
    listen: listen ?? { host: modbus.clients ? '0.0.0.0' : '127.0.0.1', port: MODBUS_PORT },
  }));

const prefixSchema = field.scalar(
  (text) =>
    /^(?!\$)(?!.*\/\/)(?!\/)[^+#\p{Cc}\p{Noncharacter_Code_Point}]{1,128}(?<!\/)$/u.test(text) ? text : undefined,
  (text) =>
    `expected the start of a topic, such as plant/tanks, with no + or # and no / at either end, found "${text}"`,
);

const mqttSchema = section({
  url: field
    .url('mqtt', 'mqtts')
    .refine((url) => /^\w+:\/\/[^/?#]+\/?$/.test(url), 'expected a host and a port alone; topics start with prefix'),
  prefix: prefixSchema.default('tankwatch'),
  username: field.text().optional(),
  password: field.text().optional(),
  tls: section({ ca: field.text().optional(), cert: field.text().optional(), key: field.text().optional() })
    .refine(({ cert, key }) => !cert === !key, 'takes cert and key together')
    .optional(),
})
  .refine(({ url, tls }) => !tls || /^mqtts:/i.test(url), { path: ['tls'], error: 'needs an address with mqtts://' })
  .refine(({ username, password }) => username || !password, { path: ['password'], error: 'needs a username' });

export const publishSchema = section({ modbus: modbusSchema.optional(), mqtt: mqttSchema.optional() });

export type ModbusConfig = z.output<typeof modbusSchema> & MayBeUnusable;
/** `authority` and `keyPair` are what the files under `tls` hold, so that no connection waits for a disk. */
export type MqttConfig = z.output<typeof mqttSchema> & MayBeUnusable & { authority?: string; keyPair?: KeyPair };

export interface PublishConfig {
  modbus?: ModbusConfig;
  mqtt?: MqttConfig;
}
