import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { startLargeFarm } from '../../simulator/large-farm.ts';
import { barriersOn, LAPTOP, launchBrowser, openPage, PHONE, WALL } from '../support/browser.js';
import { configFile } from '../support/files.js';
import { lacks, until } from '../support/processes.js';
import { start } from '../support/site.js';

const LONG_NAME = 'Резервуар вертикальный стальной РВСП-20000 №36 (бывший мазутный, северная площадка)';
const NAMES = [...Array.from({ length: 35 }, (_, index) => `РВС-2000 №${index + 1}`), LONG_NAME];
const idsFrom = (first, last) => Array.from({ length: last - first + 1 }, (_, index) => `T${first + index}`);

/** An English site with Russian names, read in Russian. Every level stands, as the gauges are told to hold it. */
async function russianScreen(browser) {
  const farm = await startLargeFarm({ tanks: NAMES.length, buses: 1, every: '500ms' });
  onTestFinished(farm.close);
  for (const [index, id] of idsFrom(1, NAMES.length).entries()) farm.levels[id] = 5000 + 10 * index;
  const config = {
    ...farm.config,
    site: { language: 'en', timezone: 'Asia/Omsk' },
    http: { listen: '127.0.0.1:0' },
    tanks: farm.config.tanks.map((tank, index) => ({ ...tank, name: NAMES[index] })),
    groups: [
      { ...farm.config.groups[0], name: 'Нефтебаза' },
      { id: 'light', name: 'Светлые', tanks: idsFrom(1, 12) },
    ],
    alarms: [{ id: 't2-full', tank: 'T2', quantity: 'volume', above: 1400, priority: 'low' }],
  };
  config.buses[0].timeout = '5s';
  const hub = start(['run', '--config', configFile(config)]);
  const url = await hub.url();
  const page = await openPage(browser, url, LAPTOP);
  await page.press('Русский');
  await until(async () => (await page.locator('a.tank .level .amount.good').count()) === NAMES.length);
  async function post(path, body) {
    const reply = await hub.post(`/api/${path}`, { ...body, comment: 'по наряду', confirm: true });
    expect(reply.status, await reply.text()).toBe(200);
  }
  return { page, hub, post, levels: farm.levels, visit: (place) => page.goto(`${url}#${place}`) };
}

const texts = async (locator) => (await locator.allInnerTexts()).map((text) => text.replace(/\s+/g, ' ').trim());
const shows = (locator) => expect.poll(() => texts(locator), { timeout: 30_000 });
const focused = (page) => page.evaluate(() => document.activeElement.tagName);

/** The names of which some part lies outside its card, or is cut off within it. */
const cutNames = (page) =>
  page.locator('a.tank h3').evaluateAll((names) =>
    names.flatMap((name) => {
      const range = document.createRange();
      range.selectNodeContents(name);
      const [text, card] = [range, name.closest('a')].map((one) => one.getBoundingClientRect());
      return text.right > card.right || text.bottom > card.bottom || name.scrollWidth > name.clientWidth
        ? name.textContent
        : [];
    }),
  );

async function expectSound(page) {
  expect(await barriersOn(page)).toEqual([]);
  expect((await page.locator('main').innerText()).replace(/XLSX|CSV|°C|\b[bs]1\b/g, '')).not.toMatch(/[a-z]/i);
}

async function overview({ page, post }) {
  const names = page.locator('a.tank h3');
  const find = page.getByLabel('Найти резервуар');
  expect(await texts(page.locator('main h2'))).toEqual(['Нефтебаза', 'Светлые']);
  for (const [typed, shown] of [
    ['', NAMES],
    ['светлые', NAMES.slice(0, 12)],
    ['мазутный', [LONG_NAME]],
  ]) {
    await find.fill(typed);
    for (const size of [WALL, PHONE, LAPTOP]) {
      await page.setViewportSize(size);
      expect((await texts(names)).sort()).toEqual(shown.toSorted());
      expect([await cutNames(page), (await page.overflow()).across]).toEqual([[], 0]);
    }
  }
  await find.fill(' pbc 2000 12');
  await shows(names).toEqual(['РВС-2000 №12']);

  await post('ledger/state', { tank: 'T3', state: 'repair' });
  await find.fill('');
  await page.getByLabel('Группа').selectOption('Светлые');
  await page.locator('a.tank', { hasText: 'РВС-2000 №3' }).getByText('Ремонт').waitFor();
  await expectSound(page);

  await page.press('Таблица');
  const firstColumn = page.locator('tbody td:first-child');
  await page.press('Резервуар');
  await shows(firstColumn).toEqual(NAMES.slice(0, 12));
  await page.press('Уровень');
  await page.press('Уровень');
  await shows(firstColumn).toEqual(NAMES.slice(0, 12).reverse());
  await expectSound(page);
}

async function bannerAndDialog({ page, hub, levels, visit }) {
  const banner = page.locator('.banner');
  await page.getByRole('link', { name: 'Тревоги', exact: true }).click();
  await until(async () => (await focused(page)) === 'MAIN');

  // 15 m across, so 8000.189 mm over 40 mm of water is 1406.68 m³.
  levels.T2 = 8000.189;
  await banner.getByText(/РВС-2000 №2 \(АИ-92\): объём 1406,7 м³ — выше предела 1400 м³/).waitFor();
  await page.press('Квитировать', banner);
  await banner.getByText('Квитирована:', { exact: true }).waitFor();
  expect(await focused(page)).not.toBe('BODY');

  levels.T1 = 9700.189;
  await banner.getByText('уровень 9700 мм — выше предела 9500 мм [ВАУ]').waitFor();
  levels.T1 = 5000;
  await page.locator('.banner.calling.critical', { hasText: 'Снята, не квитирована' }).waitFor();
  await banner.getByRole('button', { name: 'Квитировать' }).waitFor();

  await page.press('Отложить…', page.locator('li', { hasText: 'Объём выше 1400 м³' }));
  await page.getByLabel('Причина').fill('зачистка');
  await page.keyboard.press('Enter');
  await page.press('Изменить…', page.locator('li.shelved'));
  await page.getByLabel('Отложить на').selectOption('24h');
  await page.getByLabel('Причина').fill('зачистка до утра');
  await page.keyboard.press('Enter');
  await page.locator('dialog').waitFor({ state: 'detached' });
  const shelved = (await hub.json('/api/alarms?tank=T2')).find(({ alarm }) => alarm === 't2-full');
  expect(shelved).toMatchObject({ status: 'shelved', comment: 'зачистка до утра' });
  expect(await focused(page)).toBe('BUTTON');
  await expectSound(page);

  const listed = page.locator('.alarm-list .details');
  await page.getByLabel('Приоритет').selectOption('Критический');
  await shows(listed).toEqual([
    expect.stringContaining('РВС-2000 №1 · Верхний аварийный уровень (ВАУ)'),
    expect.stringMatching(/^РВС-2000 №3 .* автоматически: резервуар в ремонте$/),
  ]);
  expect(page.url()).toMatch(/#alarms\?priority=critical$/);
  await visit('alarms?text=ЗАЧИСТКА&from=вчера&to=сегодня');
  await shows(listed).toEqual([expect.stringContaining('РВС-2000 №2 · Объём выше 1400 м³')]);
  await visit('alarms?to=01.01.2020');
  await shows(listed).toEqual([]);
}

async function history({ page, visit }) {
  await visit('history?tank=T1&change=raised&priority=critical');
  const rows = page.locator('tbody tr');
  await shows(rows).toEqual([expect.stringContaining('Резервуар РВС-2000 №1 (АИ-92): уровень 9700 мм — выше')]);
  await page.press('Сбросить фильтры');
  await page.getByLabel('Текст').fill('объем pbc утра');
  await shows(rows).toEqual([expect.stringMatching(/Отложена РВС-2000 №2 .* пульт зачистка до утра/)]);
  async function downloaded() {
    const address = await page.getByRole('link', { name: 'CSV' }).evaluate(({ href }) => href);
    return (await (await fetch(address)).text()).trim().split('\n').slice(1);
  }
  // The site's language is English, so the hub has stored no Russian.
  expect(await downloaded()).toEqual([expect.stringMatching(/объём 1406,7 м³ — выше предела.*зачистка до утра/)]);
  await visit('history?tank=T1&change=raised&priority=critical');
  await shows(rows).toEqual([expect.stringContaining('9700 мм')]);
  expect(await downloaded()).toEqual([expect.stringContaining('уровень 9700 мм — выше предела 9500 мм')]);
  await expectSound(page);
}

async function tankPage({ page, post, levels, visit }) {
  // The site's reply after the first change is held up until the hub has told of later ones.
  let held;
  const hold = async (route) => {
    held = { route, response: await route.fetch() };
  };
  await page.route('**/api/site', hold, { times: 1 });
  await post('ledger/limit', { tank: 'T4', limit: 'H', value: '8900' });
  await until(() => held);
  await post('ledger/limit', { tank: 'T4', limit: 'H', value: '8800' });
  await post('ledger/value', { tank: 'T4', input: 'density', value: '742.5', at: '15' });
  levels.T4 = 5031;
  await visit('overview?view=cards&text=T4');
  await shows(page.locator('.level')).toEqual(['5 031 мм']);
  await held.route.fulfill({ response: held.response });
  levels.T4 = 5030;
  await shows(page.locator('.level')).toEqual(['5 030 мм']);
  await visit('tank?id=T4');
  await shows(page.locator('.summary li')).toEqual([
    'Верхний аварийный уровень (ВАУ) 9 500 мм',
    expect.stringMatching(/^Верхний предупредительный уровень \(ВПУ\) ✎ 8 800 мм Перенесена с 9 000 мм: пульт, \d\d\./),
    'Нижний предупредительный уровень (НПУ) 1 000 мм',
    'Нижний аварийный уровень (НАУ) 400 мм',
    expect.stringMatching(/^Плотность при 15 °C 742,5 кг\/м³ пульт, \d\d\.\d\d\.\d{4}, [\d:]{8}$/),
  ]);
  await page.getByText(/Не проверен: [а-я]/).waitFor();
  await page.locator('.alarm-list').getByText('Нижний аварийный уровень (НАУ)').waitFor();
  await expectSound(page);

  await post('ledger/plan', { tank: 'T4', operation: 'receipt', level: '5130' });
  levels.T4 = 5055;
  await visit('overview?view=cards&text=T4');
  await shows(page.locator('.plan-brief')).toEqual([expect.stringMatching(/^25 % Приём, осталось 75 мм/)]);
}

describe.skipIf(lacks('chromium'))('in Chromium', () => {
  let browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser.close());

  test('a Russian operator finds tanks by name, answers alarms, and reads their history and limits', async () => {
    const screen = await russianScreen(browser);
    for (const step of [overview, bannerAndDialog, history, tankPage]) await step(screen);
    await screen.visit('health');
    await screen.page.getByText('Линия b1').waitFor();
    await expectSound(screen.page);
  }, 240_000);
});
