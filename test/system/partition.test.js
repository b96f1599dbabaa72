import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { SimulatedLine } from '../../simulator/line.ts';
import { serveOnPty } from '../../simulator/ports.ts';
import { certificateFor } from '../support/certificate.js';
import { configFile, temporaryFolder } from '../support/files.js';
import { testNetwork } from '../support/network.js';
import { lacks, until } from '../support/processes.js';
import { radar, radarConfig } from '../support/tanks.js';
import { exported, ROOT } from '../support/tankwatch.js';

/** A gauge on a pseudo-terminal whose every reply has the next level, so that each can be traced. */
async function countingGauge(id, address) {
  const gauge = { level: 0 };
  const line = new SimulatedLine({ [address]: radar(() => gauge.level) });
  line.mishap = (request) => {
    if (request[5] === 13) gauge.level += 1;
  };
  const { path, close } = await serveOnPty(line, join(temporaryFolder(), 'tty'));
  onTestFinished(close);
  gauge.bus = {
    id,
    remote: true,
    serial: { path, baud: 115_200 },
    timeout: '5s',
    devices: [radarConfig(address, { every: '200ms' })],
  };
  return gauge;
}

test.skipIf(lacks('netns', 'redis', 'socat', 'openssl'))(
  'a worker that is cut off goes on polling, even after a restart, and catches up with no loss or duplicate',
  async () => {
    const { hub: hubHost, hubAddress, plugIn } = await testNetwork();
    const { cert, key } = certificateFor(hubAddress);
    const server = hubHost.run(
      'redis-server',
      ...`--bind ${hubAddress} --port 0 --tls-port 6379 --tls-auth-clients yes --hz 100`.split(' '),
      ...[
        '--tls-cert-file',
        cert,
        '--tls-key-file',
        key,
        '--tls-ca-cert-file',
        cert,
        '--requirepass',
        'redis secret',
        '--save',
        '',
        '--dir',
        temporaryFolder(),
      ],
    );
    await until(() => server.stdout.includes('Ready to accept'));
    const redis = { url: `rediss://:redis%20secret@${hubAddress}:6379`, tls: { ca: cert, cert, key } };
    const [far, near] = [await countingGauge('far', 1), await countingGauge('near', 2)];
    const site = configFile({
      redis,
      buses: [far.bus, near.bus],
      tanks: [{ id: 'T1', source: 'u1', limits: { H: 9000 } }],
    });
    const tankwatch = (host, ...args) => host.run(process.execPath, `${ROOT}dist/cli/main.js`, ...args);
    const [farHost, farFile] = [await plugIn(), configFile({ redis })];
    const startFar = () => tankwatch(farHost, 'worker', '--bus', 'far', '--config', farFile);
    const hub = tankwatch(hubHost, 'run', '--config', site);
    const workers = [
      startFar(),
      tankwatch(await plugIn(), 'worker', '--bus', 'near', '--config', configFile({ redis })),
    ];
    await until(() => far.level > 10 && near.level > 10);

    farHost.cut();
    await until(() => hub.stderr.includes('ALARM worker/far'));
    await workers[0].signal('SIGTERM');
    const lastBeforeRestart = far.level;
    far.level = 9000;
    workers[0] = startFar();
    await until(() => far.level > 9010);
    expect(hub.stderr.match(/ALARM \S+/g)).toEqual(['ALARM worker/far']);

    farHost.mend();
    await until(() => hub.stderr.includes('cleared worker/far') && hub.stderr.includes('ALARM limit/T1/H'));
    for (const program of [...workers, hub]) expect(await program.signal('SIGTERM')).toBe(0);
    const readings = await exported(site, '--quantity', 'level');
    const levelsOf = (device) => readings.filter((reading) => reading.device === device).map(({ value }) => value);
    // A stop may cut the last poll short.
    const jumps = (levels) =>
      levels.flatMap((level, index) => (level === (levels[index - 1] ?? 0) + 1 ? [] : [[levels[index - 1], level]]));
    const aboutAt = (level) => expect.toBeOneOf([level, level - 1]);
    expect(jumps([...levelsOf('u1'), 0])).toEqual([
      [aboutAt(lastBeforeRestart), 9001],
      [aboutAt(far.level), 0],
    ]);
    expect(jumps([...levelsOf('u2'), 0])).toEqual([[aboutAt(near.level), 0]]);
    expect(await exported(site, '--what', 'alarms', '--tank', 'T1')).toMatchObject([{ change: 'raised', value: 9001 }]);
    expect([hub, ...workers].map(({ stderr }) => stderr).join()).not.toContain('secret');
  },
);
