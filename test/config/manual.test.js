import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { loadConfig, loadWorkerHost, readUnexpanded } from '../../collector/config/load.ts';
import { EXAMPLES, PAGES } from '../support/examples.js';
import { configFile } from '../support/files.js';
import { ROOT } from '../support/tankwatch.js';

const { buses, tanks } = parse(readFileSync(`${ROOT}examples/site.yaml`, 'utf8'));
const ANY_SECRET = new Proxy({}, { get: () => '123456:a-secret-that-is-long' });

test.each(EXAMPLES)('$name is valid', ({ text, isSite }) => {
  const file = configFile(text);
  if (text.startsWith('# worker.yaml')) return expect(loadWorkerHost(file, ANY_SECRET)).toHaveProperty('redis.url');
  // Sections are tried with the buses and tanks of the full example, and every site is given a user.
  const site = { ...(!isSite && { buses, tanks }), ...readUnexpanded(file), dataDir: 'data' };
  mkdirSync(join(dirname(file), 'data'));
  writeFileSync(join(dirname(file), 'data/users.json'), '');
  return expect(loadConfig(configFile(site, dirname(file)), ANY_SECRET).config.buses).not.toEqual([]);
});

const anchorsOf = (text) =>
  [...text.matchAll(/^#+ (.+)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} -]/gu, '')
      .replaceAll(' ', '-'),
  );

test.each(PAGES)('every link in %s leads somewhere', (page) => {
  const links = [...readFileSync(ROOT + page, 'utf8').matchAll(/\]\((?!http)([^)#]*)(?:#([^)]+))?\)/g)];
  const broken = links.filter(([, path, anchor]) => {
    const file = path ? join(ROOT, dirname(page), path) : ROOT + page;
    return !existsSync(file) || (anchor && !anchorsOf(readFileSync(file, 'utf8')).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
