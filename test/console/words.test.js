import Ajv from 'ajv/dist/2020.js';
import { expect, test } from 'vitest';
import { worded } from '../../collector/words/phrase.ts';
import { languageFor } from '../../console/api/inputs.ts';
import { launchBrowser, openPage, PHONE, WALL } from '../support/browser.js';
import { BOX } from '../support/depot.js';
import { lacks, until } from '../support/processes.js';
import { oneTankSite } from '../support/site.js';

/** T1 has a gauge that is soon found out when it dies, and T2 waits for a level to be entered. */
async function twoTanks() {
  const site = await oneTankSite({
    site: { timezone: 'Europe/Berlin' },
    tanks: [
      {
        id: 'T1',
        source: 'u1/1',
        product: 'diesel',
        geometry: BOX,
        inputs: { density: 'entered' },
        limits: { HH: 9500 },
      },
      { id: 'T2', source: 'entered', product: 'diesel', geometry: BOX },
    ],
  });
  site.config.buses[0].timeout = '500ms';
  return site;
}

const ENTRY = { tank: 'T1', input: 'density', value: 840, at: 15 };
const REFUSALS = [
  [
    '/api/trend?tank=T11&quantity=level',
    'name_unknown',
    'there is no tank "T11"; did you mean "T1"?',
    'нет резервуара «T11»; может быть, «T1»?',
  ],
  ['/api/trend?quantity=level', 'request_field_missing', 'tank: is missing', 'поле tank: не заполнено'],
  [
    '/api/history?format=pdf',
    'request_field_unknown_value',
    'format: "pdf" is not known; expected one of jsonl, csv, xlsx, parquet',
    'поле format: неизвестное значение «pdf»; допустимо: jsonl, csv, xlsx, parquet',
  ],
  [
    '/api/history?what=alarms&step=1m',
    'export_has_no_series',
    'alarms have no step or quantity',
    'для данных alarms не задаются ни шаг, ни величина',
  ],
  [
    '/api/reports/stock?at=2026-03-29 02:30',
    'time_skipped',
    '--at: "2026-03-29 02:30" does not exist in Europe/Berlin, as the clocks go forward',
    'момент: «2026-03-29 02:30» — такого времени в поясе Europe/Berlin нет: часы переводятся вперёд',
  ],
  [
    ['/api/entered', { ...ENTRY, value: '0,84' }],
    'entry_out_of_range',
    'density: expected kg/m3 from 400 to 1600, found "0,84"',
    'плотность: нужно число от 400 до 1600 кг/м³, а введено «0,84»',
  ],
  [
    ['/api/entered', { ...ENTRY, tank: 'x'.repeat(65) }],
    'request_field_too_long',
    'tank: Too big: expected string to have <=64 characters',
    'поле tank: слишком длинное, предел — 64',
  ],
  [
    ['/api/session', { name: 'nobody', password: 'a guess' }],
    'login_wrong',
    'The name or the password is wrong.',
    'Неверное имя или пароль.',
  ],
];

test.each([
  [undefined, 'en'],
  ['*', 'en'],
  ['RU-ru', 'ru'],
  ['en-GB,en;q=0.9,ru;q=0.8', 'en'],
  ['kk, en;q=0.5, ru; q=0.9', 'ru'],
  ['ru;q=0', 'en'],
  ['rue,;;q=', 'en'],
])('Accept-Language %s means %s', (header, language) => {
  expect(languageFor(header)).toBe(language);
});

test('a refusal is in the language asked for, and a note keeps its English beside its code', async () => {
  const hub = (await twoTanks()).run();
  await hub.polls(2);
  for (const [request, code, en, ru] of REFUSALS) {
    for (const [language, text] of Object.entries({ '*': en, ru })) {
      const headers = { 'accept-language': language };
      const reply = await (Array.isArray(request) ? hub.post(...request, headers) : hub.get(request, { headers }));
      expect([reply.headers.get('tankwatch-code'), await reply.text()]).toEqual([code, `${text}\n`]);
    }
  }

  const inRussian = (path) => hub.get(path, { headers: { 'accept-language': 'ru' } });
  const { rows } = await (await inRussian('/api/reports/balance?from=2026-01-01&to=2026-01-02')).json();
  expect([rows[0], rows.at(-1)].map(({ note, cause }) => [note, worded(cause, 'ru')])).toEqual([
    [
      'opening: no data; closing: no data; no data from 2026-01-01 00:00:00 to 2026-01-02 00:00:00',
      'на начало: нет данных; на конец: нет данных; нет данных с 01.01.2026 00:00:00 по 02.01.2026 00:00:00',
    ],
    ['see T1, T2', 'см. T1, T2'],
  ]);
  expect(await (await inRussian('/api/reports/stock?format=csv&locale=ru')).text()).toContain(';no data;');
  const [{ volume }] = (await (await inRussian('/api/state')).json()).totals;
  expect([volume.reason, worded(volume.cause, 'ru')]).toEqual(['no volume for T2', 'нет объёма по T2']);
});

/** The same schema, but allowing nothing that it does not name. */
const closed = (schema) =>
  JSON.parse(JSON.stringify(schema), (_, part) => (part?.properties ? { additionalProperties: false, ...part } : part));

test('a tank whose gauge was dead from the start is unwatched in the API, and no reply holds an undescribed field', async () => {
  const site = await twoTanks();
  site.config.tanks[0].thermometers = [500];
  site.line.silent.add(1);
  const hub = site.run();
  await hub.logged('ALARM device/u1');
  const tank = await until(async () => (await hub.json('/api/state')).tanks.find(({ watched }) => !watched));
  expect([tank.id, tank.reason]).toEqual(['T1', worded(tank.cause, 'en')]);
  const alarms = async () => Object.fromEntries((await hub.json('/api/alarms?tank=T1')).map((one) => [one.alarm, one]));
  expect(await alarms()).toMatchObject({
    'device/u1': { status: 'unacknowledged', judged: true, tanks: ['T1'] },
    'limit/T1/HH': { status: 'normal', judged: false, priority: 'critical' },
  });
  expect(await (await hub.get('/metrics')).text()).toContain('tankwatch_tank_watched{tank="T1"} 0');

  const { paths } = await hub.json('/api/openapi.json');
  const ajv = new Ajv({ allowUnionTypes: true, validateFormats: false });
  const fits = async (address, replying = hub.get(address)) => {
    const { get, post } = paths[address.split('?')[0]];
    const { schema } = (get ?? post).responses[200].content['application/json'];
    const reply = await (await replying).json();
    expect(ajv.validate(closed(schema), reply), `${address}: ${JSON.stringify(ajv.errors)}`).toBe(true);
  };
  await fits('/api/alarms/actions', hub.post('/api/alarms/actions', { action: 'acknowledge', alarms: ['device/u1'] }));
  await until(async () => (await hub.json('/api/alarms/history')).changes.length > 0);
  await fits('/healthz');
  for (const path of 'state site tanks alarms alarms/history profile?tank=T1 reports/stock reports/alarms'.split(' '))
    await fits(`/api/${path}`);

  site.line.silent.clear();
  await until(async () => !(await alarms())['device/u1'] && (await alarms())['limit/T1/HH'].judged);
  await until(async () => (await (await hub.get('/metrics')).text()).includes('tankwatch_tank_watched{tank="T1"} 1'));
});

test.skipIf(lacks('chromium'))(
  'in Russian, a dead gauge shows on its tank and its alarms, and a form errs in Russian',
  async ({ onTestFinished }) => {
    const site = await twoTanks();
    site.config.alarms.push({ id: 't1-full', tank: 'T1', quantity: 'volume', above: 990 });
    const hub = site.run();
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const page = await openPage(browser, await hub.url(), WALL);
    await page.press('Русский');
    const card = page.locator('a.tank').first();
    await card.locator('.level .amount.good').waitFor();

    site.line.silent.add(1);
    await page
      .locator('a.tank.alarmed .blindness', { hasText: /Не контролируется.*нет (ответа|свежих показаний)/ })
      .waitFor();
    await page
      .locator('.banner')
      .getByText(/u1.*нет ответа.*T1/)
      .waitFor();
    await card.click();
    await page.locator('.summary .blindness', { hasText: /нет (ответа|свежих показаний)/ }).waitFor();
    const limit = page.locator('.alarm-list li', { hasText: 'Верхний аварийный уровень' });
    await limit.getByText('Не проверяется').waitFor();
    await page.locator('.alarm-list li', { hasText: 'Нет показаний прибора u1' }).waitFor();
    expect(await page.locator('.alarm-list').innerText()).not.toContain('Норма');

    await page.setViewportSize(PHONE);
    await page.getByLabel('Плотность, кг/м³').fill('0,84');
    await page.getByLabel('При температуре').fill('15');
    await page.press('Ввести');
    await page.getByText('плотность: нужно число от 400 до 1600 кг/м³').waitFor();
    expect((await page.overflow()).across).toBe(0);

    site.line.silent.clear();
    await limit.getByText('Норма').waitFor();
    await page.locator('.blindness').waitFor({ state: 'detached' });
  },
);
