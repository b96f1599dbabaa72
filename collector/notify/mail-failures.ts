/** What a mail server's refusal means for the message. */
import { MINUTE } from '../time/duration.ts';
import { causeOf, Fault } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';
import { Declined, RefusedForGood, RetryAfter } from './sender.ts';

/** RFC 5321, section 4.2.3: no such mailbox, or this message will never be taken. */
const FINAL_CODES = [550, 551, 552, 553, 554];
/**
 * RFC 3463: but these pass, or can be mended. They are the sender's address, a full mailbox, the server's own trouble
 * other than a message's size, routing (which has Gmail's daily quota), and permission.
 */
const MENDABLE = /^\d{3}[ -](4\.\d|5\.(1\.[78]|2\.2|3\.[0-35]|[47]\.\d+)\b)/;
/** For servers that give no such code, or the wrong one. */
const QUOTA = /quota|(rate|sending|daily|hourly).?limit|too many|try (again )?later|mailbox (is )?full/i;

interface SmtpError {
  code?: string;
  command?: string;
  response?: string;
  responseCode?: number;
}

export function mailFailure(error: unknown, address: string): Error {
  const { code, command = '', response = '', responseCode = 0 } = error as SmtpError;
  const cause = phrase('sender_mail_failed', address, causeOf(error));
  // Servers lock an account that is tried too often.
  if (code === 'EAUTH') return new RetryAfter(cause, MINUTE);
  if (!responseCode || !['MAIL FROM', 'RCPT TO', 'DATA'].includes(command)) return new Fault(cause);
  if (QUOTA.test(response)) return new Declined(cause, { isCostly: responseCode >= 500 });
  const mayBeText = command === 'DATA';
  const isFinal = command !== 'MAIL FROM' && FINAL_CODES.includes(responseCode) && !MENDABLE.test(response);
  return isFinal
    ? new RefusedForGood(cause, mayBeText)
    : new Declined(cause, { mayBeText, isCostly: responseCode >= 500 });
}
