import type { InfluxConfig } from '../settings.ts';
import type { InfluxClient } from './client.ts';

const MEASUREMENTS = {
  raw: ['reading', 'tank', 'health'],
  minute: ['reading_1m', 'tank_1m', 'tank_limit'],
  hour: ['reading_1h', 'tank_1h'],
};

/** Deletes by measurement, which needs no retention policy or bucket for each tier. */
export async function expireInflux(
  client: InfluxClient,
  retention: InfluxConfig['retention'],
  now: number,
): Promise<void> {
  for (const tier of ['raw', 'minute', 'hour'] as const) {
    if (retention[tier] >= now) continue;
    for (const measurement of MEASUREMENTS[tier])
      await client.query(`DELETE FROM "${measurement}" WHERE time < ${now - retention[tier]}ms`);
  }
}
