import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { decodeArchiveFile } from '../../collector/drivers/gamma-8ma/archive-format.ts';
import { decodeEventFile } from '../../collector/drivers/struna-plus/event-log.ts';
import { decodeArchive } from '../../collector/drivers/uvp-02/archive.ts';
import { GammaRing } from '../../simulator/instruments/gamma-archive.ts';
import { StrunaSimulator } from '../../simulator/instruments/struna-plus.ts';
import { bytes, range } from '../support/tanks.js';

const START = Date.UTC(2026, 0, 1);

function ringWith(counts, position = 0) {
  const ring = Object.assign(new GammaRing(), { position });
  for (const [number, count] of counts.entries())
    ring.append(
      START + 1000 * number,
      range(count).map((index) => [0, 0, 5 + (index % 16), number]),
    );
  return ring;
}

const numbersIn = ({ records }) => records.map(({ time }) => (time - START) / 1000);

describe('a GAMMA-8MA archive file', () => {
  test('table 16', () => {
    const file = Buffer.concat([bytes('FFFFFFFF 123000 040810 00 02 10 03 40400000 11 06 40C00000')], 1_500_000);
    const measurements = [
      { channel: 3, quantity: 'level_3', value: 3000, quality: 'uncertain' },
      { channel: 4, quantity: 'temperature_1', value: 6 },
    ];
    expect(decodeArchiveFile(file)).toMatchObject({
      records: [{ time: Date.UTC(2010, 7, 4, 12, 30), measurements }],
      damage: [],
    });
  });

  test('gives every record of any length, in order, wherever the ring wraps', () => {
    const property = fc.property(
      fc.array(fc.integer({ min: 1, max: 200 }), { minLength: 1, maxLength: 12 }),
      fc.nat(2000),
      (counts, before) => {
        const decoded = decodeArchiveFile(ringWith(counts, (1_500_000 - 2 * before) % 1_500_000).bytes);
        expect([decoded.records.map(({ measurements }) => measurements.length), decoded.damage]).toEqual([counts, []]);
      },
    );
    fc.assert(property, { seed: 6, numRuns: 40 });
  });

  test('that has lapped itself has no damage where the newest record meets the oldest', () => {
    const decoded = decodeArchiveFile(ringWith(Array(1500).fill(199)).bytes);
    expect([numbersIn(decoded), decoded.damage]).toEqual([range(1499).slice(-Math.floor(1_500_000 / 1206)), []]);
  });

  test('cut short gives its intact records, and names where it ends', () => {
    const decoded = decodeArchiveFile(ringWith([2, 2, 2]).bytes.subarray(0, 65));
    expect([numbersIn(decoded), decoded.damage.map(({ offset }) => offset)]).toEqual([
      [0, 1],
      [48, 65],
    ]);
  });

  test('with an impossible date, or a broken record, reports it and keeps the rest', () => {
    const { bytes: file } = ringWith([2, 2, 2, 2, 2]);
    file.set([0x30, 0x02], 24 + 7);
    file[72 + 13] = 0x63;
    const decoded = decodeArchiveFile(file);
    expect(numbersIn(decoded)).toEqual([0, 2, 4]);
    expect(decoded.damage).toEqual([
      { offset: 24, problem: 'impossible date 00 00 01 30 02 26' },
      { offset: 72, problem: '24 bytes hold no whole record' },
    ]);
  });
});

describe('a STRUNA+ event log file', () => {
  function logWith(count, first = 0) {
    const struna = Object.assign(new StrunaSimulator({}), { eventCounter: first });
    for (let number = 0; number < count; number++) struna.logEvent(START + 1000 * number, [129, 0, 0, 0, 0, 122, 0, 1]);
    return Buffer.concat(struna.log);
  }
  const secondsIn = (decoded) => numbersIn(decoded).map(Math.floor);

  test.each([
    [
      '80 02 0000 03 0000 30',
      '000000000000 05FA F6FF 0900',
      'channel 4: configuration written by BI1: product diesel, level offset -10 mm',
    ],
    [
      '80 01 0000 00 0000 30',
      '000000000000 0500 F6FF 0000',
      'channel 1: configuration written by the recorder: product AI-76, level offset 0 mm',
    ],
    [
      '80 03 0000 00 5601 30',
      '0000003F 000080BF',
      'channel 1: configuration written by BRI1: corrections of densitometers 1 to 4: 0.5, -1, 0, 0',
    ],
    [
      '80 02 0000 00 5801 30',
      '0100 0200 9600 8813 0000 2C01',
      'channel 1: configuration written by BI1: offsets: second stem 1 mm, water sensor 2 mm; level from 150 to 5000 mm; water level from 0 to 300 mm',
    ],
    [
      '80 02 0000 00 DF03 30',
      '50C30000 2C01',
      'channel 1: configuration written by BI1: calibration table of 300 rows, largest volume 50000 l',
    ],
    ['81 00 0000 3F 7A 24 92', '', 'channel 64: error 92h on pressure 3'],
    ['81 00 0000 01 7C 00 62', '00A00C46', 'channel 2: level 9000 at the upper threshold of pump 3'],
  ])('puts %s into words, as tables А.3.1 to А.3.4 say', (head, data, text) => {
    const record = Buffer.concat([bytes(`${head} 0000 3A 2D 17 1F 0B 7E ${data}`)], 32);
    expect(decodeEventFile(record)).toMatchObject({
      records: [{ text, time: Date.UTC(2026, 11, 31, 23, 45, 58) }],
      damage: [],
    });
  });

  test('is in order across the wrap of the file and of the counter', () => {
    fc.assert(
      fc.property(fc.integer({ min: 2048, max: 5000 }), fc.integer({ min: 61_000, max: 65_535 }), (count, first) => {
        expect(secondsIn(decodeEventFile(logWith(count, first)))).toEqual(
          range(2048).map((number) => count - 2049 + number),
        );
      }),
      { seed: 7, numRuns: 10 },
    );
  });

  test('cut short, with an impossible date or with foreign bytes, gives the rest and names each place', () => {
    const file = logWith(6).subarray(0, 170);
    file[32 + 14] = 12;
    file.write('PK\x03\x04', 96);
    const decoded = decodeEventFile(file);
    expect(secondsIn(decoded)).toEqual([0, 2, 4]);
    expect(decoded.damage).toEqual([
      { offset: 32, problem: 'impossible date 2026-13-1 0:0:1' },
      { offset: 96, problem: 'not an event record' },
      { offset: 160, problem: 'the file ends 10 bytes into a record' },
    ]);
  });
});

test('a UVP-02 archive record is as section 2.17 says', () => {
  const decoded = decodeArchive(
    bytes('2359 311226 00 459C4000 00  0001 010127 67 459C4000 00  0001 300227 00 459C4000 00  00'),
  );
  expect(decoded.records).toMatchObject([
    { time: Date.UTC(2026, 11, 31, 23, 59), measurements: [{ quantity: 'level', value: 5000, quality: 'good' }] },
    {
      time: Date.UTC(2027, 0, 1, 0, 1),
      measurements: [{ value: null, reason: 'error 103: the gauge does not answer' }],
    },
  ]);
  expect(decoded.damage.map(({ offset }) => offset)).toEqual([22, 33]);
});

test.each([
  ['GAMMA-8MA archive', decodeArchiveFile, ringWith([1, 3, 2, 1]).bytes.subarray(0, 90)],
  ['UVP-02 archive', decodeArchive, bytes('2359 311226 00 459C4000 00'.repeat(4))],
  ['STRUNA+ event log', decodeEventFile, Buffer.concat([bytes('80 02 0000 03 5701 30 0000 3A 2D 17 1F 0B 7E')], 32)],
])('no bytes crash the %s parser, or give a date that does not exist', (_, decode, sample) => {
  const mutated = fc
    .tuple(fc.array(fc.tuple(fc.nat(sample.length - 1), fc.nat(255)), { maxLength: 4 }), fc.nat(sample.length))
    .map(([changes, cut]) => {
      const copy = Buffer.from(sample);
      for (const [offset, byte] of changes) copy[offset] = byte;
      return copy.subarray(0, cut % 2 === 0 ? sample.length : cut);
    });
  const property = fc.property(fc.oneof(fc.uint8Array({ maxLength: 200 }).map(Buffer.from), mutated), (file) => {
    const { records, damage } = decode(file);
    expect(records.filter(({ time }) => !Number.isInteger(time))).toEqual([]);
    expect(damage.filter(({ offset }) => !(offset >= 0 && offset <= file.length))).toEqual([]);
    expect(records.length + damage.length > 0 || file.length === 0).toBe(true);
  });
  fc.assert(property, { seed: 8, numRuns: 2000 });
});
