import { describe, expect, test } from 'vitest';
import { tableFromCsv, tableToCsv } from '../../collector/commissioning/table-csv.ts';
import { highWordFirst } from '../../simulator/instruments/instrument.ts';
import { put } from '../support/gamma.js';
import { gammaRig, kontaktRig, tap } from '../support/instruments.js';
import { once } from '../support/rig.js';
import { range, readingOf, valuesOf } from '../support/tanks.js';

const gammaTable = (count) => ({
  columns: ['level_mm', 'volume_m3'],
  rows: range(count).map((row) => [10 * row, Number((row * 0.123).toFixed(3))]),
});
/** The start of table 1 in the UVP-02 manual. */
const UVP_TABLE = {
  columns: ['level', 'volume'],
  rows: [
    [0, 0],
    [3.2258, 0.9262],
    [6.4516, 2.6668],
    [9.6774, 4.9519],
  ],
};

test('GAMMA-8MA keeps its levels in centimetres, at the addresses of table 24, and ends where they stop rising', async () => {
  const { rig, device } = gammaRig();
  device.settings[0x8000].splice(0, 8, ...[0, 1.5, 300, 7].flatMap(highWordFirst));
  device.settings[0x9800].splice(0, 8, ...[0.25, 2, 400, 9].flatMap(highWordFirst));
  expect(tableToCsv(await rig.command('table', { device: 'g1', channel: 3 }))).toBe(
    'level_mm,volume_m3\n0,0.25\n15,2\n3000,400\n',
  );
  expect((await rig.command('table', { device: 'g1', channel: 1 })).rows).toEqual([]);
});

test.each([
  ['g1', gammaRig, [gammaTable(3000), gammaTable(61), gammaTable(2)]],
  ['u1', kontaktRig, [UVP_TABLE]],
])(
  '%s: a table is written only when told to, and reads back the same, even over a longer one',
  async (device, makeRig, tables) => {
    const { rig } = makeRig();
    for (const table of tables) {
      const request = { device, channel: 1, table };
      const before = await rig.command('table', request);
      expect((await rig.command('setTable', { ...request, write: false })).details.length).toBeGreaterThan(0);
      expect(await rig.command('table', request)).toEqual(before);
      await rig.command('setTable', { ...request, write: true });
      expect(await rig.command('table', request)).toEqual(table);
    }
  },
);

test.each([
  ['g1', gammaRig, gammaTable(100), (request) => request[1] === 16 && request.readUInt16BE(2) === 0x3800 + 122],
  ['u1', kontaktRig, UVP_TABLE, (request) => request[1] === 164 && request[3] === 2],
])('%s: a table that is refused halfway is put back', async (device, makeRig, table, isLastPart) => {
  const { rig } = makeRig();
  const request = { device, channel: 1, write: true };
  const old = { ...table, rows: table.rows.slice(0, 3).map(([level, volume]) => [level + 1, volume]) };
  await rig.command('setTable', { ...request, table: old });
  rig.line.mishap = once({ exception: 3 }, isLastPart);
  await expect(rig.command('setTable', { ...request, table })).rejects.toThrow('the device is as it was');
  expect(await rig.command('table', request)).toEqual(old);
});

test.each([
  [{ ...UVP_TABLE, columns: ['level_mm', 'volume_m3'] }, 'heading must be level,volume'],
  [{ ...UVP_TABLE, rows: gammaTable(33).rows }, 'takes 2 to 32 rows'],
])('a table that does not suit the device is refused before any request', async (table, message) => {
  const { rig } = kontaktRig();
  const requests = tap(rig);
  await expect(rig.command('setTable', { device: 'u1', channel: 1, table, write: true })).rejects.toThrow(message);
  expect(requests).toEqual([]);
});

test.each([
  'level_mm,volume_m3\n0,0.5\n1000,1234.5\n',
  '\uFEFFLevel_mm;Volume_m3\r\n0;0,5\r\n1 000;1\u00a0234,5\r\n;\r\n',
  '"level_mm"\t"volume_m3"\n\n0\t.5\n1000\t1234.5',
])('reads the CSV %j', (text) => {
  expect(tableFromCsv('t.csv', Buffer.from(text))).toEqual({
    columns: ['level_mm', 'volume_m3'],
    rows: [
      [0, 0.5],
      [1000, 1234.5],
    ],
  });
});

test.each([
  ['0,1\n0,2', 't.csv:3: the level must rise'],
  ['0,2\n1,1', 't.csv:3: the volume must not fall'],
  ['0,1,5', 't.csv:2: expected two columns'],
  ['0,1x', 't.csv:2: "1x" is not a number'],
])('refuses %j with its row', (rows, message) => {
  expect(() => tableFromCsv('t.csv', Buffer.from(`level,volume\n${rows}`))).toThrow(message);
});

test('a comma that could mark thousands is not taken for a decimal one', () => {
  expect(() => tableFromCsv('t.csv', Buffer.from('level\tvolume\n0\t0\n1,000\t5\n2,000\t10\n'))).toThrow(
    't.csv:3: "1,000" could be 1 or 1000',
  );
});

test('rows that the device could not tell apart are refused', async () => {
  const table = {
    ...gammaTable(2),
    rows: [
      [0, 0],
      [1000.00001, 1],
      [1000.00002, 2],
    ],
  };
  for (const [device, { rig }, columns] of [
    ['g1', gammaRig(), table.columns],
    ['u1', kontaktRig(), UVP_TABLE.columns],
  ])
    await expect(rig.command('setTable', { device, channel: 1, table: { ...table, columns } })).rejects.toThrow(
      'row 3',
    );
});

test('a UVP-02 table whose columns differ in length can be replaced', async () => {
  const { rig, device } = kontaktRig();
  device.columns[1] = device.columns[1].slice(4);
  await rig.command('setTable', { device: 'u1', channel: 1, table: UVP_TABLE, write: true });
  expect(await rig.command('table', { device: 'u1', channel: 1 })).toEqual(UVP_TABLE);
});

describe('a GAMMA-8MA table that is being replaced', () => {
  /** Both tables give 200 m³ at 1000 mm; the new levels with the old volumes give 800. */
  const request = {
    device: 'g1',
    channel: 1,
    write: true,
    table: {
      columns: ['level_mm', 'volume_m3'],
      rows: [
        [0, 0],
        [1000, 200],
      ],
    },
  };
  const isVolumeWrite = (frame) => frame[1] === 16 && frame.readUInt16BE(2) === 0x3800;
  const volumes = (readings) => readings.filter(({ quantity }) => quantity === 'volume').map(({ value }) => value);

  function site() {
    const { rig, device } = gammaRig({ config: { every: '500ms', channels: [1] } });
    device.usesTables = true;
    put(device, 0x2000, 0, 0, 400);
    put(device, 0x3800, 0, 0, 800);
    return { rig, device };
  }

  test('gives bad volumes and masses meanwhile, and good levels', async () => {
    const { rig } = site();
    await rig.run(1000);
    await rig.command('setTable', request);
    expect(volumes(await rig.run(1000))).toContain(200);
    expect(new Set(volumes(rig.readings))).toEqual(new Set([200, null]));
    const others = rig.readings.filter(({ quality }) => quality !== 'good').map(({ quantity }) => quantity);
    expect(new Set(others)).toEqual(new Set(['volume', 'mass']));
  });

  test('and after a crash between its halves, until it is written whole', async () => {
    const { rig, device } = site();
    let atCrash;
    rig.line.mishap = (frame) => {
      if (isVolumeWrite(frame)) atCrash ??= structuredClone(saved);
      if (atCrash) rig.line.silent.add(17);
    };
    const { savedState } = rig.bus.devices[0];
    const [saved, save] = [{}, savedState.set.bind(savedState)];
    savedState.set = (key, value) => save(key, value).then(() => Object.assign(saved, { [key]: value }));
    await expect(rig.command('setTable', request)).rejects.toThrow('check it');

    const next = gammaRig({ instrument: device, clock: rig.clock }).rig;
    for (const [key, value] of Object.entries(atCrash)) await next.bus.devices[0].savedState.set(key, value);
    expect(readingOf(await next.poll(), 'volume')).toMatchObject({
      value: null,
      reason: expect.stringContaining('unfinished'),
    });
    next.line.mishap = once({ exception: 3 }, isVolumeWrite);
    await expect(next.command('setTable', request)).rejects.toThrow('the device is as it was');
    expect(volumes(await next.poll())).toEqual([null]);
    await next.command('setTable', request);
    expect(volumes(await next.poll())).toEqual([200]);
  });

  test('is put back byte for byte, though its levels do not rise', async () => {
    const { rig, device } = site();
    put(device, 0x2000, 0, 0, 0, 150, 200, 300);
    const before = structuredClone(device.settings[0x2000].slice(0, 12));
    rig.line.mishap = once({ exception: 3 }, isVolumeWrite);
    await expect(rig.command('setTable', request)).rejects.toThrow('the device is as it was');
    expect(device.readHolding(0x2000, 12)).toEqual(before);
    expect(readingOf(await rig.poll(), 'volume').quality).toBe('good');
  });
});

test("a UVP-02's volume is bad while its table is unfinished", async () => {
  const { rig } = kontaktRig();
  const table = {
    columns: (await rig.command('table', { device: 'u1', channel: 1 })).columns,
    rows: [
      [0, 0],
      [9000, 900],
    ],
  };
  let writes = 0;
  rig.line.mishap = (frame) => {
    if (frame[1] === 164 && ++writes === 2) rig.line.silent.add(1);
  };
  await expect(rig.command('setTable', { device: 'u1', channel: 1, table, write: true })).rejects.toThrow('check it');
  rig.line.silent.clear();
  expect(valuesOf(await rig.poll())).toMatchObject({ level: 5000, volume: null });
  await rig.command('setTable', { device: 'u1', channel: 1, table, write: true });
  expect(readingOf(await rig.poll(), 'volume').quality).toBe('good');
});
