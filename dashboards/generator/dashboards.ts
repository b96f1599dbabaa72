import { alarms } from './alarms.ts';
import { collectorHealth } from './collector-health.ts';
import { farmOverview } from './farm-overview.ts';
import { inventory } from './inventory.ts';
import { tankDetail } from './tank-detail.ts';

/** Each dashboard's JSON model, by the name of its file. */
export function buildDashboards(): Record<string, object> {
  const built = [farmOverview, tankDetail, inventory, alarms, collectorHealth].map((dashboard) => dashboard().build());
  return Object.fromEntries(
    built.map(({ panels = [], links = [], ...model }) => [
      `dashboards/${model.uid?.replace('tankwatch-', '')}.json`,
      // The SDK gives panels no id, and tucks links away in a menu.
      {
        ...model,
        links: links.map(({ placement, ...link }) => link),
        panels: panels.map((panel, index) => ({ ...panel, id: index + 1 })),
      },
    ]),
  );
}
