/** No Docker engine is needed: the Dockerfile's own steps run in clean folders, with its paths moved under one root. */
import { execSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../support/files.js';
import { freePort, lacks, Program, until } from '../support/processes.js';
import { influxServer, redisServer } from '../support/site.js';
import { ROOT } from '../support/tankwatch.js';

const read = (file) => readFileSync(file, 'utf8');
const under = (root, text) => text.replace(/\/(opt|etc|var\/lib)\/tankwatch|\/usr\/local\/bin/g, (path) => root + path);

function buildContext() {
  const context = temporaryFolder();
  for (const path of read(`${ROOT}.dockerignore`).match(/(?<=^!).+/gm))
    cpSync(ROOT + path, join(context, path), { recursive: true });
  return context;
}

/** Returns the root of the last stage, and the settings that were not steps. */
function buildImage() {
  const [context, stages, settings] = [buildContext(), {}, {}];
  const env = { ...process.env, npm_config_prefer_offline: 'true' };
  let [root, folder] = [];
  for (const [, instruction, rest] of read(`${ROOT}Dockerfile`).matchAll(/^([A-Z]+) (.*)/gm)) {
    const words = rest.split(' ');
    if (instruction === 'FROM') {
      root = temporaryFolder();
      stages[words.at(-1)] = root;
      mkdirSync(join(root, 'usr/local/bin'), { recursive: true });
    } else if (instruction === 'WORKDIR') {
      folder = root + rest;
      mkdirSync(folder, { recursive: true });
    } else if (instruction === 'COPY') {
      const from = words[0].startsWith('--from=') ? stages[words.shift().slice('--from='.length)] : context;
      const target = join(folder, words.pop());
      for (const source of words.map((path) => join(from, path)))
        cpSync(source, statSync(source).isDirectory() ? target : join(target, basename(source)), { recursive: true });
    } else if (instruction === 'RUN') {
      // This machine has no user called node.
      execSync(under(root, rest.replace(' -o node -g node', '')), { cwd: folder, env, stdio: 'pipe' });
    } else settings[instruction] = rest;
  }
  return { root, settings };
}

const isImageNode = process.versions.node.split('.')[0] === /^FROM node:(\d+)/.exec(read(`${ROOT}Dockerfile`))[1];

test.runIf(isImageNode && !lacks('redis', 'influx'))(
  'the image builds, runs the demo behind a login, and never mixes it with a site',
  { timeout: 300_000 },
  async () => {
    const { root, settings } = buildImage();
    const [redis, influx, port] = [
      await redisServer(['--requirepass', 'redis-secret']),
      await influxServer(),
      await freePort(),
    ];
    const local = (text) =>
      under(root, text)
        // The month has a test of its own, and takes a minute beside the installs.
        .replace('tankwatch demo ', '$&--no-history ')
        .replace(/(0\.0\.0\.0|127\.0\.0\.1):8080/, `127.0.0.1:${port}`)
        .replace('@redis:6379', `@127.0.0.1:${redis.port}`)
        .replace(/^influx: .*/m, `influx: ${JSON.stringify(influx.config)}`);
    for (const file of ['entrypoint.sh', 'demo.yaml'].map((name) => `${root}/opt/tankwatch/${name}`))
      writeFileSync(file, local(read(file)));
    const launch = (instruction, more) => {
      const [command, ...args] = JSON.parse(local(instruction.slice(instruction.indexOf('['))));
      const PATH = `${root}/usr/local/bin:${dirname(process.execPath)}:${process.env.PATH}`;
      const program = new Program(command, args, {
        env: { PATH, REDIS_PASSWORD: 'redis-secret', TANKWATCH_PASSWORD: 'console secret', ...more },
      });
      onTestFinished(() => program.killGroup());
      return program;
    };
    const container = (bucket) => launch(settings.ENTRYPOINT, { INFLUX_BUCKET: bucket });
    const logIn = () =>
      fetch(`http://127.0.0.1:${port}/api/session`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ name: 'admin', password: 'console secret' }),
      });

    expect([settings.USER, await launch(settings.HEALTHCHECK).ended]).toEqual(['node', 1]);
    expect(await container('tankwatch').result()).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('the demo runs only with'),
    });
    const demo = container('demo');
    await until(async () => (await launch(settings.HEALTHCHECK).ended) === 0);
    const cookie = (await logIn()).headers.get('set-cookie').split(';')[0];
    await until(
      async () =>
        (await (await fetch(`http://127.0.0.1:${port}/healthz`, { headers: { cookie } })).json()).stores.redis.state ===
        'sound',
    );
    expect(await (await fetch(`http://127.0.0.1:${port}/console.js`)).text()).toContain('Unacknowledged');
    expect(await demo.signal('SIGTERM')).toBe(0);
    expect(read(`${root}/var/lib/tankwatch/demo/demo.yaml`)).not.toContain('redis-secret');

    mkdirSync(`${root}/etc/tankwatch`, { recursive: true });
    writeFileSync(`${root}/etc/tankwatch/site.yaml`, local(read(`${ROOT}deploy/site/site.example.yaml`)));
    expect(await container('demo').result()).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('set INFLUX_BUCKET=tankwatch'),
    });
    const site = container('tankwatch');
    await until(async () => site.stderr.includes('polling 1 device on 1 bus') && (await logIn()).ok);
  },
);
