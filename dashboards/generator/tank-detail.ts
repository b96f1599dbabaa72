import { frame, tagVariable } from './frame.ts';
import { graph, list, standingAlarms, type UNITS } from './panels.ts';
import { byInterval, chosen, type FigureTrend, figureTrend, latestFigures, series } from './queries.ts';

const TANK = chosen('tank');

const trend = (quantity: string, alias: string, statistic?: FigureTrend['statistic']) =>
  figureTrend({ quantity, where: TANK, alias, statistic });

/** Limits are stored once a minute, so they are joined up, and drawn as they stood at the time. */
function withLimits(title: string, unit: keyof typeof UNITS, quantity: string) {
  const query = `SELECT last("value") FROM "tank_limit" WHERE "quantity" = '${quantity}' AND ${TANK} AND $timeFilter ${byInterval('limit', 'side')}`;
  return graph(title, unit, [
    ...trend(quantity, 'mean'),
    ...trend(quantity, 'highest', 'max'),
    ...trend(quantity, 'lowest', 'min'),
    series('limits', '$tag_limit', query),
  ])
    .overrideByRegexp('/^(highest|lowest)$/', [
      { id: 'custom.lineWidth', value: 1 },
      { id: 'color', value: { mode: 'fixed', fixedColor: '#7f93a5' } },
    ])
    .overrideByQuery('limits', [
      { id: 'custom.lineStyle', value: { fill: 'dash', dash: [10, 10] } },
      { id: 'custom.lineInterpolation', value: 'stepAfter' },
      { id: 'custom.spanNulls', value: true },
      { id: 'custom.showPoints', value: 'never' },
      { id: 'color', value: { mode: 'fixed', fixedColor: 'orange' } },
    ]);
}

export const tankDetail = () =>
  frame({
    uid: 'tank-detail',
    title: 'Tank detail',
    from: '6h',
    variables: [tagVariable('tank', 'tank')],
    alarms: TANK,
  })
    .withPanel(withLimits('Level', 'mm', 'level').decimals(0).span(16).height(12))
    .withPanel(
      list('Latest figures', latestFigures(TANK, 'quantity'), { Time: 'age' })
        .description('Levels in mm, volumes in m³, densities in kg/m³, mass in kg, flow in m³/h, times in minutes')
        .span(8)
        .height(12),
    )
    .withPanel(graph('Volume', 'm3', [...trend('volume', 'observed'), ...trend('volume_15', 'at 15 °C')]))
    .withPanel(graph('Mass', 'tonnes', trend('mass', 'mass')))
    .withPanel(graph('Temperature', 'celsius', trend('temperature', 'temperature')))
    .withPanel(graph('Density', 'density', [...trend('density', 'observed'), ...trend('density_15', 'at 15 °C')]))
    .withPanel(graph('Flow', 'flow', trend('flow', 'in (+) and out (−)')))
    .withPanel(withLimits('Water', 'mm', 'water_level'))
    .withPanel(standingAlarms(TANK));
