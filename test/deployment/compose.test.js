import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { lacks } from '../support/processes.js';
import { ROOT } from '../support/tankwatch.js';

const read = (file) => readFileSync(ROOT + file, 'utf8');
const SECRETS = read('.env.example').match(/^\w+(?==$)/gm);

function compose(secrets) {
  const env = { ...process.env, ...Object.fromEntries(secrets.map((name) => [name, `the ${name}`])) };
  return spawnSync('docker-compose', ['--env-file', '.env.example', 'config'], { cwd: ROOT, env, encoding: 'utf8' });
}

describe.skipIf(lacks('compose'))('docker-compose.yml', () => {
  test('is valid, with pinned images, health checks, loopback ports, and mounts and variables that exist', () => {
    const { status, stdout, stderr } = compose(SECRETS);
    expect(status, stderr).toBe(0);
    const { services } = parse(stdout);
    expect(Object.keys(services).sort()).toEqual(['grafana', 'influxdb', 'redis', 'tankwatch']);
    for (const [name, { image, healthcheck, ports, volumes }] of Object.entries(services)) {
      expect(image ?? read('Dockerfile'), name).toMatch(/^(FROM )?[\w/]+:\d+\.\d+\.\d+/);
      expect(Boolean(healthcheck) || (!image && read('Dockerfile').includes('\nHEALTHCHECK')), name).toBe(true);
      expect(JSON.stringify(ports), name).toMatch(/^\[[^,]*127\.0\.0\.1/);
      const mounted = volumes.map((volume) => volume.source ?? volume.split(':')[0]);
      expect(
        mounted.filter((source) => source.startsWith('/') && !existsSync(source)),
        name,
      ).toEqual([]);
    }
    const usedBy = {
      grafana: 'dashboards/provisioning/datasources/tankwatch.yaml',
      tankwatch: 'deploy/site/site.example.yaml',
    };
    for (const [name, file] of Object.entries(usedBy))
      expect(Object.keys(services[name].environment)).toEqual(
        expect.arrayContaining(read(file).match(/(?<=\$\{?)[A-Z_]+/g)),
      );
    expect(services.redis.command.join(' ')).toContain('--appendonly yes --hz 100');
  });

  test('has no default for any secret', () => {
    const uses = read('docker-compose.yml').match(/\$\{\w*(PASSWORD|TOKEN).../g);
    expect(new Set(uses)).toEqual(new Set(SECRETS.map((name) => `\${${name}:?s`)));
    expect(compose(SECRETS.slice(1))).toMatchObject({ status: 1, stderr: expect.stringContaining('set it in .env') });
  });
});

test.skipIf(lacks('systemd')).each(readdirSync(`${ROOT}deploy/systemd`))(
  'systemd finds nothing wrong with %s',
  (unit) => {
    const { status, stderr } = spawnSync('systemd-analyze', ['verify', `${ROOT}deploy/systemd/${unit}`], {
      encoding: 'utf8',
    });
    expect([status, stderr.split('\n').filter((line) => line.includes('tankwatch'))]).toEqual([0, []]);
  },
);
