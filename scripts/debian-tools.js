/**
 * The real servers that the tests and benchmarks run. Missing ones are downloaded and unpacked into `.tools`, not
 * installed: that needs no root, and starts no service.
 */
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { root, say } from './setup.js';

const FOLDER = join(root, '.tools');
const UNPACKED = join(FOLDER, 'root');
export const DEBIAN_PYTHON = '/usr/bin/python3';

const TOOLS = {
  redis: { probe: ['redis-server', '--version'], packages: ['redis-server'] },
  influx: { probe: ['influxd', 'version'], packages: ['influxdb'], expect: /InfluxDB v1\./ },
  socat: { probe: ['socat', '-V'], packages: ['socat'] },
  prlimit: { probe: ['prlimit', '--version'], packages: ['util-linux'] },
  victoria: { probe: ['victoria-metrics', '--version'], packages: ['victoria-metrics'] },
  openssl: { probe: ['openssl', 'version'], packages: ['openssl'] },
  chromium: { probe: ['chromium', '--version'], packages: ['chromium', 'fonts-liberation'] },
  poppler: { probe: ['pdftotext', '-v'], packages: ['poppler-utils'] },
  compose: { probe: ['docker-compose', 'version'], packages: ['docker-compose'] },
  systemd: { probe: ['systemd-analyze', '--version'], packages: ['systemd'] },
  // Only root may make network namespaces.
  netns: { probe: ['unshare', '--net', 'ip', 'link'], packages: ['iproute2', 'util-linux'] },
  // And only root may mount.
  tmpfs: { probe: ['unshare', '--mount', 'mount', '-t', 'tmpfs', 'tmpfs', tmpdir()], packages: ['mount'] },
  cc: { probe: ['cc', '-E', '-include', 'dlfcn.h', '-xc', '/dev/null'], packages: ['gcc', 'libc6-dev'] },
  mbpoll: { probe: ['mbpoll', '-V'], packages: ['mbpoll'] },
  // The broker has no option that succeeds without starting it.
  mosquitto: {
    probe: ['sh', '-c', 'mosquitto -h; command -v mosquitto_sub'],
    packages: ['mosquitto', 'mosquitto-clients'],
    expect: /mosquitto version/,
  },
  pymodbus: {
    probe: [DEBIAN_PYTHON, '-c', 'import pymodbus.server, serial_asyncio'],
    packages: ['python3-pymodbus', 'python3-serial', 'python3-serial-asyncio'],
  },
};

/** Makes the unpacked tools visible to every process started from this one. */
function useUnpackedTools() {
  const libraries = `lib/${process.arch === 'arm64' ? 'aarch64' : 'x86_64'}-linux-gnu`;
  const additions = {
    // Chromium's launcher in usr/bin works only once installed, so the program itself comes first.
    PATH: ['usr/lib/chromium', 'usr/bin', 'usr/sbin', 'bin', 'sbin'],
    LD_LIBRARY_PATH: [`usr/${libraries}`, libraries, `usr/${libraries}/pulseaudio`, `usr/${libraries}/systemd`],
    PYTHONPATH: ['usr/lib/python3/dist-packages'],
  };
  for (const [name, added] of Object.entries(additions)) {
    const folders = process.env[name]?.split(delimiter) ?? [];
    process.env[name] = [...new Set([...folders, ...added.map((folder) => join(UNPACKED, folder))])].join(delimiter);
  }
}

export function isAvailable(tool) {
  const { probe, expect = /^/ } = TOOLS[tool];
  const { status, stdout } = spawnSync(probe[0], probe.slice(1), { encoding: 'utf8' });
  return status === 0 && expect.test(stdout);
}

export function installCommand(tools) {
  return `sudo apt-get install ${tools.flatMap((tool) => TOOLS[tool].packages).join(' ')}`;
}

/** Returns the tools that are still missing. */
export function obtainTools() {
  useUnpackedTools();
  const missing = Object.keys(TOOLS).filter((tool) => !isAvailable(tool));
  if (missing.length === 0 || spawnSync('apt-get', ['--version']).status !== 0) return missing;
  say(`fetching Debian's packages for ${missing.join(', ')} into .tools; nothing is installed or started`);
  const apt = join(FOLDER, 'apt');
  for (const folder of ['lists/partial', 'archives/partial']) mkdirSync(join(apt, folder), { recursive: true });
  const settings = [
    `Dir::State::Lists=${apt}/lists`,
    `Dir::Cache=${apt}`,
    'Debug::NoLocking=1',
    'APT::Sandbox::User=root',
  ];
  const aptGet = (...args) =>
    spawnSync('apt-get', [...settings.flatMap((setting) => ['-o', setting]), '-qq', ...args], {
      stdio: ['ignore', 2, 2],
    });
  aptGet('update');
  // One at a time, so that a package this release lacks does not keep the others away.
  for (const tool of missing)
    aptGet('install', '--download-only', '--no-install-recommends', '-y', ...TOOLS[tool].packages);
  for (const file of readdirSync(join(apt, 'archives')).filter((name) => name.endsWith('.deb'))) {
    spawnSync('dpkg-deb', ['--extract', join(apt, 'archives', file), UNPACKED], { stdio: ['ignore', 2, 2] });
  }
  rmSync(apt, { recursive: true, force: true });
  return missing.filter((tool) => !isAvailable(tool));
}
