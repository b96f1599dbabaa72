import { expect, onTestFinished, test } from 'vitest';
import { PAGES } from '../../console/page/places.ts';
import { barriersOn, LAPTOP, launchBrowser, openPage, PHONE } from '../support/browser.js';
import { configFile } from '../support/files.js';
import { printed } from '../support/printer.js';
import { lacks, until } from '../support/processes.js';
import { start } from '../support/site.js';

const [FILLING, STILL] = ['РВС-2000 №1', 'РВС-2000 №3'];
const REPORTS = ['balance&span=shift', 'balance&span=month', 'ticket&tank=T7', 'leaks', 'alarms'];
const PLACES = [
  ...PAGES,
  ...['tank?id=T1', 'tank?id=T5', 'tank?id=T12', 'trends?tank=T1&tank=T5&from=30d'],
  ...REPORTS.map((kind) => `reports?kind=${kind}`),
];

/** The button that changes the language, and two kinds of file, are the same in Russian. */
const englishIn = (text) => (text.match(/[a-z]{2,}/gi) ?? []).filter((word) => !/^(English|XLSX|CSV)$/.test(word));

/** With what is only spoken, or shown on pointing. */
async function allWordsOn(page) {
  const spoken = await page.evaluate(() =>
    ['aria-label', 'title', 'placeholder'].flatMap((name) =>
      [...document.querySelectorAll(`[${name}]`)].map((element) => element.getAttribute(name)),
    ),
  );
  return [await page.title(), await page.locator('body').innerText(), ...spoken].join(' ');
}

test.skipIf(lacks('chromium', 'poppler'))(
  'an operator runs a shift on the Russian demo, and meets no English',
  async () => {
    const demo = start(['demo', '--language', 'ru', '--with', configFile({ http: { listen: '127.0.0.1:0' } })]);
    await until(() => demo.stderr.includes('ALARM t1-high'), 180_000);
    await aMonthHasPassed(demo);
    const [url, browser] = await Promise.all([demo.url(), launchBrowser()]);
    onTestFinished(() => browser.close());
    const page = await openPage(browser, url, LAPTOP);
    async function go(place) {
      // From a blank page, so that nothing of the last one is taken for this one.
      await page.goto('about:blank');
      await page.goto(`${url}/#${place}`);
      await page.locator('main h1').first().waitFor({ state: 'attached' });
      const unready = page.getByText('Загрузка…').or(page.locator('.problem[role=alert]'));
      await expect.poll(() => unready.allInnerTexts(), { message: place, timeout: 90_000 }).toEqual([]);
    }

    await theShift(page, go);
    for (const place of PLACES) {
      await go(place);
      expect.soft(englishIn(await allWordsOn(page)), place).toEqual([]);
      expect.soft(await barriersOn(page), place).toEqual([]);
      await page.setViewportSize(PHONE);
      await expect.poll(async () => (await page.overflow()).across, { message: place, timeout: 30_000 }).toBe(0);
      await page.setViewportSize(LAPTOP);
    }
  },
  480_000,
);

async function aMonthHasPassed(demo) {
  const { rows } = await demo.json('/api/reports/balance?from=30d');
  const mass = (tank, product) =>
    rows.find((row) => row.tank === tank && row.product === product && row.measure === 'mass');
  expect(mass('T7', 'ДТ').receipts).toBeGreaterThan(5e6);
  expect(mass('T7', 'ДТ').book_receipts / mass('T7', 'ДТ').receipts).toBeCloseTo(1, 2);
  // 30 L/h for six days, at about 842 kg/m³.
  expect(mass('T5', 'ДТ').unexplained).toBeCloseTo(-3640, -2.5);
  expect([mass('T4', 'АИ-92').closing, mass('T4', 'АИ-95').opening]).toEqual([0, 0]);
  const handovers = (await demo.json('/api/ledger?from=30d')).filter(({ kind }) => kind === 'handover');
  expect(handovers.length).toBeGreaterThanOrEqual(58);

  const { alarms } = await demo.json('/api/state');
  const ofTanks = alarms.filter(({ alarm }) => /^(leak|movement|stuck|target|limit|calibration|t\d)/.test(alarm));
  expect(ofTanks.map(({ alarm, status }) => `${alarm} ${status}`).sort()).toEqual([
    'leak/T5 acknowledged',
    't1-high unacknowledged',
  ]);
}

/** The first tank is being filled with no plan, at 300 m³/h, and has just passed 9000 mm. */
async function theShift(page, go) {
  const dialog = page.getByRole('dialog');
  async function enter(form, fields, button = 'Ввести') {
    await page.press(form);
    await dialog.waitFor();
    for (const more of await dialog.getByText('Дополнительно').all()) await more.click();
    for (const [label, value] of Object.entries(fields)) {
      if (label === 'Операция') await dialog.getByLabel(label).selectOption(value);
      else await dialog.getByLabel(label, { exact: true }).fill(value);
    }
    expect.soft(englishIn(await allWordsOn(page)), form).toEqual([]);
    await page.press(button, dialog);
    await dialog.waitFor({ state: 'detached' });
  }

  await go('tank?id=T1');
  await enter('План…', { 'До уровня, мм': '9400', 'Предупредить за, мин': '30' }, 'Начать');
  const warning = page.locator('.alarm-list li', { hasText: /приём до уровня 9400 мм: до цели около \d+ мин/ });
  await page.press('Квитировать', warning);
  await warning.getByText('Квитирована', { exact: true }).waitFor();
  await enter('Накладная…', { Операция: 'Приём', 'Номер накладной': '5001', 'Масса, кг': '972 400' });

  await go('tank?id=T3');
  await enter('Замер…', { 'Уровень по замеру, мм': '5231' });

  await go('shift');
  await page.getByLabel('Текст заметки').fill('Приём в первый резервуар шёл без плана');
  await page.press('Записать');
  // The shift may have changed meanwhile, so the entries are looked for in the tanks' own lists.
  await page.getByRole('status').getByText('Записано.').waitFor();
  await go('tank?id=T1');
  await page.locator('.entry-list li', { hasText: /документ 5001 на приём: 972400 кг/ }).waitFor();
  await go('tank?id=T3');
  await page.locator('.entry-list li', { hasText: /ручной замер 5231 мм/ }).waitFor();

  await go('reports?kind=balance&span=shift');
  const report = (await printed(page)).join(' ');
  for (const words of ['Учебная нефтебаза', FILLING, STILL, 'Смену сдал', 'Смену принял'])
    expect(report).toContain(words);
  expect.soft(englishIn(report)).toEqual([]);
}
