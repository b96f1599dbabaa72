/** Takes what was worked out again to InfluxDB. Roll-ups get there by themselves. */
import type { DeviceEvent } from '../records/readings.ts';
import type { HistoryReader } from '../storage/history/reader.ts';
import type { Period } from '../storage/history/series.ts';
import { InfluxClient, isRefusal } from '../storage/influx/client.ts';
import { tankLine } from '../storage/influx/lines.ts';
import { PointWriter } from '../storage/influx/point-writer.ts';
import { resendHistory } from '../storage/influx/resend.ts';
import type { InfluxConfig } from '../storage/settings.ts';
import { systemClock as clock } from '../time/system-clock.ts';

/** What InfluxDB has yet to hear of one tank. */
export interface Unsent {
  tank: string;
  figures: Period[];
  /** Whether the figures take the place of all that it has in those periods. */
  replaces?: boolean;
  /** Its movements that start in this period are to be the history's, and no others. */
  movements?: Period;
  event?: DeviceEvent;
}

/** Returns warnings. If it rejects, it may be called again. */
export async function sendToInflux(influx: InfluxConfig, history: HistoryReader, unsent: Unsent): Promise<string[]> {
  const { tank, figures, replaces, movements, event } = unsent;
  const client = new InfluxClient(influx);
  const warnings = new Set<string>();
  const writer = new PointWriter(client, (_, { message }) => void warnings.add(`InfluxDB refused a point: ${message}`));
  await writer.write(event ? [tankLine(event)] : []);
  if (movements) {
    await client.delete('movement', movements, tank).catch((error) => {
      if (!isRefusal(error)) throw error;
      warnings.add(`InfluxDB would not delete the old movements of ${tank}, which may count twice: ${error.message}`);
    });
    await writer.write(history.movements(movements, tank).map(tankLine));
  }
  for (const period of figures) {
    const resent = await resendHistory({ history, influx, period, tank, replaces, clock });
    for (const warning of resent.warnings) warnings.add(warning);
    for (const { answer } of Object.values(resent.refused)) warnings.add(`InfluxDB refused a point: ${answer}`);
  }
  return [...warnings];
}
