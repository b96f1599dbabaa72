/** How a site stands at this moment, as the points of `site_status`, `tank_status` and `alarm_status`. */

import type { SiteConfig } from '../../input/site-settings.ts';
import { type AlarmState, isActive, tanksOf } from '../../records/alarm-changes.ts';
import type { FigureName, TankFigure } from '../../records/figures.ts';
import type { Tank } from '../../tanks/tank.ts';
import type { Watch } from '../../watch/watch.ts';
import { oneLine, tagged } from './lines.ts';

export interface WatchedSite {
  site: Pick<SiteConfig, 'name'>;
  tanks: Pick<Tank, 'id' | 'name' | 'product'>[];
  watch: Pick<Watch, 'alarms' | 'figuresByTank' | 'productOf'>;
}

/** Its lines have no time, so InfluxDB stamps them by the clock against which its queries judge their age. */
export interface StatusPoint {
  series: string;
  /** A change of this is worth telling at once. */
  gist: string;
  line(): string;
  /** Says that the series has ended, as its last point would otherwise pass for the present. */
  lastLine(): string;
}

type Fields = Record<string, string | number | undefined>;

const TOLD_FIGURES: FigureName[] = [
  'level',
  'water_level',
  'temperature',
  'density',
  'volume',
  'volume_15',
  'mass',
  'room',
  'percent_full',
  'flow',
];

export function statusPoints({ site, tanks, watch }: WatchedSite): StatusPoint[] {
  const figures = watch.figuresByTank();
  const statuses = tanks.map(({ id, name = '', product }) => ({
    tags: { tank: id, product: watch.productOf(id) ?? product },
    name,
    ...statusOf(figures.get(id) ?? []),
  }));
  const alarms = watch.alarms.abnormal;
  const counts = {
    active: alarms.filter(isActive).length,
    unacknowledged: alarms.filter(({ status }) => status === 'unacknowledged' || status === 'returned').length,
    tanks: tanks.length,
    not_good: statuses.filter(({ quality }) => quality !== 'good').length,
  };
  const { name = '' } = site;
  return [
    ...statuses.map(({ tags, name, quality, reason, values }) =>
      pointOf('tank_status', tags, quality, { name, quality, reason, ...values }, { quality: 'gone' }),
    ),
    ...alarms.map(alarmPoint),
    // Last, so that a site is never in contact before its alarms are there.
    pointOf('site_status', {}, Object.values(counts).join(), { running: 1, name, ...counts }, { running: 0, name }),
  ];
}

/** A stale figure is left out. The quality is the level's, or uncertain if any value that is given is. */
function statusOf(figures: TankFigure[]): { quality: string; reason: string; values: Fields } {
  const level = figures.find(({ quantity }) => quantity === 'level');
  if (!level) return { quality: 'stale', reason: 'no level has come yet', values: {} };
  if (level.stale) return { quality: 'stale', reason: 'the level has stopped coming', values: {} };
  const told = figures.filter(({ quantity }) => TOLD_FIGURES.includes(quantity));
  const isDoubted = level.quality === 'good' && told.some(({ quality }) => quality === 'uncertain');
  return {
    quality: isDoubted ? 'uncertain' : level.quality,
    reason: [...new Set(told.flatMap(({ reason }) => reason ?? []))].join('; '),
    values: Object.fromEntries(told.map(({ quantity, value }) => [quantity, value ?? undefined])),
  };
}

function alarmPoint({ event, status, raised = event, by }: AlarmState): StatusPoint {
  const { alarm, id, state, priority, text, bus = '' } = event;
  // No id holds a slash, so a query can find one tank among all that the alarm concerns.
  const tanks = `/${tanksOf(event).join('/')}/`;
  const { who = '', comment = '' } = by ?? {};
  const fields = { status, state, priority, text, tanks, bus, who, comment, raised: raised.time };
  return pointOf('alarm_status', { alarm }, `${id} ${status}`, fields, { status: 'normal' });
}

function pointOf(
  measurement: string,
  tags: Record<string, string | undefined>,
  gist: string,
  fields: Fields,
  lastFields: Fields,
): StatusPoint {
  const lineWith = (all: Fields) => {
    const point = tagged(measurement, tags);
    for (const [name, value] of Object.entries(all)) {
      if (typeof value === 'string') point.stringField(name, oneLine(value));
      else if (value !== undefined) point.floatField(name, value);
    }
    return point.timestamp('').toLineProtocol() ?? '';
  };
  const series = [measurement, ...Object.values(tags)].join('/');
  return { series, gist, line: () => lineWith(fields), lastLine: () => lineWith(lastFields) };
}
