/** Reads the committed dashboards, and expands their queries as Grafana does. */
import { readdirSync, readFileSync } from 'node:fs';
import { ROOT } from './tankwatch.js';

export const DASHBOARDS = Object.fromEntries(
  readdirSync(`${ROOT}dashboards`)
    .filter((file) => file.endsWith('.json'))
    .map((file) => [`dashboards/${file}`, JSON.parse(readFileSync(`${ROOT}dashboards/${file}`, 'utf8'))]),
);

const escaped = (value) => value.replace(/[\\^$*+?.()|[\]{}/]/g, '\\$&');

/** `chosen` holds a list of values for each variable that is not at "All". A custom value for "All" is not escaped. */
export function expand(query, { templating }, { chosen = {}, from, to, interval }) {
  return query
    .replaceAll('$timeFilter', `time >= ${from}ms and time <= ${to}ms`)
    .replaceAll('$__interval_ms', interval)
    .replaceAll('$__interval', `${interval}ms`)
    .replace(/\$\{(\w+):regex\}/g, (_, name) => {
      const { multi, allValue } = templating.list.find((variable) => variable.name === name);
      const values = chosen[name]?.slice(0, multi ? undefined : 1).map(escaped);
      return values ? (values.length > 1 ? `(${values.join('|')})` : values[0]) : allValue;
    });
}
