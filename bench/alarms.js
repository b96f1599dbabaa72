import { setTimeout as sleep } from 'node:timers/promises';
import { UvpSimulator } from '../dist/simulator/instruments/uvp-02.js';
import { SimulatedLine } from '../dist/simulator/line.js';
import { serveOnTcp } from '../dist/simulator/ports.js';
import { startReceiver } from '../test/support/servers.js';
import { measurement, percentiles, SCHEDULERS, startCollector, startInflux } from './harness.js';

const CROSSINGS = 500;

/** From the moment that the gauge makes the reply that crosses the limit, to the webhook's having the whole call. */
export async function alarmLatency() {
  const results = {};
  for (const scheduler of SCHEDULERS)
    results[scheduler] = await measurement((setting) => crossLimit(setting, scheduler));
  return results;
}

async function crossLimit(setting, scheduler) {
  let [level, repliedAt, called] = [5000];
  const contents = () => {
    repliedAt ??= performance.now();
    return { level, water: 0, volume: 1, density: 800, temperature: 10 };
  };
  const gauge = await serveOnTcp(
    new SimulatedLine({ 1: new UvpSimulator('bars-341', contents) }, { framing: 'modbus-tcp' }),
  );
  const hook = await startReceiver();
  setting.later(gauge.close);
  setting.later(hook.stop);
  hook.answer = () => {
    called(performance.now());
    return 204;
  };
  await startCollector(setting, scheduler, {
    influx: (await startInflux(setting)).config,
    buses: [
      {
        id: 'north',
        tcp: { host: '127.0.0.1', port: gauge.port },
        devices: [{ id: 'u1', driver: 'uvp-02', address: 1, firmware: 'bars-341', every: '100ms' }],
      },
    ],
    tanks: [{ id: 'T1', source: 'u1', limits: { H: 9000 } }],
    recipients: [{ id: 'ops', webhook: { url: hook.url } }],
  });
  const latencies = [];
  for (let crossing = 0; crossing < 2 * CROSSINGS; crossing++) {
    [level, repliedAt] = [level > 9000 ? 5000 : 9100, undefined];
    const calledAt = await new Promise((resolve) => {
      called = resolve;
    });
    if (level > 9000) latencies.push(calledAt - repliedAt);
    await sleep(10);
  }
  return { alarms: latencies.length, ...percentiles(latencies) };
}
