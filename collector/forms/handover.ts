import { UsageError } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';
import type { FormReader } from './situation.ts';
import { required, textIn } from './typed.ts';

const LONGEST_NAME = 120;

export const readHandover: FormReader<'handover'> = async (typed, checking) => {
  const giver = textIn(typed, 'giver', LONGEST_NAME);
  const taker = required('taker', textIn(typed, 'taker', LONGEST_NAME));
  const { replaced, who } = checking;
  // A correction mends the names or the comment. What stood then stays as it was recorded.
  if (replaced?.kind === 'handover')
    return { tank: '', giver: giver ?? replaced.giver ?? replaced.who, taker, open: replaced.open };

  const open = await checking.openItems?.();
  if (!open) throw new UsageError(phrase('handover_needs_collector'));
  const unanswered = open.filter(({ alarm }) => alarm?.status === 'unacknowledged' || alarm?.status === 'returned');
  if (unanswered.length > 0) checking.doubt(phrase('handover_unacknowledged', unanswered.length));
  if (taker.toLowerCase() === (giver ?? who).toLowerCase()) checking.doubt(phrase('handover_to_self', taker));
  return { tank: '', giver, taker, open };
};
