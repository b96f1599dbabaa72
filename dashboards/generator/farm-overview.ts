import { frame, productAndTanks } from './frame.ts';
import { trendGraph } from './panels.ts';
import { fills, standingAlarms, tanksNow } from './present.ts';
import { CHOSEN_TANKS, TANKS } from './queries.ts';
import { figureTrend } from './tiers.ts';

const TANK_LINK = {
  title: 'Tank detail',
  url: `/d/tankwatch-tank-detail?var-site=\${__data.fields.site:percentencode}&var-tank=\${__value.raw:percentencode}`,
};

/** The alarms ignore the product and the tank, so that a filter cannot hide a lost line. */
export const farmOverview = () =>
  frame({
    uid: 'farm-overview',
    title: 'Farm overview',
    from: '6h',
    variables: productAndTanks(),
    alarms: TANKS,
    trends: CHOSEN_TANKS,
  })
    .withPanel(fills(CHOSEN_TANKS))
    .withPanel(
      trendGraph('Level', 'mm', figureTrend({ quantity: 'level', where: CHOSEN_TANKS }))
        .height(10)
        .decimals(0),
    )
    .withPanel(
      tanksNow('Latest levels', CHOSEN_TANKS, 'level').overrideByName('tank', [{ id: 'links', value: [TANK_LINK] }]),
    )
    .withPanel(standingAlarms());
