/** Sets up the parts of a system test, and takes them down after it. */
import { onTestFailed, onTestFinished } from 'vitest';
import { SimulatedLine } from '../../simulator/line.ts';
import { serveOnTcp } from '../../simulator/ports.ts';
import { configFile, temporaryFolder } from './files.js';
import { InfluxServer, MosquittoServer, RedisServer, startReceiver } from './servers.js';
import { radar, radarConfig } from './tanks.js';
import { Tankwatch } from './tankwatch.js';

async function stoppedAfterTest(starting) {
  const server = await starting;
  onTestFinished(() => server.stop());
  return server;
}

export const redisServer = (flags) => stoppedAfterTest(RedisServer.start(temporaryFolder(), flags));
export const influxServer = (http) => stoppedAfterTest(InfluxServer.start(temporaryFolder(), http));
export const mosquitto = (settings) => stoppedAfterTest(MosquittoServer.start(temporaryFolder(), settings));
export const receiver = () => stoppedAfterTest(startReceiver());

/** The `tcp` section for instruments on a simulated line. The timeout is long so that a busy machine causes none. */
export async function busOn(line, framing = 'rtu') {
  const server = await serveOnTcp(line);
  onTestFinished(server.close);
  return { tcp: { host: '127.0.0.1', port: server.port, framing }, timeout: '5s' };
}

export function start(args, options) {
  const program = new Tankwatch(args, options);
  onTestFailed(() => process.stderr.write(program.stderr.slice(-4000)));
  onTestFinished(() => program.killGroup());
  return program;
}

/** One tank, T1, whose level the test sets, with a high alarm at 9000 mm and a webhook. */
export async function oneTankSite(more = {}) {
  const site = { level: 5000, folder: temporaryFolder(), hook: await receiver() };
  site.line = new SimulatedLine({ 1: radar(() => site.level) });
  site.config = {
    http: { listen: '127.0.0.1:0' },
    buses: [{ id: 'north', ...(await busOn(site.line)), devices: [radarConfig(1, { every: '100ms' })] }],
    tanks: [{ id: 'T1', source: 'u1/1' }],
    alarms: [{ id: 't1-high', tank: 'T1', quantity: 'level', above: 9000, deadband: 50, priority: 'high' }],
    recipients: [{ id: 'ops', webhook: { url: site.hook.url } }],
    ...more,
  };
  site.save = () => {
    site.file = configFile(site.config, site.folder);
    return site.file;
  };
  site.run = (options) => start(['run', '--config', site.save()], options);
  return site;
}
