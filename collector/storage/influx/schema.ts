import { INFLUX_STEPS } from '../../../migrations/index.ts';
import { NewerStoreError } from '../migrate.ts';
import { type InfluxClient, isRefusal } from './client.ts';

/** Creates the database or brings it up to date. Every step is safe to repeat, as each writer runs them. */
export async function migrateInflux(client: InfluxClient): Promise<void> {
  const version = await readVersion(client);
  if (version > INFLUX_STEPS.length)
    throw new NewerStoreError(`The InfluxDB database ${client.database}`, version, INFLUX_STEPS.length);
  for (const [index, step] of INFLUX_STEPS.entries()) {
    if (index < version) continue;
    // A user who may only write cannot create the database, and has no need to; the write below decides.
    await step(client).catch((error) => (isRefusal(error) ? undefined : Promise.reject(error)));
    await client.write([`tankwatch_schema version=${index + 1}`]);
  }
}

async function readVersion(client: InfluxClient): Promise<number> {
  try {
    const [row] = await client.query('SELECT max(version) FROM tankwatch_schema');
    return Number(row?.[1] ?? 0);
  } catch (error) {
    if (isRefusal(error)) return 0;
    throw error;
  }
}
