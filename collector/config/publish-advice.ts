import { isLoopback } from '../input/listen.ts';
import type { Problem } from './problems.ts';
import type { Config } from './schema.ts';

export function adviseOnPublishing({ publish: { modbus, mqtt } = {}, http, tanks }: Config): Problem[] {
  const advice: Problem[] = [];
  const advise = (path: string[], message: string) => advice.push({ path: ['publish', ...path], message });
  if (modbus && !tanks.some(({ number }) => number))
    advise(['modbus'], 'no tank has a number, so only the registers of the site as a whole are served');
  if (modbus?.listen.port && modbus.listen.port === http.listen?.port)
    advise(['modbus', 'listen'], 'http.listen names the same port');
  if (modbus?.clients?.some(({ address }) => !isLoopback(address)) && isLoopback(modbus.listen.host))
    advise(['modbus', 'listen'], 'clients on other computers cannot reach a loopback address');
  const broker = mqtt && new URL(mqtt.url);
  if (broker?.protocol === 'mqtt:' && (mqtt?.password || broker.password) && !isLoopback(broker.hostname))
    advise(['mqtt', 'url'], 'without mqtts://, the password crosses the network in clear');
  return advice;
}
