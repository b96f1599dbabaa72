import { INFLUX_STEPS } from '../../../migrations/index.ts';
import { NewerStoreError } from '../migrate.ts';
import { type InfluxClient, isRefusal } from './client.ts';

/**
 * Creates the database or brings it up to date. Every step is safe to repeat, as each writer runs them. Each site has a
 * version of its own, so that the upgrade of one stops no other. A version without a site holds for all.
 */
export async function migrateInflux(client: InfluxClient): Promise<void> {
  const versionOf = await readVersions(client);
  const version = versionOf(client.site);
  const newest = Math.max(version, versionOf(undefined));
  if (newest > INFLUX_STEPS.length)
    throw new NewerStoreError(`The InfluxDB database ${client.database}`, newest, INFLUX_STEPS.length);
  for (const [index, step] of INFLUX_STEPS.entries()) {
    if (index < version) continue;
    // A user who may only write cannot create the database, and has no need to; the write below decides.
    await step(client).catch((error) => (isRefusal(error) ? undefined : Promise.reject(error)));
    await client.write([`tankwatch_schema version=${index + 1}`]);
  }
}

async function readVersions(client: InfluxClient): Promise<(site: string | undefined) => number> {
  const rows = await client
    .query('SELECT * FROM tankwatch_schema')
    .catch((error) => (isRefusal(error) ? [] : Promise.reject(error)));
  return (site) =>
    rows.reduce(
      (newest, row) => ((row.site || undefined) === site ? Math.max(newest, Number(row.version)) : newest),
      0,
    );
}
