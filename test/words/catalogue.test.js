import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { judgeStatus } from '../../collector/drivers/struna-plus/status.ts';
import { serialLink } from '../../collector/line/serial-link.ts';
import { worded } from '../../collector/words/phrase.ts';
import { GammaSimulator } from '../../simulator/instruments/gamma-8ma.ts';
import { PiuSimulator } from '../../simulator/instruments/piu.ts';
import { ShchSimulator } from '../../simulator/instruments/shch.ts';
import { UvpSimulator } from '../../simulator/instruments/uvp-02.ts';
import { gammaRig, kontaktRig, strunaRig } from '../support/instruments.js';
import { Rig } from '../support/rig.js';
import { radarConfig, tank } from '../support/tanks.js';

const FOLDER = new URL('../../collector/words/catalogue/', import.meta.url);
/** Names, the site file's keys, paths, and codes such as 0Bh. */
const NOT_PROSE = /EEPROM|NaN|hmax|levelUnit|\/[\w/-]+|\b[\dA-F]{2}h\b/g;

const upTo = (end) => Array.from({ length: end }, (_, index) => index);

function expectRussian(verdicts) {
  const marked = verdicts.filter(({ quality }) => quality !== 'good');
  expect(marked.length).toBeGreaterThan(0);
  for (const { reason, cause } of JSON.parse(JSON.stringify(marked))) {
    expect(worded(cause, 'en')).toBe(reason);
    expect(worded(cause, 'ru').replace(NOT_PROSE, '')).not.toMatch(/[a-z]{2}/i);
  }
}

async function pollEach(cases, rigFor) {
  const readings = [];
  for (const one of cases) readings.push(...(await rigFor(one).poll()));
  return readings;
}

const rigOf = (instrument, device) =>
  new Rig({ instruments: { 1: instrument }, devices: [{ id: 'd1', address: 1, ...device }] });

test('no code is in two catalogues, where one would hide the other', async () => {
  const modules = await Promise.all(readdirSync(FOLDER).map((name) => import(new URL(name, FOLDER).href)));
  const codes = modules.flatMap(Object.values).flatMap(Object.keys);
  expect(codes).toContain('no_reply');
  expect(codes.filter((code, index) => codes.indexOf(code) !== index)).toEqual([]);
});

test.each([
  ['GAMMA-8MA', gammaRig],
  ['STRUNA+', strunaRig],
  ['Kontakt-1', kontaktRig],
])('what the line to %s can do is said in Russian', async (_, rigFor) => {
  const exceptions = [...upTo(12).slice(1), 0x84, 0x91, 0x92, 0x93, 0x96, 0x9a, 0x9b, 0x9c];
  const readings = [];
  for (const mishap of [{ lost: true }, { flipBit: 30 }, ...exceptions.map((exception) => ({ exception }))]) {
    const { rig } = rigFor();
    await rig.poll();
    rig.line.mishap = () => mishap;
    await rig.poll();
    await rig.poll();
    readings.push(...rig.readings);
  }
  expectRussian(readings);
});

test("GAMMA-8MA's diagnoses are said in Russian", async () => {
  const overrides = upTo(0x15).flatMap((code) => [{ 2: code }, { 87: code }]);
  const rigFor = (one) =>
    rigOf(new GammaSimulator({ 1: { contents: tank(1000), overrides: one } }), { driver: 'gamma-8ma' });
  expectRussian(await pollEach(overrides, rigFor));
});

test("STRUNA+'s status bits are said in Russian", () => {
  const kinds = ['none', 'water', 'pressure', 'coolant', 'limit', 'thermometer', 'densitometer', 'gas'];
  expectRussian(kinds.flatMap((kind) => upTo(256).flatMap((status) => judgeStatus(status, kind) ?? [])));
});

test("UVP-02's errors are said in Russian", async () => {
  const errors = [{ gaugeError: 3 }, ...upTo(8).map((index) => ({ ownError: 101 + index }))];
  const firmware = 'bars-351m-temp';
  const rigFor = (one) =>
    rigOf(Object.assign(new UvpSimulator(firmware, tank(5000)), one), radarConfig(1, { firmware }));
  expectRussian(await pollEach(errors, rigFor));
});

test("the panel meters' faults are said in Russian", async () => {
  const piu = ([level, display]) => rigOf(Object.assign(new PiuSimulator(() => level), { display }), { driver: 'piu' });
  const levels = [-9000, 90_000, Number.NaN].map((level) => [level, 0]);
  expectRussian(await pollEach([...levels, [4500, 4]], piu));
  const shch = (one) => rigOf(Object.assign(new ShchSimulator(() => 1, 'kV'), one), { driver: 'shch' });
  expectRussian(await pollEach([{ status: 0x27 }, { scaleType: 1 }, { scaleType: 7 }], shch));
});

test('a missing port is said in Russian', async () => {
  const link = serialLink({ path: '/nowhere/ttyUSB0', baud: 9600, parity: 'none', stopBits: 1 });
  const { message, phrase } = await link({}).catch((error) => error);
  expectRussian([{ reason: message, cause: phrase }]);
});
