import { frame } from './frame.ts';
import { sites, standingAlarms, stock } from './present.ts';
import { SITES } from './queries.ts';

const SITE_LINK = { title: 'Farm overview', url: `/d/tankwatch-farm-overview?var-site=\${__value.raw:percentencode}` };

export const allSites = () =>
  frame({ uid: 'all-sites', title: 'All sites', from: '24h', variables: [] })
    .withPanel(
      sites()
        .overrideByName('site', [{ id: 'links', value: [SITE_LINK] }])
        .span(24)
        .height(8),
    )
    .withPanel(stock('Stock by site', SITES, 'site', 'product'))
    .withPanel(standingAlarms().height(12));
