import { periodOf } from '../collector/export/history-sheets.ts';
import { ResendError, type Resent, resendHistory } from '../collector/storage/influx/resend.ts';
import { systemClock as clock } from '../collector/time/system-clock.ts';
import { Zone } from '../collector/time/zone.ts';
import { UsageError } from '../collector/words/errors.ts';
import { attended } from './on-bus.ts';
import { counted, print, table } from './output.ts';
import { loadSite, type SiteOptions } from './site.ts';
import { readHistory } from './stored-history.ts';

export async function resend(options: SiteOptions & { from: string; to?: string }): Promise<void> {
  const { dataDir, site, influx } = loadSite(options);
  if (!influx) throw new UsageError(`${options.config} has no influx section, so there is nowhere to send to`);
  const zone = new Zone(site.timezone);
  const period = periodOf(options, zone);
  const history = readHistory(dataDir);
  try {
    await tell(await attended('Sending', (caller) => resendHistory({ history, influx, period, clock, ...caller })));
  } catch (error) {
    if (!(error instanceof ResendError)) throw error;
    const rest = error.reached > period.from ? `\nTo go on, run it again with --from ${zone.iso(error.reached)}` : '';
    throw new Error(`could not finish sending to InfluxDB: ${error.message}${rest}`);
  } finally {
    history.close();
  }
}

async function tell({ written, refused, warnings }: Resent): Promise<void> {
  for (const warning of warnings) process.stderr.write(`warning: ${warning}\n`);
  const rows = Object.keys({ ...written, ...refused })
    .sort()
    .map((name) => [name, String(written[name] ?? 0), String(refused[name]?.count ?? 0)]);
  const numbers = ['written', 'refused'];
  await print(
    rows.length > 0 ? table(['measurement', ...numbers], rows, numbers) : 'The history has nothing in that period.\n',
  );
  const refusals = Object.entries(refused).map(
    ([name, { count, line, answer }]) => `${counted(count, 'point')} of ${name}, such as\n  ${line}\n  ${answer}`,
  );
  if (refusals.length > 0) throw new Error(`InfluxDB took the rest, but refused\n${refusals.join('\n')}`);
}
