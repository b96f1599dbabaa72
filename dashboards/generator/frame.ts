/** What the dashboards share: their variables, alarm annotations and links. */
import * as dashboard from '@grafana/grafana-foundation-sdk/dashboard';
import { chosen, DATA_SOURCE, target } from './queries.ts';

const TAG = 'tankwatch';

export function tagVariable(tag: string, measurement: string, where?: string) {
  const query = `SHOW TAG VALUES FROM "${measurement}" WITH KEY = "${tag}"${where ? ` WHERE ${where}` : ''}`;
  return new dashboard.QueryVariableBuilder(tag)
    .label(tag.charAt(0).toUpperCase() + tag.slice(1))
    .datasource(DATA_SOURCE)
    .query(query)
    .refresh(dashboard.VariableRefresh.OnDashboardLoad)
    .sort(dashboard.VariableSort.NaturalAsc);
}

/** "All" also matches what lacks the tag, such as a tank without a product or an alarm without a tank. */
export const manyOf = (variable: dashboard.QueryVariableBuilder) =>
  variable.multi(true).includeAll(true).allValue('.*').current({ text: 'All', value: '$__all' });

export const productAndTanks = () => [
  manyOf(tagVariable('product', 'tank')),
  manyOf(tagVariable('tank', 'tank', chosen('product'))),
];

export const buses = () => manyOf(tagVariable('bus', 'health'));

const step = () =>
  new dashboard.CustomVariableBuilder('step')
    .label('Finest step')
    .description('No shorter than the polling period, or a graph shows gaps between the polls')
    .values('15s,30s,1m,5m,15m')
    .current({ text: '15s', value: '15s' });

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
  /** Which alarms to mark on the graphs. */
  alarms: string;
}

export function frame({ uid, title, from, variables, alarms }: Frame) {
  const others = new dashboard.DashboardLinkBuilder('Tankwatch')
    .type(dashboard.DashboardLinkType.Dashboards)
    .tags([TAG])
    .keepTime(true);
  return new dashboard.DashboardBuilder(title)
    .uid(`tankwatch-${uid}`)
    .tags([TAG])
    .time({ from: `now-${from}`, to: 'now' })
    .refresh('30s')
    .tooltip(dashboard.DashboardCursorSync.Crosshair)
    .variables([...variables, step()])
    .annotation(alarmAnnotations(alarms))
    .link(others);
}
