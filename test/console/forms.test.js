import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { barriersOn, LAPTOP, launchBrowser, openPage, PHONE } from '../support/browser.js';
import { BOX } from '../support/depot.js';
import { History, HOUR, MINUTE } from '../support/history.js';
import { lacks, until } from '../support/processes.js';
import { oneTankSite } from '../support/site.js';

const NAME = 'РВС-2000 №1 северной группы';
const SPARE = 'РВС-2000 №2';

/** The one shift of its day began three hours ago, an hour later the first tank took 100 m³, and then its level stuck. */
async function depotInShift() {
  const now = Date.now();
  const site = await oneTankSite({
    site: { timezone: 'UTC', language: 'ru', shifts: [new Date(now - 3 * HOUR).toISOString().slice(11, 16)] },
    tanks: [
      {
        ...{ id: 'T1', name: NAME, source: 'u1/1', product: 'ДТ', geometry: BOX },
        ...{ inputs: { density: 'entered', temperature: 'entered' }, limits: { HH: 9500, H: 9000 } },
      },
      { id: 'T2', name: SPARE, source: 'entered', product: 'ДТ', geometry: BOX },
    ],
    alarms: [],
  });
  site.config.dataDir = join(site.folder, 'data');
  site.config.buses[0].devices[0].every = '500ms';
  const receipt = { tank: 'T1', product: 'ДТ', kind: 'receipt', volume: 100, mass: 79_600, spansGap: false };
  const { writer } = new History(site.config.dataDir);
  writer.storeTankRecords([
    { ...receipt, start: now - 2 * HOUR, end: now - 100 * MINUTE },
    { ...receipt, kind: 'dispatch', volume: 40, mass: 31_840, start: now - 20 * HOUR, end: now - 19 * HOUR },
  ]);
  const stuck = { id: 'e1', alarm: 'stuck/T1', tank: 'T1', priority: 'critical', value: 5000, text: 'Уровень стоит' };
  writer.storeEvents([
    { ...stuck, time: now - 99 * MINUTE, state: 'active', change: 'raised', status: 'unacknowledged' },
  ]);
  return site;
}

/** The steps share a hub and a browser, which are slow to start, and each builds on the entries of those before. */
const STEPS = [aDensityIsQueried, aDipOutlastsMishaps, theOtherForms, aStopIsConfirmed, aWaybill, aHandover, aViewer];

test.skipIf(lacks('chromium'))(
  'an operator makes every kind of entry in Russian, and hands the shift over',
  async () => {
    const hub = (await depotInShift()).run();
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    await hub.polls(1);
    await hub.post('/api/entered', { tank: 'T1', input: 'temperature', value: 15 });
    await hub.post('/api/entered', { tank: 'T1', input: 'density', value: 796, at: 15 });
    const url = await hub.url();
    const page = await openPage(browser, url, LAPTOP);
    const dialog = page.getByRole('dialog');
    const desk = {
      hub,
      page,
      dialog,
      go: (place) => page.goto(`${url}#${place}`),
      entries: async (kind) => (await hub.json('/api/ledger')).filter((entry) => entry.kind === kind),
      async fill(fields, form = dialog) {
        for (const [label, value] of Object.entries(fields)) await form.getByLabel(label, { exact: true }).fill(value);
      },
      async send(button = 'Ввести') {
        await page.press(button, dialog);
        await dialog.waitFor({ state: 'detached' });
      },
    };
    await desk.go('tank?id=T1');
    for (const step of STEPS) await step(desk);
  },
  300_000,
);

async function aDensityIsQueried({ page, fill, entries }) {
  const form = page.getByRole('form', { name: 'Лабораторные и ручные замеры' });
  await form.getByLabel('Что измерено').selectOption('Плотность');
  await fill({ 'Плотность, кг/м³': '976', 'При температуре, °C': '15' }, form);
  await form.getByRole('button', { name: 'Ввести' }).dblclick();
  await form.getByText(/плотность изменится с 796 до 976/).waitFor();
  // Neither a double click nor a second Enter may answer the query.
  await page.keyboard.press('Enter');
  await fill({ 'Плотность, кг/м³': '796,4' }, form);
  await form.getByRole('button', { name: 'Всё верно, ввести' }).waitFor({ state: 'detached' });
  await form.getByRole('button', { name: 'Ввести' }).dblclick();
  await page.getByRole('status').getByText('Записано.').waitFor();
  expect((await entries('value')).map(({ details }) => details.value)).toEqual([15, 796, 796.4]);
}

async function aDipOutlastsMishaps({ page, dialog, fill, send, entries }) {
  await page.press('Замер…');
  await fill({ 'Уровень по замеру, мм': '5 003,5', 'Уровень воды, мм': 'нет' });
  await dialog.getByText(/Уровнемер показывает 5\s000,0 мм, -3,5 мм/).waitFor();
  await page.keyboard.press('Enter');
  await dialog.getByText('поле «Уровень воды, мм»: нужно число от 0 до 5003,5 мм').waitFor();
  expect(await barriersOn(page)).toEqual([]);
  await until(() => page.evaluate(() => document.activeElement.name === 'water'));
  await fill({ 'Уровень воды, мм': '12' });

  const loseReply = (route) => route.fetch().then(() => route.abort());
  await page.route('**/api/ledger/dip', loseReply, { times: 1 });
  await page.press('Ввести', dialog);
  await dialog.getByText('Ответа нет').waitFor();
  await page.reload();
  await page.press('Замер…');
  await send();
  expect(await entries('dip')).toMatchObject([{ details: { level: 5003.5, water: 12, gaugeLevel: 5000 } }]);
  expect(await page.evaluate(() => document.activeElement.textContent)).toBe('Замер…');

  const row = (text) => page.locator('.entry-list li', { hasText: text });
  await page.press('Исправить…', row('ручной замер 5003,5'));
  await fill({ 'Уровень по замеру, мм': '5002' });
  await send();
  await page.press('Отменить…', row('ручной замер 5002'));
  await send('Отменить запись');
  await row('отменено: «ручной замер 5002').waitFor();
  const [first, second] = await entries('dip');
  expect(second).toMatchObject({ replaces: first.id, when: first.when, details: { level: 5002, water: 12 } });
}

async function theOtherForms({ page, dialog, go, fill, send, entries }) {
  await page.press('Уставка…');
  await dialog.getByLabel('Уставка').selectOption('H');
  await fill({ 'Новый уровень, мм': '8500' });
  await send();

  await page.press('Продажи…');
  const day = new Date(Date.now() - 100 * HOUR).toISOString().slice(0, 10);
  // "время;литры" in Windows-1251.
  const heading = Buffer.from('e2f0e5ecff3bebe8f2f0fb', 'hex');
  const buffer = Buffer.concat([heading, Buffer.from(`\r\n${day} 08:15;40,5\r\n`)]);
  await dialog.getByLabel('Файл продаж').setInputFiles({ name: 'продажи', mimeType: 'text/csv', buffer });
  await dialog.getByText('продажи', { exact: true }).waitFor();
  await send();

  await go('tank?id=T2');
  await page.getByRole('heading', { name: SPARE }).waitFor();
  await page.press('Продукт…');
  await fill({ 'Новый продукт': 'АИ-92' });
  await send();
  await page.press('Режим…');
  await dialog.getByLabel('Новый режим').selectOption('repair');
  await page.press('Ввести', dialog);
  await dialog.getByText('не заполнено поле «Комментарий»').waitFor();
  await fill({ Комментарий: 'зачистка' });
  await send();
  expect((await Promise.all(['limit', 'sales', 'product', 'state'].map(entries))).flat()).toMatchObject([
    { tank: 'T1', details: { limit: 'H', value: 8500 } },
    { tank: 'T1', details: { tanks: [{ amounts: [40.5] }] } },
    { tank: 'T2', details: { product: 'АИ-92' } },
    { tank: 'T2', details: { state: 'repair', comment: 'зачистка' } },
  ]);
}

async function aStopIsConfirmed({ hub, page, dialog, go, fill, send, entries }) {
  await go('transfers');
  await page.press('План…');
  await dialog.getByLabel('Резервуар').selectOption(NAME);
  await fill({ 'До уровня, мм': '8800' });
  await page.press('Начать', dialog);
  await dialog.getByText(`уровень в резервуаре ${NAME} дойдёт до 8800 мм`).waitFor();
  await fill({ 'Причина выхода за уставку': 'по распоряжению', 'Предупредить за, мин': '2,5' });
  await send('Начать');
  await page.locator('.plan', { hasText: /Осталось3\s800\sмм/ }).waitFor();
  expect(await entries('plan')).toMatchObject([{ details: { warnAhead: 150_000, override: 'по распоряжению' } }]);

  await go('alarms');
  await page.press('Подтвердить остановку…', page.locator('.alarm-list'));
  await dialog.getByText('приём до уровня 8800 мм').waitFor();
  await send('Перекачка остановлена');
  await until(async () => !(await hub.json('/api/alarms')).find(({ alarm }) => alarm === 'stuck/T1').active);
}

async function aWaybill({ page, go, fill, send }) {
  await go('transfers');
  const receipt = page.getByRole('row', { name: /Приём/ });
  await page.press('Накладная…', receipt);
  await fill({ 'Номер накладной': '114', 'Объём, м³': '100,250', 'Масса, кг': '79 500' });
  await send();
  await receipt.getByText('-0,250 м³ (-0,25 %)').waitFor();
  await receipt.getByText('+100 кг (+0,13 %)').waitFor();
  expect(await receipt.getByRole('link', { name: 'Акт' }).getAttribute('href')).toMatch(/kind=ticket&tank=T1&from=/);
  await page.locator('select[name=waybill]').selectOption('without');
  await receipt.waitFor({ state: 'detached' });
  await page.getByRole('row', { name: /Отпуск/ }).waitFor();
}

async function aHandover({ page, dialog, go, fill, send, entries }) {
  await go('shift');
  await page.getByLabel('Текст заметки').fill('Насос 2 выведен\nв резерв');
  await page.press('Записать');
  await page.getByRole('row', { name: /Заметка.*Насос 2 выведен/ }).waitFor();
  await page.press('Сдать смену…');
  await fill({ 'Смену сдаёт': 'Оператор 1', 'Смену принимает': 'Оператор 2' });
  await page.press('Сдать смену', dialog);
  await dialog.getByText('остались неквитированные тревоги').waitFor();
  await send('Всё верно, ввести');
  await page.locator('.handover', { hasText: new RegExp(`Оператор 1.*Оператор 2.*${SPARE}.*зачистка`) }).waitFor();
  const [{ details }] = await entries('handover');
  expect(details.open.map(({ heading, tank }) => `${heading} ${tank}`)).toEqual(
    expect.arrayContaining(['standing T1', 'repair T2']),
  );

  await page.getByRole('row', { name: /Приём.*100,000 м³.*по накладной: 100,250 м³/ }).waitFor();
  await page
    .getByRole('row', { name: /Возникла/ })
    .first()
    .waitFor();
  expect((await page.locator('main').innerText()).match(/[a-z]{2,}/gi)).toBeNull();
  await page.emulateMedia({ media: 'print' });
  expect(await page.locator('body').innerText()).toMatch(/^Объект:\s+Журнал смены.*Насос 2.*Смену принял\s+должность/s);
  await page.emulateMedia({ media: 'screen' });
  await page.setViewportSize(PHONE);
  expect((await page.overflow()).across).toBe(0);
  await page.press('Сдать смену…');
  const [banner, form] = await Promise.all(['.banner', '.form-dialog'].map((one) => page.locator(one).boundingBox()));
  expect([banner.y >= 0, banner.y + banner.height <= form.y]).toEqual([true, true]);
  await page.keyboard.press('Escape');
  await page.press('‹ Предыдущая');
  await page.getByRole('row', { name: /Отпуск.*40,000 м³/ }).waitFor();
  expect(await page.getByText('Насос 2').count()).toBe(0);
}

async function aViewer({ page, go }) {
  const caller = { name: 'экран', role: 'viewer', isUser: true };
  await page.route('**/api/session', (route) => route.fulfill({ json: { caller, language: 'ru' } }));
  await page.reload();
  for (const [place, text] of [
    ['tank?id=T1', 'ручной замер'],
    ['transfers', '100,250'],
    ['shift', 'Насос 2'],
  ]) {
    await go(place);
    await page.locator('main').getByText(text).first().waitFor();
    expect(await page.locator('.entry-form, [aria-haspopup=dialog]:not(.date-field *)').count()).toBe(0);
  }
}
