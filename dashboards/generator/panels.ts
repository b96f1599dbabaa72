/** The look of every panel: grey and blue for what is normal, and units that never rescale. */
import * as bargauge from '@grafana/grafana-foundation-sdk/bargauge';
import * as common from '@grafana/grafana-foundation-sdk/common';
import * as dashboard from '@grafana/grafana-foundation-sdk/dashboard';
import * as stat from '@grafana/grafana-foundation-sdk/stat';
import * as table from '@grafana/grafana-foundation-sdk/table';
import * as timeseries from '@grafana/grafana-foundation-sdk/timeseries';
import { DATA_SOURCE, type Target } from './queries.ts';

/** Grafana's own millimetres and tonnes would turn 9012 mm into 9 m. */
export const UNITS = {
  mm: 'suffix:mm',
  m3: 'm3',
  tonnes: 'suffix:t',
  flow: 'suffix:m³/h',
  density: 'suffix:kg/m³',
  celsius: 'celsius',
  percent: 'percent',
  share: 'percentunit',
  ms: 'ms',
  count: 'none',
  age: 'dateTimeFromNow',
};
type Unit = keyof typeof UNITS;

export const CALM = '#7f93a5';
export const TROUBLE = 'orange';

const fixedColour = (colour: string) =>
  new dashboard.FieldColorBuilder().mode(dashboard.FieldColorModeId.Fixed).fixedColor(colour);
/** Grafana would stop at 25 rows. */
const eachRowOf = (column: string) =>
  new common.ReduceDataOptionsBuilder().calcs([]).values(true).limit(5000).fields(`/^${column}$/`);

export const whenMissing = (text: string): dashboard.ValueMapping => ({
  type: dashboard.MappingType.SpecialValue,
  options: { match: dashboard.SpecialValueMatch.NullAndNan, result: { text, color: TROUBLE } },
});

export const inWords = (options: Record<string, dashboard.ValueMappingResult>): dashboard.ValueMapping => ({
  type: dashboard.MappingType.ValueToText,
  options,
});

/** Overrides for a column whose values are to be shown as these mappings say. */
export const shownAs = (...mappings: dashboard.ValueMapping[]) => [
  { id: 'mappings', value: mappings },
  { id: 'color', value: fixedColour('text').build() },
  { id: 'custom.cellOptions', value: { type: 'color-text' } },
];

export function graph(title: string, unit: Unit, targets: Target[]) {
  return new timeseries.PanelBuilder()
    .title(title)
    .datasource(DATA_SOURCE)
    .targets(targets)
    .interval(`\${step}s`)
    .unit(UNITS[unit])
    .spanNulls(false)
    .lineWidth(2)
    .showPoints(common.VisibilityMode.Auto)
    .legend(new common.VizLegendOptionsBuilder().showLegend(true))
    .span(12)
    .height(9);
}

/** Of tanks' figures, which have roll-ups. The zero is for when nothing is stored, and the variable is empty. */
export const trendGraph = (title: string, unit: Unit, targets: Target[]) =>
  graph(title, unit, targets).interval(`0\${finest}s`);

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

/** Grafana gives a query's tags in any order. Unless it is named here, the time is left out. */
export const columns = (...names: string[]) => ({
  id: 'organize',
  options: {
    excludeByName: { Time: !names.includes('Time') },
    indexByName: Object.fromEntries(names.map((name, index) => [name, index])),
  },
});

/** One number for each row. */
export function tiles(title: string, source: Target, column: string) {
  return new stat.PanelBuilder()
    .title(title)
    .datasource(DATA_SOURCE)
    .withTarget(source)
    .unit(UNITS.count)
    .reduceOptions(eachRowOf(column))
    .graphMode(common.BigValueGraphMode.None)
    .colorScheme(new dashboard.FieldColorBuilder().mode(dashboard.FieldColorModeId.Thresholds))
    .thresholds(threshold(1))
    .span(6)
    .height(4);
}

export const threshold = (from: number) =>
  new dashboard.ThresholdsConfigBuilder().mode(dashboard.ThresholdsMode.Absolute).steps([
    { value: null, color: CALM },
    { value: from, color: TROUBLE },
  ]);

export function gauges(title: string, source: Target, column: string) {
  return new bargauge.PanelBuilder()
    .title(title)
    .datasource(DATA_SOURCE)
    .withTarget(source)
    .unit(UNITS.percent)
    .decimals(0)
    .min(0)
    .max(100)
    .reduceOptions(eachRowOf(column))
    .mappings([whenMissing('No data')])
    .orientation(common.VizOrientation.Vertical)
    .displayMode(common.BarGaugeDisplayMode.Basic)
    .colorScheme(fixedColour(CALM))
    .span(24)
    .height(8);
}
