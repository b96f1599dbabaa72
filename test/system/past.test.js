import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { historySheet } from '../../collector/export/history-sheets.ts';
import { HistoryReader } from '../../collector/storage/history/reader.ts';
import { Zone } from '../../collector/time/zone.ts';
import { BOX } from '../support/depot.js';
import { HOUR } from '../support/history.js';
import { asJsonLines, levels, START } from '../support/past.js';
import { lacks } from '../support/processes.js';
import { influxServer, oneTankSite } from '../support/site.js';
import { tankwatch } from '../support/tankwatch.js';

test.skipIf(lacks('influx'))('the past is replayed, imported and recalculated beside a running collector', async () => {
  const influx = await influxServer();
  const site = await oneTankSite({ influx: influx.config, tanks: [{ id: 'T1', source: 'u1/1', geometry: BOX }] });
  site.config.buses[0].devices[0].every = '1s';
  const collector = site.run();
  const command = (name, ...args) => tankwatch(name, '--config', site.file, ...args);

  // Yesterday 450 m³ came in, which took the level over its limit.
  const [file, shift] = [join(site.folder, 'old.jsonl'), Date.now() - 24 * HOUR - START];
  const readings = levels(
    [
      [0, 5000],
      [30, 5000],
      [75, 9500],
      [100, 9500],
    ],
    { device: 'u1' },
  );
  writeFileSync(file, `${asJsonLines(readings.map((one) => ({ ...one, time: one.time + shift })))}{"time":\n`);
  const replayed = await command('replay', file);
  expect(replayed.stdout).toMatch(/^T1 +2 +1 +450\.000 .*^T1 +t1-high +1 +0:29:00 .* active$/ms);
  await collector.collecting();
  expect(await command('import', file)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('Stored 200 new readings'),
    stderr: expect.stringMatching(/old\.jsonl:201: it is not a whole JSON object.*Storing: 100 %/s),
  });

  // What a dashboard would have of it: a movement that began a little earlier, and a figure that has since gone.
  const stale = `movement,tank=T1,kind=receipt volume=450 ${START + shift + 1_799_000}\ntank,tank=T1,quantity=mass value=1 ${START + shift}`;
  await fetch(`${influx.url}/write?db=tankwatch&precision=ms`, { method: 'POST', body: stale });
  site.config.tanks[0].geometry = { ...BOX, width: 5000 };
  site.save();
  const recalculated = await command(
    'recalculate',
    '--tank',
    'T1',
    '--from',
    '30h',
    '--to',
    '1h',
    '--write',
    '--who',
    'Ann',
  );
  expect(recalculated).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^volume +200 +200 .* 950 +475 +m3$/m),
  });
  await collector.signal('SIGTERM');

  const history = new HistoryReader(join(site.folder, 'data/history.db'));
  const rows = (what) => [...historySheet(history, { what }, new Zone('UTC')).pages].flat();
  const [movements, events] = [
    [{ volume: expect.closeTo(225, 3) }],
    [{ device: 'T1', kind: 'recalculated', who: expect.stringContaining('Ann') }],
  ];
  expect([rows('movements'), rows('events'), site.hook.statesOf('t1-high')]).toMatchObject([movements, events, []]);
  history.close();
  expect(await influx.query('SELECT * FROM movement')).toMatchObject(movements);
  expect(await influx.query('SELECT * FROM device_event')).toMatchObject(events);
  expect(
    await influx.query(
      'SELECT max(value) FROM tank WHERE quantity =~ /^(mass|volume)$/ AND time < now() - 1h GROUP BY quantity',
    ),
  ).toMatchObject([{ quantity: 'volume', max: 475 }]);
});
