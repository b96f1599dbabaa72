import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { barriersOn, LAPTOP, launchBrowser, openPage, PHONE } from '../support/browser.js';
import { configFile } from '../support/files.js';
import { mailServer } from '../support/mail-and-telegram.js';
import { printed } from '../support/printer.js';
import { freePort, lacks, until } from '../support/processes.js';
import { NAMES, ReportingDepot, tankOf } from '../support/reports.js';
import { start } from '../support/site.js';

const SHIFT = { from: Date.parse('2025-12-31T17:00Z'), to: Date.parse('2026-01-01T05:00Z') };

/** Twelve tanks of two products. The first receives 84 t, for which the waybill says 84.5. */
async function hubWithPast(inbox) {
  const tanks = Array.from({ length: 12 }, (_, index) =>
    tankOf(index + 1, index < 7 ? 'Дизельное топливо зимнее ДТ-З-К5' : 'АИ-92', NAMES[0].replace(/1$/, index + 1)),
  );
  const depot = new ReportingDepot({ tanks }).run(12).run(10, 1000).run(12);
  await depot.waybill('T1', 'receipt', { mass: 84_500, number: 'ТТН 4417' });
  depot.book();
  const { dataDir } = depot;
  const schedule = { until: Date.now(), owed: [{ ...SHIFT, id: 'owed', sentTo: [] }] };
  writeFileSync(join(dataDir, 'mailed-reports.json'), JSON.stringify({ 'report/смены': schedule }));
  const gauge = { id: 's1', driver: 'struna-plus', address: 80, every: '1m' };
  const file = configFile({
    ...depot.site,
    dataDir,
    http: { listen: '127.0.0.1:0' },
    history: { raw: 'forever', minute: 'forever', hour: 'forever' },
    buses: [{ id: 'север', tcp: { host: '127.0.0.1', port: await freePort() }, devices: [gauge] }],
    recipients: [{ id: 'duty', email: { ...inbox.config, to: 'duty@example.com' } }],
    reports: [{ id: 'смены', every: 'shift', via: 'duty', to: ['books@example.com', 'gone@example.com'], after: 0 }],
  });
  return start(['run', '--config', file]);
}

test.skipIf(lacks('chromium', 'poppler'))('reports print on A4, download and are mailed, in Russian', async () => {
  const inbox = await mailServer();
  inbox.refusals['gone@example.com'] = 550;
  const [hub, browser] = await Promise.all([hubWithPast(inbox), launchBrowser()]);
  onTestFinished(() => browser.close());
  const url = await hub.url();
  const page = await openPage(browser, url, LAPTOP);
  await page.goto(`${url}/#reports?kind=balance&span=shift&at=01.01.2026+03:00`);
  await page.getByRole('heading', { name: 'Сменный отчёт' }).waitFor();

  const sheets = await printed(page);
  expect(sheets.length).toBeLessThanOrEqual(6);
  expect(sheets[0]).toMatch(
    /Нефтебаза «Северная» Сменный отчёт с 31\.12\.2025, 20:00:00 по 01\.01\.2026, 08:00:00 Масса, кг/,
  );
  for (const sheet of sheets) expect(sheet).toMatch(/Сменный отчёт с 31.*Резервуар (На начало|Продукт)/);
  expect(sheets[0]).toContain('Излишек (+), недостача (−) Прим.');
  expect(sheets.at(-1)).toMatch(/Смену сдал.*Смену принял.*расшифровка подписи/);
  expect(sheets.join(' ').replaceAll('°C', '')).not.toMatch(/[a-z]|Печать|Выгрузка|Квитировать/i);

  await page.getByRole('combobox', { name: 'Период' }).selectOption('Любые даты');
  await page.getByLabel('С', { exact: true }).fill('01.01.2026 03:00');
  await page.getByLabel('По', { exact: true }).fill('01.01.2026 03:34');
  await page.getByRole('combobox', { name: 'Резервуар' }).focus();
  await page.getByRole('combobox', { name: 'Резервуар' }).selectOption(NAMES[0]);
  await page.reload();
  await page.getByText(`Резервуар: ${NAMES[0]}`).waitFor();
  const [balance] = await printed(page);
  expect(balance).toContain('ДТ-З-К5 420 000 84 000 0 504 000 0 84 500 0 504 500 -500');

  const downloading = page.waitForEvent('download');
  await page.getByRole('link', { name: 'CSV' }).click();
  const download = await downloading;
  expect(download.suggestedFilename()).toBe(`Баланс за период ${NAMES[0]} 2026-01-01 03-00 - 2026-01-01 03-34.csv`);
  expect(readFileSync(await download.path(), 'utf8')).toContain(
    `${NAMES[0]};Дизельное топливо зимнее ДТ-З-К5;Масса;кг;420000`,
  );

  await page.goto(`${url}/#reports?kind=ticket&tank=T1&from=2026-01-01T00:15:00Z&to=2026-01-01T00:16:00Z`);
  await page.getByRole('heading', { name: 'Акт замера' }).waitFor();
  const ticket = await printed(page);
  expect(ticket).toHaveLength(1);
  for (const line of [
    'Уровень мм 5 000 6 000 1 000',
    'Масса кг 84 000 84 500 -500 -0,59',
    'ТТН 4417',
    'Продукт принял',
  ])
    expect(ticket[0]).toContain(line);
  await page.setViewportSize(PHONE);
  expect([await barriersOn(page), (await page.overflow()).across]).toEqual([[], 0]);

  const isCutOff = (tables) => tables.some(({ scrollWidth, clientWidth }) => scrollWidth > clientWidth);
  expect(await page.locator('.table').evaluateAll(isCutOff)).toBe(false);

  await hub.logged('ALARM report/смены');
  const mail = await until(() => inbox.mails.find(({ attachments }) => attachments.length > 0));
  expect([mail.recipients, mail.attachments[0].filename]).toEqual([
    ['books@example.com'],
    'Сменный отчёт 2025-12-31 20-00 - 2026-01-01 08-00.xlsx',
  ]);
  const { headers } = await hub.get('/api/history?tank=T1&from=01.01.2026&to=02.01.2026&format=csv&locale=en');
  expect(headers.get('content-disposition')).toMatch(
    /^attachment; filename="Tank figures 2026-01-01\.csv"; filename\*=UTF-8''Tank%20/,
  );
});
