import { readFileSync } from 'node:fs';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { siteJsonSchema } from '../../collector/config/json-schema.ts';
import { EXAMPLES } from '../support/examples.js';
import { ROOT } from '../support/tankwatch.js';

const committed = JSON.parse(readFileSync(`${ROOT}site.schema.json`, 'utf8'));
const validate = new Ajv({ allowUnionTypes: true, strictTypes: false }).compile(committed);
const fits = (text) => validate(parse(text.replace(/(?<!["\w:])\$\{\w+\}(?!["@])/g, '"$&"')));

test('the committed schema is up to date; `npm run generate` makes it so', () => {
  expect(committed).toEqual(siteJsonSchema());
});

test.each(EXAMPLES.filter(({ isSite }) => isSite))('an editor accepts $name', ({ text }) => {
  expect(fits(text), JSON.stringify(validate.errors)).toBe(true);
});

const SITE = `buses:
  - { id: 1, serial: { path: COM3, stopBits: 2 }, timeout: 500ms, trace: true,
      devices: [{ id: u1, driver: uvp-02, address: 0x11, firmware: bars-341 }] }
tanks: [{ id: T1, source: u1, table: t1.csv, limits: { HH: 9500 } }]
recipients: [{ id: ops, webhook: { url: "http://127.0.0.1/" }, hours: 08:00-20:00 }]`;

test.each([
  ['500ms', '500'],
  ['stopBits: 2', 'stopBits: 3'],
  ['uvp-02', 'uvp'],
  ['firmware: bars-341', 'channels: [1]'],
  ['0x11', '300'],
  ['HH', 'HHH'],
  ['9500', 'high'],
  [', source: u1', ''],
])('an editor marks %j turned into %j', (right, wrong) => {
  expect([fits(SITE), fits(SITE.replace(right, wrong))]).toEqual([true, false]);
});
