import { VariableHide } from '@grafana/grafana-foundation-sdk/dashboard';
import { alarms } from './alarms.ts';
import { allSites } from './all-sites.ts';
import { collectorHealth } from './collector-health.ts';
import { farmOverview } from './farm-overview.ts';
import { inventory } from './inventory.ts';
import { tankDetail } from './tank-detail.ts';

/** Each dashboard's JSON model, by the name of its file. */
export function buildDashboards(): Record<string, object> {
  const built = [allSites, farmOverview, tankDetail, inventory, alarms, collectorHealth].map((dashboard) =>
    dashboard().build(),
  );
  return Object.fromEntries(
    built.map(({ panels = [], links = [], templating, ...model }) => [
      `dashboards/${model.uid?.replace('tankwatch-', '')}.json`,
      // The SDK gives panels no id, and tucks links away in a menu. A hidden variable is worked out anew, never taken from a link.
      {
        ...model,
        links: links.map(({ placement, ...link }) => link),
        templating: {
          list: templating.list?.map((one) => ({ ...one, skipUrlSync: one.hide === VariableHide.HideVariable })),
        },
        panels: panels.map((panel, index) => ({ ...panel, id: index + 1 })),
      },
    ]),
  );
}
