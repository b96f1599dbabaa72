import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { DRIVERS } from '../../collector/drivers/registry.ts';
import { LineFault } from '../../collector/line/faults.ts';
import { Registers } from '../../collector/line/registers.ts';
import { unitOf } from '../../collector/records/readings.ts';
import { openStateFile } from '../../collector/storage/state-file.ts';
import { configFrom } from '../support/files.js';

const SETTINGS = {
  modbus: {
    groups: [
      {
        function: 4,
        values: [
          { address: 0, type: 'float32', wordOrder: 'low-first', quantity: 'level' },
          { address: 9, quantity: 'value', scale: 0.1 },
        ],
      },
    ],
  },
  'struna-plus': { channels: [1, 2] },
  'uvp-02': { firmware: 'bars-351m-temp', volumeUnit: 'm3' },
};

/** Mostly small, so that types, pages and counts are often valid and the decoders are reached. */
const word = fc.oneof(
  fc.constant(0),
  fc.constantFrom(1, 2, 4, 0x0100, 0x0200, 0x0f00, 0x7fc0, 0x7f80, 0xffff),
  fc.nat(0xffff),
);

function deviceAnswering(words) {
  let next = 0;
  const read = async (_start, count) => {
    const data = Buffer.alloc(2 * count);
    for (let index = 0; index < count; index++) data.writeUInt16BE(words[next++ % words.length], 2 * index);
    return new Registers(data);
  };
  return {
    readInput: read,
    readHolding: read,
    readCoils: async (_start, count) => Array(count).fill(true),
    writeRegister: async () => {},
  };
}

async function readAll(instrument) {
  const measurements = [];
  for (const source of [instrument, ...(instrument.chores ?? [])]) {
    for (const read of source.reads()) {
      measurements.push(
        ...(await read.run().catch((error) => (error instanceof LineFault ? [] : Promise.reject(error)))),
      );
    }
  }
  return measurements;
}

describe.each(Object.entries(DRIVERS))('%s', (name, driver) => {
  const settings = () => {
    const devices = [{ id: 'd', driver: name, address: 1, ...SETTINGS[name] }];
    return configFrom({ buses: [{ id: 'b', serial: { path: 'p' }, devices }] }).buses[0].devices[0].settings;
  };

  test('offers each quantity once, from the common vocabulary', () => {
    const quantities = driver.quantities(settings());
    expect(new Set(quantities).size).toBe(quantities.length);
    expect(quantities.filter((quantity) => unitOf(quantity) === undefined)).toEqual([]);
  });

  test('has fences that differ in shape', () => {
    const { fences } = driver.dialect(settings());
    expect(new Set(fences.map(({ table, count }) => `${table} ${count}`)).size).toBe(Math.max(2, fences.length));
  });

  test('turns any register contents into well-formed measurements, or a fault', async () => {
    const chosen = settings();
    const offered = new Set(driver.quantities(chosen));
    let decoded = 0;
    const property = fc.asyncProperty(fc.array(word, { minLength: 1, maxLength: 200, size: 'max' }), async (words) => {
      const measurements = await readAll(
        driver.connect(chosen, {
          modbus: deviceAnswering(words),
          watched: [],
          identify() {},
          savedState: openStateFile(),
        }),
      );
      decoded += measurements.length;
      const isWellFormed = ({ quantity, value, quality, reason }) =>
        offered.has(quantity) &&
        (quality === 'bad' ? value === null : Number.isFinite(value)) &&
        (quality === 'good') === !reason;
      expect(measurements.filter((measurement) => !isWellFormed(measurement))).toEqual([]);
    });
    await fc.assert(property, { seed: 1, numRuns: 500 });
    expect(decoded).toBeGreaterThan(500);
  });
});
