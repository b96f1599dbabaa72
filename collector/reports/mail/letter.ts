/** The mail for one period of a mailing. */
import { buffer } from 'node:stream/consumers';
import { type NamedSite, render, styleOf } from '../../export/formats.ts';
import { CONTENT_TYPES } from '../../export/sheet.ts';
import { captionOf, fileNameOf } from '../../export/topic.ts';
import type { Mail } from '../../notify/email.ts';
import type { Period } from '../../storage/history/series.ts';
import { iso } from '../../time/iso-time.ts';
import { Zone } from '../../time/zone.ts';
import { phrase, worded } from '../../words/phrase.ts';
import { periodHolding } from '../periods.ts';
import type { Report, ReportQuestion, ReportSettings } from '../report.ts';
import { reportSheet } from '../report-sheet.ts';
import type { Mailing } from './settings.ts';

export function questionFor(mailing: Mailing, { from, to }: Period, { site, groups }: ReportSettings): ReportQuestion {
  const { every, report, tanks = [], product } = mailing;
  const isGroup = (id: string) => groups.some((group) => group.id === id);
  const filters = { tank: tanks.filter((id) => !isGroup(id)), group: tanks.filter(isGroup), product };
  if (report === 'stock') return { ...filters, at: iso(to) };
  const whole = periodHolding(every, from, site);
  const period = whole.from === from && whole.to === to ? { [every]: iso(from) } : { from: iso(from), to: iso(to) };
  return { ...filters, ...period, leaks: report === 'leaks', alarms: report === 'alarms' };
}

export async function letterOf(
  report: Report,
  mailing: Mailing,
  config: ReportSettings & NamedSite,
): Promise<Omit<Mail, 'id'>> {
  const { name, timezone } = config.site;
  const [{ format, language }, zone] = [mailing, new Zone(timezone)];
  const style = { ...styleOf({ format, locale: language, readable: true }, config), zone };
  const caption = captionOf(report.topic, style.locale, zone);
  const hasNotes = report.rows.some(({ cause }) => cause);
  return {
    subject: [name, caption[0]].filter(Boolean).join(': '),
    text: [...(name ? [name] : []), ...caption, '', worded(phrase('report_attached', hasNotes), style.locale)].join(
      '\n',
    ),
    attachments: [
      {
        filename: fileNameOf(report.topic, format, style.locale, zone),
        contentType: CONTENT_TYPES[format],
        content: await buffer(render(reportSheet(report), style)),
      },
    ],
  };
}
