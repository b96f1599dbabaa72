/** How much room the history takes. docs/performance.md has the method. */
import { measurement, rounded } from '../harness.js';
import { RELEASE } from '../release.js';
import { ALL_READINGS, DAY, dailyMovements, HOUR, MINUTE, MODELS, simulatedFarm, steadyFilling } from './readings.js';
import { hasVictoriaMetrics, influxDb, release, thisBuild, victoriaMetrics } from './stores.js';

const [FIGURES, RELEASE_FIGURES] = ['this build, with figures', `release ${RELEASE}, with figures`];
const FARM_TANKS = 64;

/** Opens stores that count the samples that they are given. Only those named for it are given the figures. */
async function open(context, stores) {
  const opened = [];
  for (const [name, start] of Object.entries(stores))
    opened.push({ name, given: 0, store: await start(context, name) });
  return opened;
}

async function feed(contenders, { readings, records: all }) {
  for (const contender of contenders) {
    const records = contender.name.endsWith('with figures') ? all : [];
    await contender.store.add({ readings, records });
    contender.given += readings.length + records.filter((record) => 'quantity' in record).length;
  }
}

async function finalBytes({ name, store, given }) {
  const [bytes, count] = [await store.bytes(), await store.count()];
  if (count !== given) throw new Error(`${name} has ${count} samples of ${given}`);
  return bytes;
}

function dayOfTenTanks(model, note) {
  return measurement(async (context) => {
    const pollUntil = await simulatedFarm(context.folder, { tanks: 10, model, movements: dailyMovements });
    const contenders = await open(context, {
      'this build': thisBuild,
      [`release ${RELEASE}`]: release,
      InfluxDB: influxDb,
      ...(hasVictoriaMetrics() && { VictoriaMetrics: victoriaMetrics }),
      [FIGURES]: thisBuild,
    });
    for (let time = 20 * MINUTE; time <= DAY; time += 20 * MINUTE) await feed(contenders, pollUntil(time));
    for (const contender of contenders)
      note(contender.name, `bytes a sample, ${model}`, rounded((await finalBytes(contender)) / contender.given, 2));
  });
}

/** The growth in one hour, after a first minute that has made the series. */
function hourOfLargeFarm(model, tanks, note) {
  return measurement(async (context) => {
    const farm = { tanks, model, movements: steadyFilling, more: ALL_READINGS, from: HOUR - MINUTE };
    const pollUntil = await simulatedFarm(context.folder, farm);
    const contenders = await open(context, { [FIGURES]: thisBuild, [RELEASE_FIGURES]: release });
    await feed(contenders, pollUntil(HOUR));
    const before = contenders.map(({ store }) => store.bytes());
    for (let time = HOUR + MINUTE; time <= 2 * HOUR; time += MINUTE) await feed(contenders, pollUntil(time));
    for (const [index, contender] of contenders.entries()) {
      const grown = (await finalBytes(contender)) - before[index];
      note(contender.name, `GB a day at 1,000 tanks, ${model}`, rounded((grown * 24 * 1000) / tanks / 2 ** 30, 2));
    }
  });
}

export async function size({ tanks = FARM_TANKS }) {
  const results = {};
  const note = (contender, measure, value) => {
    results[contender] = { ...results[contender], [measure]: value };
  };
  for (const model of Object.keys(MODELS)) await dayOfTenTanks(model, note);
  for (const model of Object.keys(MODELS)) await hourOfLargeFarm(model, tanks, note);
  return results;
}
