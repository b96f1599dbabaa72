import { describe, expect, test } from 'vitest';
import { ClockMonitor } from '../../collector/time/clock-monitor.ts';
import { gammaRig, HOUR, kontaktRig, strunaRig, tap } from '../support/instruments.js';
import { levels } from '../support/rig.js';
import { range, readingOf } from '../support/tanks.js';
import { VirtualClock } from '../support/virtual-clock.js';

const MINUTE = 60_000;
const archived = (rig) => rig.kept.filter(({ source }) => source === 'archive');

/** A record for each of the last 600 minutes by the device's clock, whose level says how many minutes ago that was. */
function fillArchive(device) {
  for (const age of range(600).reverse()) {
    const time = device.clock.shows - age * MINUTE;
    if (device.ring)
      device.ring.append(time, [
        [0, 0, 1, age / 1000],
        [0, 0, 2, 0.02],
      ]);
    else device.archive.push({ time, level: age });
  }
}

describe.each([
  ['GAMMA-8MA', gammaRig, 'g1'],
  ['UVP-02', kontaktRig, 'u1'],
])('%s', (_, makeRig, id) => {
  function afterOutage(gaps = []) {
    const site = {
      site: { timezone: 'Europe/Moscow' },
      alarms: [{ id: 'low', device: id, quantity: 'level', below: 900 }],
    };
    const coverage = [[id, { seenAt: Date.UTC(2026, 11, 20, 8) - 300.5 * MINUTE, gaps }]];
    const { rig, device } = makeRig({ site, coverage, config: { fillGaps: true } });
    device.clock.ahead -= 7 * MINUTE;
    if (device.ring) device.ring.position = 1_500_000 - 10_000;
    fillArchive(device);
    return { rig, device, startedAt: rig.clock.wall() };
  }

  test('fills an outage from the archive, allowing for its zone and slow clock, and raises no alarm', async () => {
    const { rig, startedAt } = afterOutage();
    await rig.run(5 * MINUTE);
    const filled = levels(archived(rig));
    expect(filled.map(({ value }) => value)).toEqual(range(300).reverse());
    expect(filled.filter(({ time, value }) => Math.abs(startedAt - value * MINUTE - time) > 1000)).toEqual([]);
    expect([rig.story, rig.backgroundJobs.coverage[0][1].gaps]).toEqual([[], []]);
    expect(levels(rig.readings).filter(({ quality }) => quality !== 'good')).toEqual([]);
  });

  test('a fill that is done again after a crash gives the same times, whatever the clock shows by then', async () => {
    const first = afterOutage();
    let saved;
    first.rig.kept.push = (...samples) => {
      saved ??= structuredClone(first.rig.backgroundJobs.coverage[0][1].gaps);
      return Array.prototype.push.apply(first.rig.kept, samples);
    };
    await first.rig.run(5 * MINUTE);
    const second = afterOutage(saved);
    second.rig.backgroundJobs.coverage[0][1].seenAt = second.startedAt;
    second.device.clock.ahead += 2000;
    await second.rig.run(5 * MINUTE);
    expect(archived(second.rig)).toEqual(archived(first.rig));
  });

  test('a silent spell is a gap, and a step of the system clock is not', async () => {
    const { rig, device } = makeRig({ coverage: [], config: { fillGaps: true } });
    fillArchive(device);
    await rig.run(MINUTE / 2);
    rig.clock.wallOffset += 76_000;
    await rig.run(MINUTE);
    expect(rig.log.lines.join()).not.toContain('gap');
    rig.line.silent.add(rig.bus.devices[0].config.address);
    await rig.run(3 * MINUTE);
    const time = Math.floor(device.clock.shows / MINUTE) * MINUTE;
    if (device.ring) device.ring.append(time, [[0, 0, 1, 4.321]]);
    else device.archive.push({ time, level: 4321 });
    rig.line.silent.clear();
    await rig.run(5 * MINUTE);
    expect(archived(rig)).toMatchObject([
      { value: 4321, time: expect.toSatisfy((stored) => Math.abs(stored - time + 3 * HOUR) <= 1000) },
    ]);
  });

  test.each([
    ['in 1970', -Date.UTC(2026, 11, 20, 8)],
    ['five years ahead', 5 * 365 * 24 * HOUR],
  ])(
    'an outage that ends with the clock %s is filled once that is put right, at the right times',
    async (_, wrongBy) => {
      const clock = new VirtualClock();
      const startedAt = clock.wall();
      const coverage = [[id, { seenAt: startedAt - 5.5 * MINUTE, gaps: [] }]];
      const { rig, device } = makeRig({
        clock,
        clockMonitor: new ClockMonitor(clock),
        coverage,
        config: { fillGaps: true },
      });
      fillArchive(device);
      // The device's clock is kept right, though the simulator takes it from the system's.
      const setBy = (step) => {
        clock.wallOffset += step;
        device.clock.ahead -= step;
      };
      setBy(wrongBy);
      await rig.run(MINUTE / 2);
      expect([archived(rig), rig.backgroundJobs.coverage[0][1].seenAt]).toEqual([[], startedAt - 5.5 * MINUTE]);
      setBy(-wrongBy);
      await rig.run(MINUTE);
      const filled = levels(archived(rig));
      expect(filled.map(({ value }) => value)).toEqual([5, 4, 3, 2, 1]);
      expect(filled.filter(({ time, value }) => Math.abs(startedAt - value * MINUTE - time) > 1000)).toEqual([]);
    },
  );
});

describe('the page of a GAMMA-8MA', () => {
  test('is never written unless that is switched on by name', async () => {
    const { rig } = gammaRig({ coverage: [['g1', { seenAt: 0, gaps: [] }]] });
    const requests = tap(rig);
    await rig.run(5 * MINUTE);
    await expect(rig.command('archive', { device: 'g1' })).rejects.toThrow('--write');
    expect(requests.filter((request) => request.startsWith('1110'))).toEqual([]);
  });

  test('is 0 at every live read while the whole ring is read, across all twelve pages', async () => {
    const { rig, device } = gammaRig({
      bus: { tcp: { host: '127.0.0.1', framing: 'modbus-tcp' } },
      line: { baud: undefined },
    });
    for (const number of range(1400))
      device.ring.append(
        Date.UTC(2026, 0, 1) + 1000 * number,
        range(199).map(() => [0, 0, 1, number]),
      );
    await rig.run(1000);
    const shares = [];
    const { records, damage } = await rig.command(
      'archive',
      { device: 'g1', write: true },
      { progress: (done, total) => shares.push(done / total) },
    );
    expect([records.map(({ measurements }) => measurements[0].value / 1000), damage]).toEqual([
      range(1400).slice(-1243),
      [],
    ]);
    expect([device.page, shares.length > 12, shares.at(-1)]).toEqual([0, true, 1]);
    expect(new Set(levels(rig.readings).map(({ value }) => value))).toEqual(new Set([1000]));
  });

  test('is restored when the read fails, is cancelled, or loses the line, at whichever request', async () => {
    for (let at = 1; at < 40; at++) {
      for (const trouble of ['exception', 'cancel', 'silence']) {
        const { rig, device } = gammaRig();
        fillArchive(device);
        const cancel = new AbortController();
        let count = 0;
        rig.line.mishap = () => {
          if (++count !== at) return undefined;
          if (trouble === 'cancel') cancel.abort();
          if (trouble === 'silence') rig.line.silent.add(17);
          return trouble === 'exception' ? { exception: 4 } : undefined;
        };
        await rig.command('archive', { device: 'g1', write: true }, { signal: cancel.signal }).catch(() => {});
        if (trouble === 'cancel') expect(device.page).toBe(0);
        rig.line.silent.clear();
        rig.line.mishap = () => undefined;
        await rig.clock.advance(3000);
        expect([readingOf(await rig.poll(), 'level').value, device.page]).toEqual([1000, 0]);
      }
    }
  });

  test("is left alone when it is another master's doing", async () => {
    const { rig, device } = gammaRig({ coverage: [], config: { fillGaps: true } });
    device.page = 2;
    await rig.run(MINUTE);
    expect([device.page, rig.story]).toEqual([2, ['device/g1 active']]);
  });
});

describe('the STRUNA+ event log', () => {
  function logRig(first) {
    const { rig, device } = strunaRig({
      coverage: [],
      config: { eventLogEvery: '10s' },
      line: { baud: undefined, turnaround: 0 },
    });
    device.eventCounter = first;
    let logged = 0;
    const add = (count) =>
      range(count).map(() =>
        device.logEvent(
          Date.UTC(2026, 0, 1, 3),
          [129, 0, 0, 0, 0, 124, 0, 0x20],
          [...Buffer.from(Float32Array.of(++logged).buffer)],
        ),
      );
    const stored = () => [
      ...new Map(rig.kept.map(({ id, text }) => [id, Number(/level (\d+)/.exec(text)[1])])).values(),
    ];
    return { rig, device, add, stored };
  }

  test('is read once, then only for what is new, across the wrap of the file and of the counter', async () => {
    const { rig, add, stored } = logRig(65_536 - 2048 - 3);
    add(2048);
    await rig.run(MINUTE);
    const requests = tap(rig);
    for (const count of [2, 0, 5]) {
      add(count);
      await rig.run(11_000);
    }
    expect([stored(), rig.kept.length]).toEqual([range(2055), 2055]);
    expect(requests.filter((request) => request.startsWith('5014')).length).toBeLessThan(20);
    expect(Math.floor(rig.kept[0].time / 1000)).toBe(Date.UTC(2026, 0, 1) / 1000);
  });

  test('is read again from the start when it has been lapped', async () => {
    const { rig, add, stored } = logRig(0);
    add(3);
    await rig.run(11_000);
    add(2100);
    await rig.run(MINUTE);
    expect(stored()).toEqual([1, 2, 3, ...range(2103).slice(-2048)]);
  });
});
