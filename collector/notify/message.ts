/** What a person reads: plain text, in the site's language. */
import type { SiteConfig } from '../input/site-settings.ts';
import { PRIORITIES } from '../records/alarm-changes.ts';
import { Zone } from '../time/zone.ts';
import type { Notice } from './sender.ts';

const en = {
  priorities: { low: 'low', medium: 'medium', high: 'high', critical: 'CRITICAL' },
  alarm: 'ALARM',
  reminder: 'STILL UNACKNOWLEDGED',
  escalation: 'ESCALATED, nobody has acknowledged',
  cleared: 'Cleared',
  acknowledged: 'Acknowledged',
  shelved: 'Shelved',
  suppressed: 'Suppressed',
  'out-of-service': 'Out of service',
  until: 'until',
  digest: (count: number, alarms: number) => `Digest of ${count} messages; alarms among them: ${alarms}`,
  test: 'This is a test of Tankwatch notifications. Nothing is wrong.',
};

const ru: typeof en = {
  priorities: { low: 'низкий', medium: 'средний', high: 'высокий', critical: 'КРИТИЧЕСКИЙ' },
  alarm: 'ТРЕВОГА',
  reminder: 'НЕ КВИТИРОВАНА',
  escalation: 'ЭСКАЛАЦИЯ, никто не квитировал',
  cleared: 'Снята',
  acknowledged: 'Квитирована',
  shelved: 'Отложена',
  suppressed: 'Подавлена',
  'out-of-service': 'Выведена из работы',
  until: 'до',
  digest: (count, alarms) => `Сводка, сообщений: ${count}; из них тревог: ${alarms}`,
  test: 'Это проверка оповещений Tankwatch. Всё в порядке.',
};

const WORDS = { en, ru };
export const TEST_ALARM = 'hub/test';

export const testText = ({ language }: SiteConfig) => WORDS[language].test;

/** Whether it calls for someone to act. */
export const isAlarm = ({ status }: Notice) => status === 'unacknowledged';

/** Half an emoji, which a text that was cut may end in, cannot be written in UTF-8. */
export const wellFormed = (text: string) => text.replace(/\p{Surrogate}/gu, '\ufffd');

/** One line a notice, in order. Several get a heading. */
export function composeMessage(notices: Notice[], site: SiteConfig): { subject: string; text: string } {
  const words = WORDS[site.language];
  const zone = new Zone(site.timezone);
  const lines = notices.map((notice) =>
    wellFormed(lineFor(notice, words, zone)).replace(/[\p{Cc}\u2028\u2029]+/gu, ' '),
  );
  if (lines.length === 1) return { subject: lines.join(), text: lines.join() };
  const alarms = notices.filter(isAlarm);
  const highest = PRIORITIES.findLast((priority) => alarms.some((alarm) => alarm.priority === priority));
  const subject = words.digest(notices.length, alarms.length) + (highest ? ` (${words.priorities[highest]})` : '');
  return { subject, text: [subject, '', ...lines].join('\n') };
}

function lineFor(notice: Notice, words: typeof en, zone: Zone): string {
  const { alarm, change, status, priority, text, who, comment, until } = notice;
  if (alarm === TEST_ALARM) return text;
  if (status === 'unacknowledged') return `${words[notice.notice ?? 'alarm']} (${words.priorities[priority]}): ${text}`;
  const heading = change === 'cleared' || status === 'normal' || status === 'returned' ? words.cleared : words[status];
  const details = [who, until && `${words.until} ${zone.plain(until)}`, comment].filter(Boolean);
  return `${heading}${details.length > 0 ? ` (${details.join(', ')})` : ''}: ${text}`;
}
