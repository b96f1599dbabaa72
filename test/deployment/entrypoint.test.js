import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { configFile } from '../support/files.js';
import { Program, until } from '../support/processes.js';
import { oneTankSite } from '../support/site.js';
import { ROOT } from '../support/tankwatch.js';

test("the image's entry point runs the saved site when its file is broken or gone", async () => {
  const site = await oneTankSite();
  const [etc, bin] = ['etc/tankwatch', 'bin'].map((folder) => join(site.folder, folder));
  for (const folder of [etc, bin]) mkdirSync(folder, { recursive: true });
  const script = readFileSync(`${ROOT}deploy/entrypoint.sh`, 'utf8').replace(
    /\/(etc|var\/lib)\/tankwatch/g,
    (path) => site.folder + path,
  );
  writeFileSync(join(bin, 'tankwatch'), `#!/bin/sh\nexec '${process.execPath}' '${ROOT}dist/cli/main.js' "$@"\n`, {
    mode: 0o755,
  });
  async function logOfARun() {
    const env = {
      PATH: `${bin}:${process.env.PATH}`,
      INFLUX_BUCKET: 'tankwatch',
      TANKWATCH_PASSWORD: 'console secret',
    };
    const container = new Program('sh', ['-c', script], { env });
    onTestFinished(() => container.killGroup());
    await until(() => container.stderr.includes('polling 1 device') || container.child.exitCode !== null);
    await container.signal('SIGTERM');
    return container.stderr;
  }

  const file = configFile({ ...site.config, dataDir: join(site.folder, 'var/lib/tankwatch/site') }, etc);
  expect(await logOfARun()).toContain('polling 1 device');
  writeFileSync(file, '\t[');
  expect(await logOfARun()).toMatch(/running the last site file that worked.*polling 1 device/s);
  rmSync(file);
  expect(await logOfARun()).toMatch(/running the last site file that worked.*polling 1 device/s);
});
