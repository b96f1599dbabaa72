/** Graphs of the tanks' figures read raw points, minutes or hours, by the width of a point and by what is stored. */
import { HOUR, MINUTE, SECOND } from '../../collector/time/duration.ts';
import { byInterval, scaled, series, type Target } from './queries.ts';

/** So that a range within one hour still has a point on either side. */
const AN_HOUR_WIDER = `time > \${__from}ms - 1h AND time < \${__to}ms + 1h`;

/** Grafana puts in the width of one point of the graph, so each condition is a constant and only one tier is read. */
const TIERS = [
  { name: 'raw', measurement: 'tank', step: 0, when: `$__interval_ms < ${MINUTE}`, period: '$timeFilter' },
  {
    name: 'minutes',
    measurement: 'tank_1m',
    step: MINUTE,
    when: `$__interval_ms >= ${MINUTE} AND $__interval_ms < ${HOUR}`,
    period: '$timeFilter',
  },
  { name: 'hours', measurement: 'tank_1h', step: HOUR, when: `$__interval_ms >= ${HOUR}`, period: AN_HOUR_WIDER },
];

type Tier = (typeof TIERS)[number];

export interface FigureTrend {
  quantity: string;
  where: string;
  alias?: string;
  statistic?: 'mean' | 'min' | 'max' | 'last';
}

export function figureTrend({ quantity, where, alias = '$tag_tank', statistic = 'mean' }: FigureTrend): Target[] {
  return TIERS.map(({ name, measurement, when, period }) =>
    series(
      `${quantity} ${statistic} ${name}`,
      `$tag_site ${alias}`,
      `SELECT ${scaled(quantity, `${statistic}("${name === 'raw' ? 'value' : statistic}")`)} FROM "${measurement}"
       WHERE ${when} AND "quantity" = '${quantity}' AND ${where} AND ${period} ${byInterval('tank')}`,
    ),
  );
}

/**
 * The queries of hidden variables, by name. The last, `finest`, is the least width of a point in seconds: the step of the
 * finest tier that reaches as far back in the range as any, or `$step` if that is longer. InfluxQL cannot compare
 * measurements, so each tier's reach is a variable first: the hours since its first point, summed over the sites.
 */
export function finestStored(tanks: string): Record<string, string> {
  // The zero is for a variable that is empty.
  const reachOf = ({ name }: Tier) => `0\${reach_${name}}`;
  const firstOf = ({ name, measurement }: Tier, column: (zero: string) => string, when = 'true') =>
    `SELECT ${column(`"${name === 'raw' ? 'value' : 'mean'}" * 0`)} AS "first" FROM "${measurement}"
     WHERE ${when} AND "quantity" = 'level' AND ${tanks} AND ${AN_HOUR_WIDER}`;
  const reaches = TIERS.map((tier) => [
    `reach_${tier.name}`,
    `SELECT count("since") FROM (SELECT max("first") AS "since" FROM (${firstOf(tier, String)} GROUP BY "site" LIMIT 1)
     WHERE ${AN_HOUR_WIDER} GROUP BY time(1h), "site" fill(previous))`,
  ]);
  const choices = TIERS.map((tier) => {
    const wins = TIERS.filter((other) => other !== tier).map(
      (other) => `${reachOf(tier)} ${tier.step < other.step ? '>=' : '>'} ${reachOf(other)}`,
    );
    // InfluxQL has no constant column, and no greater of two numbers.
    const seconds = tier.step / SECOND;
    const width = (zero: string) => `(${seconds} + $step + abs(${zero} + ${seconds} - $step)) / 2`;
    return `(${firstOf(tier, width, wins.join(' AND '))} LIMIT 1)`;
  });
  return { ...Object.fromEntries(reaches), finest: `SELECT "first" FROM ${choices.join(', ')}` };
}
