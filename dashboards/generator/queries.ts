/** InfluxQL for panels. The SDK has no builder for it, so targets are written out. */
import type { Builder, Dataquery } from '@grafana/grafana-foundation-sdk/cog';

export const DATA_SOURCE = { type: 'influxdb', uid: 'tankwatch-influxdb' };

export type Target = Builder<Dataquery>;

export const target = (fields: object): Target => ({ build: () => ({ ...fields, _implementsDataqueryVariant() {} }) });

export const onOneLine = (query: string) => query.replace(/\s+/g, ' ');

const raw = (query: string) => ({ datasource: DATA_SOURCE, rawQuery: true, query: onOneLine(query) });

export const rows = (query: string) => target({ ...raw(query), refId: 'rows', resultFormat: 'table' });

export const series = (refId: string, alias: string, query: string) =>
  target({ ...raw(query), refId, alias, resultFormat: 'time_series' });

/** In the regex format Grafana escapes each value, so a name with quotes or brackets stays a name. */
export const chosen = (tag: string) => `"${tag}" =~ /^\${${tag}:regex}$/`;

export const SITES = chosen('site');
export const TANKS = `${SITES} AND ${chosen('tank')}`;
export const CHOSEN_TANKS = `${TANKS} AND ${chosen('product')}`;

/** An interval with no data is a null, which a graph draws as a gap. Two sites never share a line. */
export const byInterval = (...tags: string[]) =>
  `GROUP BY ${['time($__interval)', ...['site', ...tags].map((tag) => `"${tag}"`)].join(', ')} fill(null)`;

/** Masses are stored in kilograms, and shown in tonnes. */
export const scaled = (quantity: string, expression: string) =>
  quantity === 'mass' ? `${expression} / 1000` : expression;
