/** Finds the hours in which a critical alarm would be sent to nobody. */
import { Audience } from '../../notify/audience.ts';
import { WEEKDAYS } from '../../notify/settings.ts';
import { groupBy } from '../../platform/group-by.ts';
import type { AlarmEvent } from '../../records/alarm-changes.ts';
import { DAY, MINUTE } from '../../time/duration.ts';
import { Zone } from '../../time/zone.ts';
import { inEnglish, phrase } from '../../words/phrase.ts';
import type { Warning } from '../problems.ts';
import type { Config } from '../schema.ts';
import { distinct } from './doubt.ts';

/** Duty goes by the local clock, so any week of a zone that never changes its clocks stands for all. */
const A_MONDAY = Date.UTC(2024, 0, 1);
const MIDNIGHT = DAY / MINUTE;

/** A site with no recipient at all has a warning of its own. */
export function unheardAlarms(config: Config): Warning[] {
  const audiences = config.recipients.map((recipient) => new Audience(recipient, config, new Zone('UTC')));
  const critical = audiences.length > 0 ? config.alarms.filter(({ priority }) => priority === 'critical') : [];
  const gapsByHearers = new Map<string, string>();
  const byGaps = groupBy(critical, ({ id: alarm, priority, tank }) => {
    const hearers = audiences.filter((audience) => audience.wants({ alarm, priority, tank } as AlarmEvent));
    const key = JSON.stringify(hearers.map(({ recipient }) => recipient.id));
    const gaps = gapsByHearers.get(key) ?? weeklyGaps(hearers);
    gapsByHearers.set(key, gaps);
    return gaps;
  });
  return [...byGaps].flatMap(([gaps, alarms]) => {
    const ids = inEnglish(phrase('names', distinct(alarms.map(({ id }) => id))));
    const subject = alarms.length > 1 ? `alarms ${ids} reach` : `alarm ${ids} reaches`;
    return gaps ? { paths: [['recipients']], message: `the critical ${subject} nobody ${gaps}` } : [];
  });
}

function weeklyGaps(hearers: Audience[]): string {
  if (hearers.length === 0) return 'at any hour, as no recipient takes it';
  const edges = hearers.flatMap(({ recipient: { hours = [] } }) => hours.flatMap(({ from, to }) => [from, to]));
  const turns = distinct([0, ...edges, MIDNIGHT]).sort((one, other) => one - other);
  const byHours = groupBy([...WEEKDAYS], (day) => {
    const start = A_MONDAY + WEEKDAYS.indexOf(day) * DAY;
    const isGap = (minute?: number) =>
      minute !== undefined && minute < MIDNIGHT && !hearers.some((one) => one.isOnDuty(start + minute * MINUTE));
    return turns
      .filter((minute, index) => isGap(minute) !== isGap(turns[index - 1]))
      .map((minute, index) => `${index % 2 === 1 ? '-' : ' and '}${clockAt(minute)}`)
      .join('')
      .replace(' and ', '');
  });
  return [...byHours]
    .filter(([hours]) => hours)
    .map(([hours, days]) => `at ${hours} ${days.length < WEEKDAYS.length ? `on ${days.join(', ')}` : 'every day'}`)
    .join('; ');
}

const clockAt = (minute: number) =>
  [Math.floor(minute / 60), minute % 60].map((part) => String(part).padStart(2, '0')).join(':');
