import { setTimeout as sleep } from 'node:timers/promises';
import { startLargeFarm } from '../dist/simulator/large-farm.js';
import { launchBrowser, WALL } from '../test/support/browser.js';
import { until } from '../test/support/processes.js';
import { measurement, rounded, startCollector } from './harness.js';

const TANKS_A_BUS = 63;
const LOADS = 9;
/** A new window of Chromium takes 1.5 s of CPU, even if it is left empty. */
const SETTLES_IN = 2500;
const WATCHED_SECONDS = 15;
/** What a wall screen holds, which is also the number of rows that the table begins with. */
const A_SCREEN = 200;
const LAYOUTS = { cards: 'a.tank .level .amount.good', table: 'tbody tr:has(.amount.good)' };

const median = (numbers) => numbers.toSorted((one, other) => one - other)[Math.floor(numbers.length / 2)];

/** The overview of a running farm in Chromium, on a wall screen, with every tank polled `every` so many seconds. */
export const overview = ({ tanks = 1000, every = 5 }) =>
  measurement(async (setting) => {
    const farm = await startLargeFarm({ tanks, buses: Math.ceil(tanks / TANKS_A_BUS), every: `${every}s` });
    setting.later(farm.close);
    const named = farm.config.tanks.map((tank, index) => ({ ...tank, name: `РВС-2000 №${index + 1}` }));
    const site = { language: 'ru' };
    const collector = await startCollector(setting, 'timers', { ...farm.config, site, tanks: named });
    await until(async () => (await collector.json('/api/state')).tanks.every(({ figures }) => figures.level?.value));
    const browser = await launchBrowser();
    setting.later(() => browser.close());
    const results = {};
    for (const [layout, drawn] of Object.entries(LAYOUTS)) {
      const address = `${await collector.url()}#overview?view=${layout}`;
      const count = layout === 'table' ? Math.min(tanks, A_SCREEN) : tanks;
      const loads = [];
      for (let load = 0; load < LOADS; load++) loads.push(await timeLoad(browser, address, drawn, count));
      results[layout] = {
        'the screen, ms': Math.round(median(loads.map(({ screen }) => screen))),
        slowest: Math.round(Math.max(...loads.map(({ screen }) => screen))),
        'with those out of sight': Math.round(median(loads.map(({ all }) => all))),
        'all, from another page': Math.round(median(loads.map(({ again }) => again))),
        'live updates, % of a core': await timeUpdates(browser, address, drawn),
      };
    }
    return results;
  });

/** Gives a function that tells the seconds of CPU that the page's main thread has used. */
async function cpuOf(page) {
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable', { timeDomain: 'threadTicks' });
  return async () =>
    (await session.send('Performance.getMetrics')).metrics.find(({ name }) => name === 'TaskDuration').value;
}

/**
 * From asking for the page, with nothing cached, to the end of the first frames that have a screen's levels, and all. Then
 * from leaving another page of the open console to the frame that has all.
 */
async function timeLoad(browser, address, drawn, tanks) {
  const page = await browser.newPage({ viewport: WALL });
  await page.addInitScript(
    ([selector, counts]) => {
      globalThis.frameWith = (count) =>
        new Promise((resolve) => {
          const look = () =>
            document.querySelectorAll(selector).length >= count
              ? setTimeout(() => resolve(performance.now()))
              : requestAnimationFrame(look);
          requestAnimationFrame(look);
        });
      globalThis.drawnAt = Promise.all(counts.map(globalThis.frameWith));
    },
    [drawn, [Math.min(tanks, A_SCREEN), tanks]],
  );
  await sleep(SETTLES_IN);
  await page.goto(address);
  const [screen, all] = await page.evaluate(() => globalThis.drawnAt);
  await page.goto(address.replace(/#.*/, '#alarms'));
  await page.locator(drawn).first().waitFor({ state: 'detached' });
  const again = await page.evaluate(
    async ([overview, count]) => {
      const start = performance.now();
      location.assign(overview);
      return (await globalThis.frameWith(count)) - start;
    },
    [address, tanks],
  );
  await page.close();
  return { screen, all, again };
}

async function timeUpdates(browser, address, drawn) {
  const page = await browser.newPage({ viewport: WALL });
  await page.goto(address);
  await page.locator(drawn).first().waitFor();
  await sleep(SETTLES_IN);
  const busy = await cpuOf(page);
  const before = await busy();
  await sleep(1000 * WATCHED_SECONDS);
  const percent = rounded((100 * ((await busy()) - before)) / WATCHED_SECONDS, 1);
  await page.close();
  return percent;
}
