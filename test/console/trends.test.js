import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { trendOf } from '../../collector/reports/trend.ts';
import { MOST_MARKS, marksOf } from '../../collector/reports/trend-marks.ts';
import { Zone } from '../../collector/time/zone.ts';
import { inEnglish, phrase } from '../../collector/words/phrase.ts';
import { readQuery } from '../../console/api/inputs.ts';
import { describeApi } from '../../console/api/openapi.ts';
import { allRoutes } from '../../console/routes.ts';
import { StrunaSimulator } from '../../simulator/instruments/struna-plus.ts';
import { SimulatedLine } from '../../simulator/line.ts';
import { barriersOn, LAPTOP, launchBrowser, openPage, PHONE } from '../support/browser.js';
import { BOX, START } from '../support/depot.js';
import { History, HOUR, MINUTE, reading, SECOND } from '../support/history.js';
import { lacks, until } from '../support/processes.js';
import { LIMITS, Pumping } from '../support/pumping.js';
import { busOn, oneTankSite } from '../support/site.js';
import { probe, range, strunaConfig } from '../support/tanks.js';

const UTC = new Zone('UTC');

/** For ten minutes all rests. T1 then takes 60 m³ in twenty, passing H halfway, and T2 is blind for the last ten. */
function receipt() {
  const depot = new Pumping({ T2: {}, levels: [8700, 3000] });
  depot.run(9).run(20, { T1: 180 }).run(20);
  const cause = phrase('no_reply', 500);
  depot.T2.also = { level: { value: null, quality: 'bad', reason: inEnglish(cause), cause } };
  return depot.run(10);
}

function stored(depot, history = new History()) {
  history.writer.storeTankRecords(depot.records);
  history.writer.storeEvents(depot.events);
  return history;
}

const minuteOf = (time) => time && Math.round((time - START) / MINUTE);

test('no route drops a repeated parameter: it takes them all, or refuses', () => {
  const routes = allRoutes().filter(({ method, query }) => method === 'GET' && query);
  const { paths } = describeApi(routes);
  const kinds = new Set();
  for (const { path, query } of routes) {
    for (const { name, schema } of paths[path].get.parameters) {
      const values = schema.items?.enum?.slice(0, 2) ?? ['A', 'B'];
      const read = () =>
        readQuery(new URLSearchParams(values.map((value) => [name, value])), query.pick({ [name]: true }));
      if (schema.type === 'array') expect(read(), path).toEqual({ [name]: values });
      else expect(read, path).toThrow(`"${name}" takes one value`);
      kinds.add(schema.type);
    }
  }
  expect([...kinds]).toEqual(expect.arrayContaining(['array', 'string']));
});

test('each series has its own gaps, and a meter that changes its unit makes two', async () => {
  const meter = (second, value, unit, channel = 1) =>
    reading(START + second * SECOND, value, { device: 'm1', quantity: 'value', unit, channel });
  const history = new History().store([
    meter(0, 1, 'A'),
    meter(0, 7, 'A', 2),
    meter(60, 2, 'A'),
    meter(60, 8, 'A', 2),
    meter(65, 50, '%'),
  ]);
  const subjects = [10, 100].map((seconds, index) => ({
    device: 'm1',
    channel: index + 1,
    quantity: 'value',
    patience: seconds * SECOND,
  }));
  const { series } = await trendOf(history.reader, { subjects, from: START, to: START + 10 * MINUTE }, UTC);
  expect(series.map(({ reading, unit, mean }) => [reading, unit, mean])).toEqual([
    ['m1/1/value', 'A', [1, null, 2]],
    ['m1/1/value', '%', [50]],
    ['m1/2/value', 'A', [7, 8]],
  ]);
});

test('a tank that was once polled less often has no gaps for that', async () => {
  const history = stored(new Pumping({ every: '1m' }).run(3));
  const subjects = [{ tank: 'T1', quantity: 'level', patience: 10 * SECOND }];
  const { series } = await trendOf(history.reader, { subjects, from: START, to: START + 10 * MINUTE }, UTC);
  expect(series[0].mean).toEqual([5000, 5000, 5000, 5000]);
});

test('marks hold what overlaps the period, with an alarm raised before it and a movement still open', () => {
  const depot = new Pumping({ T2: {}, levels: [8700, 3000] });
  depot.run(9).run(20, { T1: 180 }).run(30).run(20, { T1: -360, T2: 360 });
  const history = stored(depot);
  const marks = (from, to, tank = 0) => {
    const equipment = { buses: depot.config.buses, tanks: [depot.config.tanks[tank]] };
    const period = { from: START + from * MINUTE, to: START + to * MINUTE };
    const { alarms, movements } = marksOf(history.reader, { equipment, alarms: [], ...period }, UTC);
    return [
      ...alarms
        .filter(({ alarm }) => alarm.startsWith('limit/'))
        .map(({ alarm, time, clearedAt }) => [alarm, minuteOf(time), minuteOf(clearedAt)]),
      ...movements.map(({ kind, volume, isOpen }) => [kind, isOpen ? 'open' : Math.round(volume)]),
    ];
  };
  // At 60 mm a minute, the level is back under H and its deadband in just over five.
  const high = ['limit/T1/H', 20, 65];
  expect(marks(0, 80)).toEqual([high, ['receipt', 60], ['dispatch', 'open']]);
  expect(marks(0, 5)).toEqual([]);
  expect(marks(45, 48)).toEqual([high]);
  expect(marks(70, 80)).toEqual([['dispatch', 'open']]);
  expect(marks(0, 80, 1)).toEqual([['receipt', 'open']]);
});

test('marks say when older ones are left out', () => {
  const history = new History();
  const change = {
    alarm: 'gas',
    change: 'raised',
    status: 'unacknowledged',
    state: 'active',
    priority: 'low',
    text: '',
  };
  history.writer.storeEvents(range(MOST_MARKS + 1).map((turn) => ({ ...change, id: `c${turn}`, time: START + turn })));
  const question = { equipment: { buses: [], tanks: [] }, alarms: ['gas'], from: START, to: START + HOUR };
  const { alarms, more } = marksOf(history.reader, question, UTC);
  expect([alarms.length, alarms[0].id, more]).toEqual([MOST_MARKS, 'c2', true]);
});

test.skipIf(lacks('chromium'))(
  'in Russian, two tanks are compared on a past day, and a gas alarm is followed to its trend',
  async () => {
    const names = ['РВС-2000 №1 (дизельное топливо)', 'РВС-2000 №2'];
    const site = await oneTankSite({
      site: { timezone: 'Asia/Yekaterinburg', language: 'ru' },
      dataDir: 'data',
      history: { raw: 'forever', minute: 'forever' },
      tanks: names.map((name, index) => ({
        id: `T${index + 1}`,
        name,
        source: `s1/${index + 1}`,
        geometry: BOX,
        limits: LIMITS,
      })),
      alarms: [{ id: 'pump-house', device: 's1', channel: 7, quantity: 'gas_1', above: 20, priority: 'critical' }],
    });
    const struna = new StrunaSimulator({
      1: probe(9300),
      2: probe(3000),
      7: { type: 'gas', values: () => [35.5, 0.5] },
    });
    const line = new SimulatedLine({ 80: struna });
    site.config.buses.push({
      id: 'south',
      ...(await busOn(line)),
      timeout: '1s',
      devices: [strunaConfig({ channels: [1, 2, 7], every: '1s' })],
    });
    stored(receipt(), new History(join(site.folder, 'data')));
    const hub = site.run();
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    await hub.collecting();
    // On a busy machine, the history's thread may take longer to start than a request waits for it.
    await until(async () => (await hub.get('/api/trend?tank=T1')).ok);

    const trend = (query) => hub.json(`/api/trend?${query}&from=2026-01-01T00:00Z&to=2026-01-01T00:05Z`);
    const [one, both] = [await trend('tank=T1&quantity=level'), await trend('tank=T1&tank=T2')];
    expect(one).toMatchObject({
      from: '2026-01-01T00:00:00.000Z',
      step: 0,
      gap: 9500,
      series: [{ quantity: 'level' }],
    });
    expect(both.series.map(({ tank, mean }) => [tank, mean[0]])).toEqual([
      ['T1', 8700],
      ['T2', 3000],
    ]);
    const refusals = {
      [range(25)
        .map((number) => `tank=T${number}`)
        .join('&')]: 'trend_too_many',
      'reading=s1/7/gaz_1': 'reading_unknown',
      'reading=s1/8/gas_1': 'reading_unknown',
      'reading=s2/7/gas_1': 'name_unknown',
      'tank=T1&from=1h&from=2h': 'request_parameter_repeated',
    };
    for (const [query, code] of Object.entries(refusals))
      expect((await hub.get(`/api/trend?${query}`)).headers.get('tankwatch-code')).toBe(code);

    const page = await openPage(browser, await hub.url(), LAPTOP);
    const main = page.locator('main');
    const isSound = async () => {
      expect(await barriersOn(page)).toEqual([]);
      expect((await main.innerText()).replace(/XLSX|CSV|°C|\b([su]1|south)\b/g, '').match(/[a-z]+/gi)).toBeNull();
    };
    await page.getByRole('link', { name: 'Графики' }).click();
    // In Latin letters that look the same.
    await page.getByLabel('Найти: Резервуары').fill('pbc 2000');
    for (const name of [...names, 'Объём']) await page.getByRole('checkbox', { name, exact: true }).check();
    await page.getByLabel('С', { exact: true }).fill('01.01.2026 05:00');
    await page.getByLabel('По', { exact: true }).fill('02.01.2026');
    await page.press('Календарь: По');
    await page.getByRole('dialog').getByText('январь 2026').waitFor();
    for (const key of ['ArrowLeft', 'Enter']) await page.keyboard.press(key);
    // The reply comes while the caret is in a field, and shows the period as understood only when it has left.
    const end = page.getByLabel('По', { exact: true });
    const held = [];
    await page.route(/api\/trend\?.*to=01.01.2026\+24/, (route) => void held.push(route), { times: 1 });
    await page.press('Показать');
    await until(() => held[0]);
    await end.focus();
    await held[0].continue();
    await main.getByText(/от 8\s700 до 9\s300/).waitFor();
    expect(await end.inputValue()).toBe('01.01.2026 24:00');
    await end.blur();
    await until(async () => (await end.inputValue()) === '02.01.2026 00:00');
    await end.fill('01.01.2026 06:00');
    await page.keyboard.press('Enter');
    await until(() => page.url().includes('from=01.01.2026+05%3A00&to=01.01.2026+06%3A00'));
    await page.reload();

    const charts = main.getByRole('slider');
    await charts.nth(1).waitFor();
    expect(await main.locator('figure').allInnerTexts()).toEqual([
      expect.stringMatching(/^Уровень, мм\s+1\. РВС-2000 №1 .*: от 8\s700 до 9\s300\s+2\. РВС-2000 №2: 3\s000$/),
      expect.stringMatching(/^Объём, м³\s+1\. .*: от 870,0 до 930,0\s+2\. .*: 300,0$/),
    ]);
    const dashes = await main
      .locator('figure')
      .first()
      .locator('.legend path')
      .evaluateAll((paths) => paths.map((path) => path.getAttribute('stroke-dasharray')));
    expect(new Set(dashes).size).toBe(2);
    await main.locator('.lane .receipt').waitFor();
    const [lane, plot] = await Promise.all(
      ['.lane', '.u-over'].map((part) => main.locator(part).first().boundingBox()),
    );
    expect([lane.x, lane.width].map(Math.round)).toEqual([plot.x, plot.width].map(Math.round));
    await charts.first().focus();
    await page.keyboard.press('PageDown');
    await until(async () =>
      /^01\.01\.2026, 05:54:00; .*: 9\s300; .*№2: нет данных$/.test(
        await charts.first().getAttribute('aria-valuetext'),
      ),
    );
    await main.getByRole('row', { name: /01\.01\.2026, 05:20.*№1.*(ВПУ|9\s?000)/ }).waitFor();
    await isSound();
    const download = page.waitForEvent('download');
    await main.getByRole('link', { name: 'CSV' }).click();
    expect(readFileSync(await (await download).path(), 'utf8')).toMatch(/9300.*3000/s);
    await main
      .getByRole('row', { name: /Приём 60,0 м³/ })
      .getByRole('button')
      .press('Enter');
    await until(() => /from=2026-01-01T00%3A0/.test(page.url()));
    expect(await page.evaluate(() => document.activeElement.textContent)).toBe('Крупнее');
    const area = main.locator('.u-over').first();
    await area.dragTo(area, { sourcePosition: { x: 100, y: 50 }, targetPosition: { x: 200, y: 50 } });
    await until(() => {
      const dates = new URLSearchParams(page.url().split('?')[1]);
      return Date.parse(dates.get('to')) - Date.parse(dates.get('from')) < 10 * MINUTE;
    });

    await page.setViewportSize(PHONE);
    await page.getByRole('link', { name: 'Показания' }).click();
    await main.getByRole('row', { name: /u1, канал 1.*Реле 1.*выключено.*Достоверно/ }).waitFor();
    await page.getByLabel('Найти показание').fill('ЗАГАЗОВАННОСТЬ 1');
    await until(async () => (await main.locator('tbody tr').count()) === 1);
    await main.getByRole('row', { name: /35,5 % НКПР.*\d+ с.*выше 20 % НКПР.*Не квитирована/ }).waitFor();
    await isSound();
    line.silent.add(80);
    await main.getByRole('row', { name: /✕✕✕.*Нет достоверного значения: нет ответа/ }).waitFor();
    await main.getByRole('link', { name: /^График: Загазованность 1/ }).click();
    await page.press('15 мин');
    await main.locator('figure', { hasText: /Загазованность, % НКПР.*канал 7\): 35,5/ }).waitFor();
    await main
      .getByRole('row', { name: /продолжается.*загазованность 1/ })
      .first()
      .waitFor();
    expect((await page.overflow()).across).toBe(0);
  },
);
