/** The panels that show the present. They read only what a hub has just said, so silence never looks calm. */
import { RESTATE_EVERY } from '../../collector/storage/influx/status-writer.ts';
import {
  CALM,
  columns,
  descending,
  gauges,
  inWords,
  list,
  shownAs,
  TROUBLE,
  tiles,
  type UNITS,
  whenMissing,
} from './panels.ts';
import { rows, SITES, scaled } from './queries.ts';

/** Some statuses may be missed. A point from the future is what a clock that was set back has left. */
const JUST_NOW = `time > now() - ${6 * RESTATE_EVERY}ms AND time <= now()`;

const NO_CONTACT = 'No contact';
const CONTACT = inWords({ 0: { text: NO_CONTACT, color: TROUBLE }, 1: { text: 'In contact', color: CALM } });
const WITHOUT_ID = inWords({ '': { text: '(no id)' } });
const QUALITY = inWords(Object.fromEntries(['uncertain', 'bad', 'stale'].map((text) => [text, { color: TROUBLE }])));

const FIGURE_UNITS = {
  level: 'mm',
  water_level: 'mm',
  temperature: 'celsius',
  density: 'density',
  volume: 'm3',
  volume_15: 'm3',
  mass: 'tonnes',
  room: 'm3',
  flow: 'flow',
} satisfies Record<string, keyof typeof UNITS>;

type Figure = keyof typeof FIGURE_UNITS;

const unitsOf = (figures: Figure[]) => Object.fromEntries(figures.map((name) => [name, FIGURE_UNITS[name]]));
const quoted = (names: string[]) => names.map((name) => `"${name}"`).join(', ');

/** The latest point of each series, whole: `last` of every field would pass over a missing one to an older number. */
const latest = (measurement: string, [first, ...fields]: string[], where: string, tags: string[]) =>
  `(SELECT last("${first}") AS "${first}"${fields.map((name) => `, "${name}"`).join('')} FROM "${measurement}"
    WHERE ${where} GROUP BY ${quoted(['site', ...tags])})`;

/** A row for every site that has ever been heard of, at the time of its last contact. A silent one has no numbers. */
function sitesNow(...fields: string[]) {
  const ever = `(SELECT last("running") * 0 AS "running" FROM "site_status" WHERE ${SITES} AND time <= now() GROUP BY "site")`;
  const now = latest('site_status', ['running', ...fields], `${SITES} AND ${JUST_NOW}`, []);
  const more = fields.map((name) => `, "${name}"`).join('');
  return rows(`SELECT max("running") AS "running"${more} FROM ${ever}, ${now} GROUP BY "site"`);
}

const fromTanks = (where: string, fields: string[]) =>
  `FROM ${latest('tank_status', ['quality', ...fields], `${where} AND ${JUST_NOW}`, ['tank', 'product'])}
   WHERE "quality" != 'gone'`;

function siteTile(title: string, field: string) {
  const isContact = field === 'running';
  return tiles(title, isContact ? sitesNow() : sitesNow(field), field)
    .withTransformation({ id: 'filterFieldsByName', options: { include: { names: ['site', field] } } })
    .mappings([...(isContact ? [CONTACT] : []), whenMissing(NO_CONTACT)])
    .overrideByName('site', [{ id: 'mappings', value: [WITHOUT_ID] }]);
}

/** The top row of every dashboard. Only the site narrows it, so that no other filter can hide a lost line. */
export const siteTiles = () => [
  siteTile('Hub', 'running').description('Without contact, nothing here says how the site stands'),
  siteTile('Unacknowledged alarms', 'unacknowledged'),
  siteTile('Active alarms', 'active'),
  siteTile('Tanks that are not good', 'not_good'),
];

export function sites() {
  const counts = ['unacknowledged', 'active', 'tanks', 'not_good'];
  const { options } = columns('site', 'name', 'running', 'Time', ...counts);
  const renameByName = { running: 'hub', Time: 'last contact', not_good: 'not good' };
  return list('Sites', sitesNow('name', ...counts), { 'last contact': 'age' })
    .withTransformation({ id: 'organize', options: { ...options, renameByName } })
    .overrideByName('hub', shownAs(CONTACT))
    .overrideByName('site', [{ id: 'mappings', value: [WITHOUT_ID] }])
    .overrideByRegexp('/^(unacknowledged|active|tanks|not good)$/', shownAs(whenMissing('Unknown')));
}

export function tanksNow(title: string, where: string, ...figures: Figure[]) {
  const values = figures.map((name) => `${scaled(name, `"${name}"`)} AS "${name}"`).join(', ');
  const query = `SELECT "name", "quality", ${values}, "reason" ${fromTanks(where, ['name', ...figures, 'reason'])}
                 GROUP BY "site", "tank", "product"`;
  return list(title, rows(query), unitsOf(figures))
    .withTransformation(columns('site', 'tank', 'name', 'product', 'quality', ...figures, 'reason'))
    .overrideByName('quality', shownAs(QUALITY));
}

/** A tank keeps its bar when it has no value, and its label then says why. */
export const fills = (where: string) =>
  gauges(
    'Fill',
    rows(`SELECT "quality", "percent_full" ${fromTanks(where, ['percent_full'])} GROUP BY "site", "tank"`),
    'percent_full',
  )
    .withTransformation(columns('site', 'tank', 'quality', 'percent_full'))
    .overrideByName('quality', [{ id: 'mappings', value: [inWords({ good: { text: '' } })] }]);

/** Beside each sum is the number of tanks in it, as one without a valid value is left out. */
export function stock(title: string, where: string, ...tags: string[]) {
  const figures: Figure[] = ['volume', 'mass', 'room'];
  const sums = figures.map(
    (name) => `${scaled(name, `sum("${name}")`)} AS "${name}", count("${name}") AS "with ${name}"`,
  );
  const query = `SELECT count("quality") AS "tanks", ${sums.join(', ')} ${fromTanks(where, figures)} GROUP BY ${quoted(tags)}`;
  return list(title, rows(query), unitsOf(figures))
    .description('Of the sites that are in contact')
    .withTransformation(columns(...tags))
    .overrideByRegexp('/^(volume|mass|room)$/', shownAs(whenMissing('No data')))
    .overrideByRegexp('/^with /', [{ id: 'noValue', value: '0' }])
    .span(24)
    .height(8);
}

/** An alarm on a gauge or a bus concerns every tank behind it. */
export const CONCERNS_TANK = `"tanks" =~ /\\/\${tank:regex}\\//`;

export function standingAlarms(where?: string) {
  const shown = ['status', 'priority', 'raised', 'text', 'who', 'comment'];
  const query = `SELECT ${quoted(shown)} FROM ${latest('alarm_status', [...shown, 'tanks', 'bus'], `${SITES} AND ${JUST_NOW}`, ['alarm'])}
                 WHERE "status" != 'normal'${where ? ` AND ${where}` : ''} GROUP BY "site", "alarm"`;
  return list('Alarms that are not normal', rows(query), { raised: 'age' })
    .description('Of the sites that are in contact')
    .withTransformation(columns('site', 'alarm', ...shown))
    .sortBy(descending('raised'))
    .span(24)
    .height(8);
}
