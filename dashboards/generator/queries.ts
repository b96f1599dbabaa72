/** InfluxQL for panels. The SDK has no builder for it, so targets are written out. */
import type { Builder, Dataquery } from '@grafana/grafana-foundation-sdk/cog';
import { HOUR, MINUTE } from '../../collector/time/duration.ts';

export const DATA_SOURCE = { type: 'influxdb', uid: 'tankwatch-influxdb' };

export type Target = Builder<Dataquery>;

export const target = (fields: object): Target => ({ build: () => ({ ...fields, _implementsDataqueryVariant() {} }) });

const raw = (query: string) => ({ datasource: DATA_SOURCE, rawQuery: true, query: query.replace(/\s+/g, ' ') });

export const rows = (query: string) => target({ ...raw(query), refId: 'rows', resultFormat: 'table' });

export const series = (refId: string, alias: string, query: string) =>
  target({ ...raw(query), refId, alias, resultFormat: 'time_series' });

/** In the regex format Grafana escapes each value, so a name with quotes or brackets stays a name. */
export const chosen = (tag: string) => `"${tag}" =~ /^\${${tag}:regex}$/`;

export const CHOSEN_TANKS = `${chosen('tank')} AND ${chosen('product')}`;

/** An interval with no data is a null, which a graph draws as a gap. */
export const byInterval = (...tags: string[]) =>
  `GROUP BY ${['time($__interval)', ...tags.map((tag) => `"${tag}"`)].join(', ')} fill(null)`;

/** Grafana puts in the width of one point of the graph, so each condition is a constant and only one tier is read. */
const TIERS = [
  { name: 'raw', measurement: 'tank', when: `$__interval_ms < ${MINUTE}` },
  { name: 'minutes', measurement: 'tank_1m', when: `$__interval_ms >= ${MINUTE} AND $__interval_ms < ${HOUR}` },
  { name: 'hours', measurement: 'tank_1h', when: `$__interval_ms >= ${HOUR}` },
];

export interface FigureTrend {
  quantity: string;
  where: string;
  alias?: string;
  statistic?: 'mean' | 'min' | 'max' | 'last';
}

/** Masses are stored in kilograms, and shown in tonnes. */
export const scaled = (quantity: string, expression: string) =>
  quantity === 'mass' ? `${expression} / 1000` : expression;

export function figureTrend({ quantity, where, alias = '$tag_tank', statistic = 'mean' }: FigureTrend): Target[] {
  return TIERS.map(({ name, measurement, when }) =>
    series(
      `${quantity} ${statistic} ${name}`,
      alias,
      `SELECT ${scaled(quantity, `${statistic}("${name === 'raw' ? 'value' : statistic}")`)} FROM "${measurement}"
       WHERE ${when} AND "quantity" = '${quantity}' AND ${where} AND $timeFilter ${byInterval('tank')}`,
    ),
  );
}

/** The newest point of each, even if it is bad: `last("value")` would pass over that to an older number. */
export const latestFigures = (where: string, ...tags: string[]) =>
  rows(`SELECT "value", "quality", "reason" FROM "tank" WHERE ${where} AND time > now() - 7d
        GROUP BY ${tags.map((tag) => `"${tag}"`).join(', ')} ORDER BY time DESC LIMIT 1`);

/** Has no time range, because an alarm can stand for longer than any. */
export const latestAlarmStates = (where = 'true') =>
  `(SELECT last("status") AS "status", "state", "priority", "text", "who", "comment" FROM "alarm_state" WHERE ${where} GROUP BY "alarm")`;
