import { execFileSync } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { KontaktDevice } from '../../collector/line/kontakt-device.ts';
import { ninthBitWriter, parityControl } from '../../collector/line/ninth-bit.ts';
import { KontaktUvpSimulator } from '../../simulator/instruments/uvp-02-kontakt.ts';
import { SimulatedLine } from '../../simulator/line.ts';
import { serveOnPty } from '../../simulator/ports.ts';
import { configFile, configFrom, temporaryFolder } from '../support/files.js';
import { kontaktRig, tap } from '../support/instruments.js';
import { lacks } from '../support/processes.js';
import { levels } from '../support/rig.js';
import { bytes, radarConfig, readingOf, tank, valuesOf } from '../support/tanks.js';
import { jsonLines, tankwatch } from '../support/tankwatch.js';

test("builds the manual's example frame", async () => {
  const sent = [];
  const exchange = async (request) => sent.push([...request]) && bytes('FF A4 02 00 0000');
  await new KontaktDevice({ exchange }, 255).ask(164, [188, 0, 2]);
  expect(sent).toEqual([[255, 164, 4, 188, 0, 2, 36, 216]]);
});

test.each([
  [40, 7],
  [41, 0x1207],
  [undefined, 7],
])('reads the same values whether "read all" has size %s', async (readAllSize, gaugeError) => {
  const { rig, device } = kontaktRig();
  Object.assign(device, { readAllSize, gaugeError, relays: [0, 1, 0, 255] });
  const readings = await rig.poll();
  const relays = { relay_1: 0, relay_2: 1, relay_3: 0, relay_4: 1 };
  expect(valuesOf(readings)).toEqual({
    level: 5000,
    ullage: 7000,
    volume: 500,
    ...relays,
    error_code: 0,
    gauge_error_code: gaugeError,
  });
  expect(readingOf(readings, 'level').quality).toBe('uncertain');
  device.ownError = 103;
  expect(readingOf(await rig.poll(), 'level').reason).toBe('error 103: the gauge does not answer');
});

test('asks for all values with no data byte, and names an error reply', async () => {
  const { rig } = kontaktRig();
  await rig.poll();
  const requests = tap(rig);
  await rig.poll();
  expect(requests).toEqual(['010201']);
  rig.line.mishap = () => ({ exception: 4 });
  expect(readingOf(await rig.poll(), 'level').reason).toBe('device failure (exception 04h)');
});

test('a late reply to one value is never taken for the next', async () => {
  const { rig, device } = kontaktRig();
  device.readAllSize = undefined;
  let count = 0;
  rig.line.mishap = () =>
    ++count % 7 === 0 ? { lateBy: 800 + count } : { echo: true, repeatAfter: count % 5 === 0 ? 20 : undefined };
  const readings = await rig.run(300_000);
  const truth = { level: 5000, ullage: 7000, volume: 500 };
  expect(readings.filter(({ quantity, value }) => value !== null && value !== (truth[quantity] ?? 0))).toEqual([]);
  expect(levels(readings).filter(({ value }) => value).length).toBeGreaterThan(0);
});

test.each([
  [{ tcp: { host: '127.0.0.1' } }, [], 'needs a serial port'],
  [{ serial: { path: 'p' } }, [radarConfig(2)], 'needs a bus of its own'],
])('is refused on %j, pointing to Modbus', (link, others, why) => {
  const devices = [{ id: 'k', driver: 'uvp-02', protocol: 'kontakt-1', address: 0 }, ...others];
  expect(() => configFrom({ buses: [{ id: 'b', ...link, devices }] })).toThrow(new RegExp(`${why}.*protocol: modbus`));
});

describe('the ninth bit', () => {
  const frame = bytes('07 A5 04 00 03 02 FF 81');

  /** A UART with some of the parities, which works out the bit that it would send with each byte. */
  function ninthBitsOn(supported) {
    let parity;
    const bits = [];
    const ones = (byte) => [...byte.toString(2)].filter((digit) => digit === '1').length;
    const bitFor = (byte) => ({ mark: 1, space: 0, even: ones(byte) % 2, odd: 1 - (ones(byte) % 2) })[parity];
    const set = (wanted) => {
      if (supported.includes(wanted)) parity = wanted;
      return parity === wanted;
    };
    ninthBitWriter({ set }, (part) => bits.push(...[...part].map(bitFor)))(frame);
    return bits.join('');
  }

  test.each([[['mark', 'space', 'even', 'odd']], [['even', 'odd']]])(
    'is 1 on the address alone, on a port with %j',
    (supported) => {
      expect(ninthBitsOn(supported)).toBe('10000000');
    },
  );

  test('cannot be had on a port without parity, or without a descriptor, and the message points to Modbus', async () => {
    expect(() => ninthBitsOn([])).toThrow('protocol: modbus');
    await expect(parityControl('COM3', undefined)).rejects.toThrow('protocol: modbus');
  });

  describe.skipIf(lacks('socat'))('on a pseudo-terminal', () => {
    async function plugIn() {
      const line = new SimulatedLine(
        { 1: new KontaktUvpSimulator(tank(5000)) },
        { framing: 'kontakt-1', baud: 9600, turnaround: 30 },
      );
      const port = await serveOnPty(line, join(temporaryFolder(), 'tty'));
      onTestFinished(port.close);
      return port.path;
    }

    test('is switched in the kernel between the address and the rest', async () => {
      const path = await plugIn();
      const fd = openSync(path, 'r+');
      onTestFinished(() => closeSync(fd));
      const seen = [];
      const flags = () =>
        execFileSync('stty', ['-F', path, '-a'], { encoding: 'utf8' })
          .match(/-?(parodd|cmspar)/g)
          .join(' ');
      ninthBitWriter(await parityControl(path, fd), (part) => seen.push([part.length, flags()]))(frame);
      expect(seen).toEqual([
        [1, 'parodd cmspar'],
        [7, '-parodd cmspar'],
      ]);
    });

    test('carries the built command', async () => {
      const devices = [{ id: 'u1', driver: 'uvp-02', protocol: 'kontakt-1', address: 1 }];
      const file = configFile({ buses: [{ id: 'b', serial: { path: await plugIn() }, timeout: '5s', devices }] });
      expect(valuesOf(jsonLines((await tankwatch('read', '--config', file, '--json')).stdout)).level).toBe(5000);
    });
  });
});
