/** The look of every panel: grey and blue for what is normal, and units that never rescale. */
import * as bargauge from '@grafana/grafana-foundation-sdk/bargauge';
import * as common from '@grafana/grafana-foundation-sdk/common';
import * as dashboard from '@grafana/grafana-foundation-sdk/dashboard';
import * as stat from '@grafana/grafana-foundation-sdk/stat';
import * as table from '@grafana/grafana-foundation-sdk/table';
import * as timeseries from '@grafana/grafana-foundation-sdk/timeseries';
import { DATA_SOURCE, latestAlarmStates, rows, type Target } from './queries.ts';

/** Grafana's own millimetres and tonnes would turn 9012 mm into 9 m. */
export const UNITS = {
  mm: 'suffix: mm',
  m3: 'm3',
  tonnes: 'suffix: t',
  flow: 'suffix: m³/h',
  density: 'suffix: kg/m³',
  celsius: 'celsius',
  percent: 'percent',
  share: 'percentunit',
  ms: 'ms',
  count: 'none',
  age: 'dateTimeFromNow',
};
type Unit = keyof typeof UNITS;

const CALM = '#7f93a5';

const fixedColour = (colour: string) =>
  new dashboard.FieldColorBuilder().mode(dashboard.FieldColorModeId.Fixed).fixedColor(colour);
const latestValue = () => new common.ReduceDataOptionsBuilder().calcs(['last']).values(false);

export function graph(title: string, unit: Unit, targets: Target[]) {
  return new timeseries.PanelBuilder()
    .title(title)
    .datasource(DATA_SOURCE)
    .targets(targets)
    .interval('$step')
    .unit(UNITS[unit])
    .spanNulls(false)
    .lineWidth(2)
    .showPoints(common.VisibilityMode.Auto)
    .legend(new common.VizLegendOptionsBuilder().showLegend(true))
    .span(12)
    .height(9);
}

/** Counts in each interval. */
export const bars = (title: string, targets: Target[]) =>
  graph(title, 'count', targets).drawStyle(common.GraphDrawStyle.Bars).fillOpacity(80).decimals(0).min(0);

export const stacked = () => new common.StackingConfigBuilder().mode(common.StackingMode.Normal);

export function list(title: string, source: Target, units: Record<string, Unit> = {}) {
  const panel = new table.PanelBuilder()
    .title(title)
    .datasource(DATA_SOURCE)
    .withTarget(source)
    .filterable(true)
    .span(12)
    .height(10);
  for (const [column, unit] of Object.entries(units))
    panel.overrideByName(column, [{ id: 'unit', value: UNITS[unit] }]);
  return panel;
}

export const descending = (column: string) => [
  new common.TableSortByFieldStateBuilder().displayName(column).desc(true),
];

export const withoutTime = { id: 'organize', options: { excludeByName: { Time: true } } };

export function figure(title: string, unit: Unit, source: Target) {
  return new stat.PanelBuilder()
    .title(title)
    .datasource(DATA_SOURCE)
    .withTarget(source)
    .unit(UNITS[unit])
    .reduceOptions(latestValue())
    .graphMode(common.BigValueGraphMode.None)
    .colorScheme(fixedColour('text'))
    .span(6)
    .height(4);
}

/** A count that should be nothing. InfluxDB gives no row for a count of nothing. */
export function troubleCount(title: string, source: Target) {
  return figure(title, 'count', source)
    .noValue('0')
    .colorScheme(new dashboard.FieldColorBuilder().mode(dashboard.FieldColorModeId.Thresholds))
    .thresholds(threshold(1));
}

export const threshold = (from: number) =>
  new dashboard.ThresholdsConfigBuilder().mode(dashboard.ThresholdsMode.Absolute).steps([
    { value: null, color: CALM },
    { value: from, color: 'orange' },
  ]);

export function gauges(title: string, source: Target) {
  return new bargauge.PanelBuilder()
    .title(title)
    .datasource(DATA_SOURCE)
    .withTarget(source)
    .unit(UNITS.percent)
    .decimals(0)
    .min(0)
    .max(100)
    .reduceOptions(latestValue())
    .orientation(common.VizOrientation.Vertical)
    .displayMode(common.BarGaugeDisplayMode.Basic)
    .colorScheme(fixedColour(CALM))
    .span(24)
    .height(8);
}

export const standingAlarms = (where?: string) =>
  list(
    'Alarms that are not normal',
    rows(
      `SELECT "status", "priority", "text", "who", "comment" FROM ${latestAlarmStates(where)} WHERE "status" != 'normal' GROUP BY "alarm"`,
    ),
  )
    .sortBy(descending('Time'))
    .span(24)
    .height(8);
