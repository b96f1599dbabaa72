/**
 * Shows the committed dashboards as Grafana would. Its server's part, which expands the variables and makes frames of
 * InfluxDB's answers, is modelled here. Its own library does the rest: transformations, overrides, mappings and units.
 * package.json gives that library small old releases of two packages that none of this calls.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { compileFunction } from 'node:vm';
import { ROOT } from './tankwatch.js';

export const DASHBOARDS = Object.fromEntries(
  readdirSync(`${ROOT}dashboards`)
    .filter((file) => file.endsWith('.json'))
    .map((file) => [`dashboards/${file}`, JSON.parse(readFileSync(`${ROOT}dashboards/${file}`, 'utf8'))]),
);

/** It needs a few of a browser's globals. It gets its own, so that no other library takes this process for a browser. */
function loadLibrary() {
  const require = createRequire(import.meta.url);
  const file = require.resolve('@grafana/data');
  const given = {
    exports: {},
    require: createRequire(file),
    window: new EventTarget(),
    navigator: { languages: ['en'] },
  };
  compileFunction(readFileSync(file, 'utf8'), Object.keys(given), { filename: file })(...Object.values(given));
  return given.exports;
}

const grafana = loadLibrary();
const theme = grafana.createTheme();
export const colour = (name) => theme.visualization.getColorByName(name).toLowerCase();

grafana.standardTransformersRegistry.setInit(() =>
  [...new Set(Object.values(grafana.standardTransformers))].map((one) => ({ id: one.id, transformation: one })),
);
const fieldConfigRegistry = new grafana.FieldConfigOptionsRegistry(() =>
  ['unit', 'decimals', 'min', 'max', 'noValue', 'mappings', 'thresholds', 'color'].map((id) => ({
    id,
    path: id,
    process: (value) => value,
    shouldApply: (field) => id !== 'unit' || field.type !== 'time',
  })),
);

/** A wide graph's. */
const POINTS = 1000;
const escaped = (value) => value.replace(/[\\^$*+?.()|[\]{}/]/g, '\\$&');
const unique = (values) => [...new Set(values)];

/** One dashboard, open on the last `span` before `to`. `chosen` has a list for each variable that is not at its default. */
export class OpenDashboard {
  firstOptions = {};

  constructor(influx, name, { chosen = {}, span = 3_600_000, to = Date.now() } = {}) {
    Object.assign(this, { influx, chosen, from: to - span, to, model: DASHBOARDS[`dashboards/${name}.json`] });
  }

  async options(name) {
    const series = await this.ask(await this.expand(this.variable(name).query));
    return unique(series.flatMap(({ values }) => values.map((row) => String(row[1])))).sort();
  }

  async annotations() {
    const [{ values = [] } = {}] = await this.ask(await this.expand(this.model.annotations.list[0].target.query));
    return values.map(([, , alarm]) => alarm);
  }

  /** A stat's or a gauge's values: each `{ title, text, color }`. */
  async values(title) {
    const { options, fieldConfig } = this.panel(title);
    const shown = { data: await this.frames(title), fieldConfig, theme, replaceVariables: String };
    return grafana
      .getFieldDisplayValues({ ...shown, reduceOptions: options.reduceOptions })
      .map(({ display }) => ({ title: display.title, ...seen(display) }));
  }

  /** The same, as `title: text`. */
  async texts(title) {
    return (await this.values(title)).map((one) => (one.title ? `${one.title}: ${one.text}` : one.text));
  }

  /** A table's rows, each with the text of its cells by heading. */
  async rows(title) {
    const [frame] = await this.frames(title);
    return Array.from({ length: frame?.length ?? 0 }, (_, row) =>
      Object.fromEntries(
        frame.fields.map((field) => [grafana.getFieldDisplayName(field), seen(field.display(field.values[row])).text]),
      ),
    );
  }

  /** A graph's lines, each with its values, and null for a gap. */
  async lines(title) {
    return (await this.frames(title)).map(({ name, refId, fields }) => ({
      name: name.trim(),
      refId,
      values: fields[1].values,
    }));
  }

  panel(title) {
    return this.model.panels.find((one) => one.title === title);
  }

  variable(name) {
    return this.model.templating.list.find((one) => one.name === name);
  }

  async frames(title) {
    const { targets, interval, transformations = [], fieldConfig } = this.panel(title);
    const range = { from: grafana.dateTime(this.from), to: grafana.dateTime(this.to) };
    const { intervalMs } = grafana.rangeUtil.calculateInterval(
      range,
      POINTS,
      interval && (await this.expand(interval)),
    );
    const frames = [];
    for (const target of targets) {
      const series = await this.ask(await this.expand(target.query, intervalMs));
      frames.push(...(target.resultFormat === 'table' ? asTable(series) : asLines(series, target)));
    }
    const data = await new Promise((next, error) =>
      grafana.transformDataFrame(transformations, frames).subscribe({ next, error }),
    );
    return grafana.applyFieldOverrides({ data, fieldConfig, fieldConfigRegistry, theme, replaceVariables: String });
  }

  async expand(text, interval) {
    let expanded = '';
    const known = { __interval_ms: interval, __interval: `${interval}ms`, __from: this.from, __to: this.to };
    known.timeFilter = `time >= ${this.from}ms and time <= ${this.to}ms`;
    for (const [index, part] of text.split(/\$(\w+|\{\w+(?::regex)?\})/).entries()) {
      const [name] = /\w*/.exec(part.replace('{', ''));
      expanded += index % 2 === 0 ? part : (known[name] ?? (await this.valueOf(name)));
    }
    return expanded;
  }

  /** A custom value for "All" is not escaped. A variable without one takes its first option, or is empty. */
  async valueOf(name) {
    const { allValue, current, multi } = this.variable(name);
    const values = this.chosen[name]?.slice(0, multi ? undefined : 1).map(escaped);
    if (values) return values.length > 1 ? `(${values.join('|')})` : values[0];
    this.firstOptions[name] ??= allValue ?? current?.value ?? escaped((await this.options(name))[0] ?? '');
    return this.firstOptions[name];
  }

  ask(query) {
    return this.influx.series(query).catch((error) => Promise.reject(new Error(`${error.message} in ${query}`)));
  }
}

const seen = (display) => ({ text: grafana.formattedValueToString(display), color: display.color.toLowerCase() });

/** A column of nothing but nulls counts as numbers. */
function fieldOf(name, values, displayNameFromDS = name) {
  const type = name === 'Time' ? 'time' : typeof (values.find((value) => value !== null) ?? 0);
  return { name, type, values, config: name === 'Time' ? {} : { displayNameFromDS } };
}

/** The server gives the tags in no fixed order, so here they come backwards. */
function asTable(series) {
  if (series.length === 0) return [];
  const [{ tags = {}, columns }] = series;
  const cells = (pick) => series.flatMap((one) => one.values.map((row) => pick(row, one.tags)));
  const [time, ...values] = columns.map((name, index) =>
    fieldOf(
      index ? name : 'Time',
      cells((row) => row[index]),
    ),
  );
  const ofTags = Object.keys(tags).map((tag) =>
    fieldOf(
      tag,
      cells((_, own) => own[tag]),
    ),
  );
  return [grafana.createDataFrame({ fields: [time, ...ofTags.reverse(), ...values] })];
}

function asLines(series, { alias, refId }) {
  return series.map(({ tags, values }) => {
    const name = alias.replace(/\$tag_(\w+)/g, (_, tag) => tags[tag]);
    const column = (index) => values.map((row) => row[index]);
    const fields = [fieldOf('Time', column(0)), fieldOf('Value', column(1), name)];
    return grafana.createDataFrame({ name, refId, fields });
  });
}
