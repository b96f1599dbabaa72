/** What `check` says of the ways in which a site is published. */
import type { Config } from '../collector/config/schema.ts';
import { splitCredentials } from '../collector/platform/credentials.ts';
import { printable } from '../collector/platform/log.ts';
import { hostAndPort } from '../collector/platform/network/sockets.ts';
import {
  ALARM_BITS,
  BLOCK,
  FIGURE_OFFSETS,
  legend,
  QUALITIES,
  qualityOffset,
  SITE_WORDS,
  TANK_WORDS,
  type Word,
} from '../collector/publish/modbus/register-map.ts';
import { topicsOf } from '../collector/publish/mqtt/topics.ts';
import type { ModbusConfig, MqttConfig } from '../collector/publish/settings.ts';
import { FIGURE_UNITS, type FigureName } from '../collector/records/figures.ts';
import { table } from './output.ts';

export function describePublishing(config: Config): string {
  const { modbus, mqtt } = config.publish ?? {};
  return (modbus ? describeModbus(modbus, config) : '') + (mqtt ? describeMqtt(mqtt, config) : '');
}

function describeModbus({ listen, clients }: ModbusConfig, { tanks }: Config): string {
  const readers = clients?.map(({ address, bits }) => `${address}/${bits}`).join(', ') ?? 'this computer alone';
  const blocks = tanks
    .flatMap(({ id, number }) => (number ? { id, first: BLOCK * number } : []))
    .sort((one, other) => one.first - other.first)
    .map(({ id, first }) => [id, String(first), String(first + BLOCK - 1)]);
  const figures = (Object.keys(FIGURE_OFFSETS) as FigureName[]).map((name) => [
    `+${FIGURE_OFFSETS[name]}`,
    name,
    FIGURE_UNITS[name],
    `+${qualityOffset(name)}`,
  ]);
  const words = (list: Word<never>[], heading: string, sign = '') =>
    table(
      [heading, 'uint16', 'meaning'],
      list.map(({ offset, name, meaning }) => [sign + offset, name, meaning]),
      [heading],
    );
  return `
Modbus TCP at ${hostAndPort(listen)}, for ${readers}: input registers (function 04), counted from 0, of any unit.
${words(SITE_WORDS, 'register')}
${table(['tank', 'first', 'last'], blocks, ['first', 'last'])}
From each tank's first register. A float32 has its high word first, and is NaN if bad or stale.
${table(['offset', 'float32', 'unit', 'quality'], figures, ['offset', 'quality'])}
${words(TANK_WORDS, 'offset', '+')}
Quality: ${legend(QUALITIES)}.
Alarm bits: ${legend(ALARM_BITS)}.
`;
}

function describeMqtt({ url, prefix }: MqttConfig, { site }: Config): string {
  const { root } = topicsOf(prefix, site.id);
  return `\nMQTT to ${splitCredentials(url).address}, under ${printable(root)}/: status, site, tanks/<tank>, alarms/<alarm> and events.\n`;
}
