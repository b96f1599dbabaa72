import type { ComponentChildren } from 'preact';
import { headingOf, titleOf } from '../../../collector/words/headings.ts';
import type { ReportView } from '../../api/report-views.ts';
import { useSetting, useWords } from '../context.ts';
import { Paper } from '../parts/paper.tsx';
import { type Choices, tanksIn } from './question.ts';

export interface DocumentProps {
  report: ReportView;
  choices: Choices;
}

interface ReportPaperProps {
  report: Pick<ReportView, 'title' | 'from' | 'to' | 'unfinished'>;
  choices: Choices;
  isLandscape?: boolean;
  children: ComponentChildren;
}

/** A report's sheet. It says what was selected, so that a part never passes for the whole site. */
export function ReportPaper({ report: { title, from, to, unfinished }, choices, ...rest }: ReportPaperProps) {
  const { language, report: words } = useWords();
  const { site, format } = useSetting();
  const { group, product } = choices;
  const selected = [
    [headingOf('tank', language), tanksIn(choices).map(format.tank).join(', ')],
    [words.group, site.groups.find(({ id }) => id === group)?.name ?? group],
    [headingOf('product', language), product],
  ].flatMap(([name, value]) => (value && title !== 'ticket' ? `${name}: ${value}` : []));
  const period = from ? words.between(format.dateTime(from), format.dateTime(to)) : words.at(format.dateTime(to));
  return (
    <Paper
      title={titleOf(title, language)}
      about={[unfinished ? `${period} (${words.unfinished})` : period, ...selected]}
      signers={title === 'shift' || title === 'ticket' ? words.signers[title] : words.signers.other}
      {...rest}
    />
  );
}
