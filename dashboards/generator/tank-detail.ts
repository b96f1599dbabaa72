import { frame, tagVariable } from './frame.ts';
import { CALM, TROUBLE, trendGraph, type UNITS } from './panels.ts';
import { CONCERNS_TANK, standingAlarms, tanksNow } from './present.ts';
import { byInterval, SITES, series, TANKS } from './queries.ts';
import { type FigureTrend, figureTrend } from './tiers.ts';

const trend = (quantity: string, alias: string, statistic?: FigureTrend['statistic']) =>
  figureTrend({ quantity, where: TANKS, alias, statistic });

/** Limits are stored once a minute, so they are joined up, and drawn as they stood at the time. */
function withLimits(title: string, unit: keyof typeof UNITS, quantity: string) {
  const query = `SELECT last("value") FROM "tank_limit" WHERE "quantity" = '${quantity}' AND ${TANKS} AND $timeFilter ${byInterval('limit', 'side')}`;
  return trendGraph(title, unit, [
    ...trend(quantity, 'mean'),
    ...trend(quantity, 'highest', 'max'),
    ...trend(quantity, 'lowest', 'min'),
    series('limits', '$tag_site $tag_limit', query),
  ])
    .overrideByRegexp('/(highest|lowest)$/', [
      { id: 'custom.lineWidth', value: 1 },
      { id: 'color', value: { mode: 'fixed', fixedColor: CALM } },
    ])
    .overrideByQuery('limits', [
      { id: 'custom.lineStyle', value: { fill: 'dash', dash: [10, 10] } },
      { id: 'custom.lineInterpolation', value: 'stepAfter' },
      { id: 'custom.spanNulls', value: true },
      { id: 'custom.showPoints', value: 'never' },
      { id: 'color', value: { mode: 'fixed', fixedColor: TROUBLE } },
    ]);
}

export const tankDetail = () =>
  frame({
    uid: 'tank-detail',
    title: 'Tank detail',
    from: '6h',
    variables: [tagVariable('tank', SITES)],
    alarms: TANKS,
    trends: TANKS,
  })
    .withPanel(
      tanksNow(
        'Now',
        TANKS,
        'level',
        'water_level',
        'temperature',
        'density',
        'volume',
        'volume_15',
        'mass',
        'room',
        'flow',
      )
        .span(24)
        .height(4),
    )
    .withPanel(withLimits('Level', 'mm', 'level').decimals(0).span(24).height(12))
    .withPanel(trendGraph('Volume', 'm3', [...trend('volume', 'observed'), ...trend('volume_15', 'at 15 °C')]))
    .withPanel(trendGraph('Mass', 'tonnes', trend('mass', 'mass')))
    .withPanel(trendGraph('Temperature', 'celsius', trend('temperature', 'temperature')))
    .withPanel(trendGraph('Density', 'density', [...trend('density', 'observed'), ...trend('density_15', 'at 15 °C')]))
    .withPanel(trendGraph('Flow', 'flow', trend('flow', 'in (+) and out (−)')))
    .withPanel(withLimits('Water', 'mm', 'water_level'))
    .withPanel(standingAlarms(CONCERNS_TANK));
