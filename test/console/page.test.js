import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { startLargeFarm } from '../../simulator/large-farm.ts';
import { launchBrowser, openPage, PHONE, WALL } from '../support/browser.js';
import { configFile } from '../support/files.js';
import { freePort, lacks, until } from '../support/processes.js';
import { oneTankSite, start } from '../support/site.js';
import { tableFile } from '../support/table-files.js';
import { addUser } from '../support/tankwatch.js';

/** How light each pixel up the middle of an element is, from 0 to 255. */
const shadesUp = async (page, element) =>
  page.evaluate(
    async (png) => {
      const picture = await createImageBitmap(new Blob([new Uint8Array(png)]));
      const canvas = new OffscreenCanvas(picture.width, picture.height).getContext('2d');
      canvas.drawImage(picture, 0, 0);
      const { data } = canvas.getImageData(picture.width / 2, 0, 1, picture.height);
      return [...data].filter((_, index) => index % 4 === 1).reverse();
    },
    [...(await element.screenshot())],
  );

describe.skipIf(lacks('chromium'))('in Chromium', () => {
  let browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser.close());

  test('an operator watches a demo tank overfill, hears the horn, acknowledges, and finds it in the history', async () => {
    const demo = start(['demo', '--no-history', '--with', configFile({ http: { listen: '127.0.0.1:0' } })]);
    const [, url] = await until(() => /The console is at (\S+)/.exec(demo.stdout));
    const page = await openPage(browser, url, WALL);
    const [banner, card] = [
      page.locator('.banner'),
      page.locator('a.tank', { has: page.getByText('T1', { exact: true }) }),
    ];
    await page.getByRole('link', { name: 'Overview' }).click();
    await banner.getByText(/Unacknowledged: Tank T1 \(AI-92\): level 9\d{3}.* above the limit of 9000 mm/).waitFor();
    await card.getByText(/^9\s\d{3}$/).waitFor();
    expect(await card.innerText()).toMatch(/AI-92.*Unacknowledged.*mm.*m³.*t.*°C.*water/s);
    await until(page.notes);
    await page.press('Acknowledge', banner);
    await demo.logged('acknowledged t1-high by console');

    await page.getByRole('link', { name: 'History' }).click();
    const rows = page.getByRole('row').filter({ hasText: 'Level above 9000 mm' });
    await rows.filter({ hasText: /Acknowledged.*console/ }).waitFor();
    expect(await rows.last().innerText()).toMatch(/Raised.*above the limit of 9000 mm/s);

    await page.goto(`${url}#tank?id=T11`);
    await page.getByLabel('Density, kg/m³').fill('0,87');
    await page.getByLabel('Measured at').fill('15');
    await page.press('Enter');
    await page.getByText('density: expected kg/m3 from 400 to 1600').waitFor();
    await page.getByLabel('Density, kg/m³').fill('871,5');
    await page.press('Enter');
    await page.locator('dl div', { hasText: /Density at 15.°C871\.5/ }).waitFor();

    await page.goto(`${url}#tank?id=T2`);
    await until(async () => (await page.locator('.profile i').count()) === 4);
    const zoomed = page.waitForResponse(/api\/trend\?.*to=/);
    await page
      .locator('.u-over')
      .first()
      .dragTo(page.locator('.u-over').first(), {
        sourcePosition: { x: 900, y: 50 },
        targetPosition: { x: 1300, y: 50 },
      });
    const { from, to } = await (await zoomed).json();
    expect(Date.parse(to) - Date.parse(from)).toBeLessThan(5 * 60_000);
    await page.press('15 min');
    const download = page.waitForEvent('download');
    await page.locator('.trends').getByRole('link', { name: 'CSV' }).click();
    const [, least] = /,T2,AI-92,Level,([\d.]+),/.exec(readFileSync(await (await download).path(), 'utf8'));
    // The tank is being emptied, by about 10 mm a minute.
    const { figures } = (await demo.json('/api/state')).tanks.find(({ id }) => id === 'T2');
    expect(Math.abs(least - figures.level.value)).toBeLessThan(200);

    await page.setViewportSize(PHONE);
    await page.press('Русский');
    const pages = {
      'tank?id=T11': 'Плотность, кг/м³',
      overview: 'T12',
      alarms: 'Отложенные',
      history: 'Возникла',
      health: 'Линия yard',
      reports: 'Итого',
    };
    for (const [place, text] of Object.entries(pages)) {
      await page.goto(`${url}#${place}`);
      await page.locator('main').getByText(text).filter({ visible: true }).first().waitFor();
      expect([place, (await page.overflow()).across, await banner.isVisible()]).toEqual([place, 0, true]);
    }
    await page.press('Поток тревог');
    await page.getByRole('heading', { name: 'Десять самых частых' }).waitFor();
  });

  test('behind a login, names stay text, bad values look so, and a lost hub is shown and recovered from', async () => {
    const name = '<img src=x onerror=alert(1)>';
    const site = await oneTankSite({
      http: { listen: `127.0.0.1:${await freePort()}` },
      tanks: [{ id: name, product: '"&amp; дизель', source: 'u1/1', limits: { H: 9000 } }],
      alarms: [],
    });
    site.level = 9100;
    await addUser(site.save(), 'duty', { role: 'operator', password: 'long enough' });
    const first = site.run();
    const page = await openPage(browser, await first.url(), PHONE);
    await page.getByLabel('Name').fill('duty');
    for (const password of ['mistaken', 'long enough']) {
      await page.getByLabel('Password').fill(password);
      await page.press('Log in');
      if (password === 'mistaken') await page.getByText('The name or the password is wrong').waitFor();
    }
    await page.locator('a.tank').click();
    await page.press('Shelve…', page.locator('li.unacknowledged'));
    await page.getByLabel('Reason').fill('<script>alert(2)</script>');
    await page.press('Shelve');
    await page.locator('li.shelved').getByText('duty · <script>alert(2)</script> · until').waitFor();
    expect([await page.locator('h1').innerText(), await page.locator('main img, main script').count()]).toEqual([
      name,
      0,
    ]);

    await page.getByRole('link', { name: 'Overview' }).click();
    site.line.silent.add(1);
    await page.locator('a.tank .level .amount.bad').waitFor();
    site.line.silent.clear();
    await page.locator('a.tank .level .amount.good').waitFor();

    // A stopped process closes no socket, like a pulled cable.
    process.kill(first.pid, 'SIGSTOP');
    await page.getByText('NO CONNECTION since').waitFor();
    expect(await page.locator('a.tank .level .amount.stale').count()).toBe(1);
    await first.killGroup();
    site.level = 4321;
    site.run();
    await page
      .locator('a.tank .level .amount.good')
      .getByText(/4\s321/)
      .waitFor();
    expect(await page.locator('a.tank').innerText()).toContain('"&amp; дизель');
    await page.press('Log out duty');
    await page.getByLabel('Password').waitFor();
  });

  test('200 tanks fit on a wall screen, the rest follow, and a tile draws its level, limits and loss', async () => {
    const farm = await startLargeFarm({ tanks: 240, buses: 4, every: '5s' });
    onTestFinished(farm.close);
    Object.assign(farm.levels, { T1: 6000, T200: 9600 });
    const hub = start(['run', '--config', configFile({ http: { listen: '127.0.0.1:0' }, ...farm.config })]);
    const page = await openPage(browser, await hub.url(), WALL);
    await until(async () => (await page.locator('a.tank .level .amount.good').count()) === 240);
    const { y, height } = await page.locator('a.tank.critical', { hasText: 'T200' }).boundingBox();
    expect(y + height).toBeLessThanOrEqual(WALL.height);
    expect((await page.overflow()).across).toBe(0);

    // The tank is 10,000 mm high, with H at 9,000 and L at 1,000. A pixel is a fiftieth of that.
    const shades = await shadesUp(page, page.locator('a.tank .shell').first());
    const darkestNear = (share) => Math.min(...shades.filter((_, row) => Math.abs(row / shades.length - share) < 0.04));
    expect(shades.findIndex((shade) => shade > 200) / shades.length).toBeCloseTo(0.6, 1);
    expect([0.1, 0.35, 0.75, 0.9].map((share) => darkestNear(share) < 120)).toEqual([true, false, false, true]);

    await hub.killGroup();
    await page.getByText('NO CONNECTION since').waitFor();
    for (const mark of ['.level .amount.stale', '.shell.stale', '.condition.blind'])
      expect(await page.locator(`a.tank ${mark}`).count()).toBe(240);
  });

  test("a tank's page draws its table, with the level and the limits in their places", async () => {
    const table = tableFile('mm;m3\n0;0\n2000;200\n10000;5000');
    const limits = { HH: 9500, H: 9200, L: 600, LL: 300 };
    const site = await oneTankSite({ alarms: [], tanks: [{ id: 'T1', source: 'u1/1', table, limits }] });
    site.level = 6000;
    const hub = site.run();
    await hub.polls(1);
    const page = await openPage(browser, await hub.url(), WALL);
    await page.locator('a.tank').click();
    const curve = page.locator('.curve');
    await curve.locator('circle').waitFor();

    const shares = await curve.evaluate((panel) => {
      const [bottom, , top] = panel.querySelector('polyline').points;
      const { cx, cy } = panel.querySelector('circle');
      const up = (y) => (y - bottom.y) / (top.y - bottom.y);
      const limits = [...panel.querySelectorAll('path.limit')].map((line) => up(line.getBBox().y));
      return [(cx.baseVal.value - bottom.x) / (top.x - bottom.x), up(cy.baseVal.value), ...limits.sort()];
    });
    expect(shares).toEqual([2600 / 5000, 0.6, 0.03, 0.06, 0.92, 0.95].map((share) => expect.closeTo(share)));
    expect(await curve.textContent()).toMatch(/Calibration table.*HH 9\s500.*Level now: 6\s000 mm/);

    await page.press('Русский');
    site.level = 10_400;
    await curve.getByText('за пределами кривой').waitFor();
    expect(await curve.locator('circle').count()).toBe(0);
    expect(await curve.textContent()).toMatch(/^Градуировочная таблица[^a-z]*ВАУ 9\s500[^a-z]*$/i);
  });
});
