import type { Caller, Commands } from '../collector/commissioning/commissioner.ts';
import type { Config } from '../collector/config/schema.ts';
import type { Damage } from '../collector/drivers/capabilities.ts';
import { findById } from '../collector/input/suggest.ts';
import { STOP_SIGNALS } from '../collector/platform/windows.ts';
import type { BusConfig } from '../collector/polling/settings.ts';
import { type RequestOf, runCommand } from '../workers/commands/run-command.ts';
import { Progress } from './progress.ts';
import { loadSite, type SiteOptions } from './site.ts';

/** Shows progress on standard error, and lets Ctrl-C end the work in good order. A second Ctrl-C ends it at once. */
export async function attended<T>(title: string | undefined, work: (caller: Caller) => Promise<T>): Promise<T> {
  const cancel = new AbortController();
  const abort = () => cancel.abort();
  const progress = new Progress(title);
  for (const signal of STOP_SIGNALS) process.once(signal, abort);
  try {
    return await work({ signal: cancel.signal, progress: progress.show });
  } finally {
    for (const signal of STOP_SIGNALS) process.off(signal, abort);
    progress.clear();
  }
}

export function onBus<Name extends keyof Commands>(
  site: { config: Config; bus: BusConfig },
  name: Name,
  request: RequestOf<Name>,
  title?: string,
) {
  return attended(title, (caller) => runCommand(site, { name, request, caller }));
}

export function findDevice(options: SiteOptions, id: string) {
  const config = loadSite(options);
  const all = config.buses.flatMap((bus) => bus.devices.map((device) => ({ id: device.id, config, bus, device })));
  return findById(all, id, 'device');
}

const MOST_DAMAGE_SHOWN = 20;

/** The intact records have been printed by now; damage still makes the command fail. */
export function failOnDamage(place: string, damage: Damage[]): void {
  if (damage.length === 0) return;
  const lines = damage.slice(0, MOST_DAMAGE_SHOWN).map(({ offset, problem }) => `\n  at byte ${offset}: ${problem}`);
  const more = damage.length > MOST_DAMAGE_SHOWN ? `\n  and ${damage.length - MOST_DAMAGE_SHOWN} more` : '';
  throw new Error(`${place} is damaged; only its intact records were taken${lines.join('')}${more}`);
}
