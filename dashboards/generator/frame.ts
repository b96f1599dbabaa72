/** What the dashboards share: their variables, alarm annotations, links and top row. */
import * as dashboard from '@grafana/grafana-foundation-sdk/dashboard';
import { siteTiles } from './present.ts';
import { chosen, DATA_SOURCE, onOneLine, SITES, target } from './queries.ts';
import { finestStored } from './tiers.ts';

const TAG = 'tankwatch';

/** The status has what has only just begun, and what has outlived the raw points. */
const TAGGED = {
  site: '"site_status", "tank"',
  product: '"tank_status", "tank"',
  tank: '"tank_status", "tank"',
  bus: '"health"',
};

export function tagVariable(tag: keyof typeof TAGGED, where?: string) {
  const query = `SHOW TAG VALUES FROM ${TAGGED[tag]} WITH KEY = "${tag}"${where ? ` WHERE ${where}` : ''}`;
  return new dashboard.QueryVariableBuilder(tag)
    .label(tag.charAt(0).toUpperCase() + tag.slice(1))
    .datasource(DATA_SOURCE)
    .query(query)
    .refresh(dashboard.VariableRefresh.OnDashboardLoad)
    .sort(dashboard.VariableSort.NaturalAsc);
}

/** "All" also matches what lacks the tag, such as a site without an id or a tank without a product. */
export const manyOf = (variable: dashboard.QueryVariableBuilder) =>
  variable.multi(true).includeAll(true).allValue('.*').current({ text: 'All', value: '$__all' });

export const productAndTanks = () => [
  manyOf(tagVariable('product', SITES)),
  manyOf(tagVariable('tank', `${SITES} AND ${chosen('product')}`)),
];

export const buses = () => manyOf(tagVariable('bus', SITES));

const step = () =>
  new dashboard.CustomVariableBuilder('step')
    .label('Finest step')
    .description('No shorter than the polling period, or a graph shows gaps between the polls')
    .values('15s : 15,30s : 30,1m : 60,5m : 300,15m : 900')
    .current({ text: '15s', value: '15' });

/** Keeps a graph from asking for a tier that has expired, or was never sent. */
const finest = (tanks: string) =>
  Object.entries(finestStored(tanks)).map(([name, query]) =>
    new dashboard.QueryVariableBuilder(name)
      .datasource(DATA_SOURCE)
      .query(onOneLine(query))
      .refresh(dashboard.VariableRefresh.OnTimeRangeChanged)
      .hide(dashboard.VariableHide.HideVariable),
  );

function alarmAnnotations(where: string) {
  const name = 'Alarms';
  const query = `SELECT "text", "alarm", "priority" FROM "alarm" WHERE "state" = 'active' AND ${where} AND $timeFilter ORDER BY time DESC LIMIT 500`;
  const columns = { textColumn: 'text', titleColumn: 'alarm', tagsColumn: 'priority' };
  return new dashboard.AnnotationQueryBuilder()
    .name(name)
    .datasource(DATA_SOURCE)
    .enable(true)
    .iconColor('orange')
    .target(target({ refId: 'alarms', name, query, rawQuery: true, fromAnnotations: true, ...columns }));
}

interface Frame {
  uid: string;
  title: string;
  from: string;
  variables: dashboard.QueryVariableBuilder[];
  /** Which alarms to mark on the graphs, if it has any. */
  alarms?: string;
  /** Which tanks its `trendGraph`s draw. */
  trends?: string;
}

export function frame({ uid, title, from, variables, alarms, trends }: Frame) {
  const others = new dashboard.DashboardLinkBuilder('Tankwatch')
    .type(dashboard.DashboardLinkType.Dashboards)
    .tags([TAG])
    .keepTime(true);
  const builder = new dashboard.DashboardBuilder(title)
    .uid(`tankwatch-${uid}`)
    .tags([TAG])
    .time({ from: `now-${from}`, to: 'now' })
    .refresh('30s')
    .tooltip(dashboard.DashboardCursorSync.Crosshair)
    .variables([manyOf(tagVariable('site')), ...variables])
    .link(others);
  if (alarms) builder.withVariable(step()).annotation(alarmAnnotations(alarms));
  for (const variable of trends ? finest(trends) : []) builder.withVariable(variable);
  for (const tile of siteTiles()) builder.withPanel(tile);
  return builder;
}
