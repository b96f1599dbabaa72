/**
 * A thread that writes the hourly roll-ups of 2025 straight into their tier, as a year of samples would take hours. Even
 * that takes many minutes, so unless `whole` is set, a tank that is not `asked` about has only the first hour of each day.
 */
import { workerData } from 'node:worker_threads';
import { FIGURE_UNITS } from '../../dist/collector/records/figures.js';

const { root, file, tanks, asked, whole, isRelease } = workerData;
const { HistoryWriter } = await import(`${root}dist/collector/storage/history/writer.js`);

const [HOUR, DAY] = [3_600_000, 86_400_000];
const [FROM, TO] = [Date.UTC(2024, 11, 31), Date.UTC(2026, 0, 1)];
const SAMPLES = 720;

const writer = new HistoryWriter(file);
const series = [];
writer.transaction(() => {
  for (let tank = 1; tank <= tanks; tank++)
    for (const [quantity, unit] of Object.entries(FIGURE_UNITS))
      series.push({
        id: writer.seriesId(['tank', '', `T${tank}`, 0, quantity, unit, '', 'diesel']),
        hours: whole || asked.includes(`T${tank}`) ? 24 : 1,
      });
});

/** Values of five digits that swing over some days, with noise in the last two. */
function rollupOf(time, id) {
  const hour = time / HOUR;
  const noise = (Math.imul(hour + 7919 * id, 0x9e3779b1) >>> 16) ** 2 % 997;
  const min = Math.round(50_000 + 30_000 * Math.sin(hour / 40 + id)) + (noise % 31);
  const [max, sum, last] = [min + 20 + (noise % 29), SAMPLES * (min + 10) + noise, min + (noise % 19)];
  const lastTime = time + HOUR - 5000 + (hour % 7);
  return {
    time,
    series: id,
    min: min / 10,
    sum: sum / 10,
    max: max / 10,
    last: last / 10,
    lastTime,
    count: SAMPLES,
    uncertain: 0,
  };
}

if (isRelease) {
  // Its rows are all one size, so their values do not bear on its speed.
  const everyHour = series.filter(({ hours }) => hours === 24).map(({ id }) => id);
  writer.database.exec(`
    PRAGMA journal_mode = OFF;
    WITH RECURSIVE hour (time) AS (SELECT ${FROM} UNION ALL SELECT time + ${HOUR} FROM hour WHERE time < ${TO - HOUR})
    INSERT INTO rollup SELECT ${HOUR}, time, id, id + 0.1, ${SAMPLES} * id + 400.1, id + 0.9, id + 0.3, time, ${SAMPLES}, 0, 0
    FROM hour CROSS JOIN series WHERE time % ${DAY} = 0 OR +id IN (${everyHour});
    PRAGMA journal_mode = WAL`);
} else {
  for (let day = FROM; day < TO; day += DAY) {
    const rollups = [];
    for (const { id, hours } of series)
      for (let hour = 0; hour < hours; hour++) rollups.push(rollupOf(day + hour * HOUR, id));
    writer.storeRollups(HOUR, rollups);
  }
}
writer.database.exec('PRAGMA wal_checkpoint(TRUNCATE)');
writer.close();
