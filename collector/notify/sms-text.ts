/** Fits a message into the parts of an SMS (3GPP TS 23.038 and 23.040). */
import type { SiteConfig } from '../input/site-settings.ts';
import { PRIORITIES } from '../records/alarm-changes.ts';
import { composeMessage, isAlarm } from './message.ts';
import type { Notice } from './sender.ts';

const SEVEN_BIT = /^[\n\r -_a-~£¥èéùìòÇØøÅåΔΦΓΛΩΠΨΣΘΞÆæßÉ¤¡ÄÖÑÜ§¿äöñüà€]*$/;
const ESCAPED = /[\^{}\\[~\]|€]/;
const CUT = '...';

/** `alone` fits one SMS, and `joined` each part of a longer one. */
const ALPHABETS = {
  sevenBit: { alone: 160, joined: 153, sizeOf: (character: string) => (ESCAPED.test(character) ? 2 : 1) },
  unicode: { alone: 70, joined: 67, sizeOf: (character: string) => character.length },
};

/** The end of a digest may be cut off, so it gives only the latest of each alarm, and the most urgent first. */
export function smsText(notices: Notice[], site: SiteConfig, parts: number): string {
  const urgencyOf = (notice: Notice) => (isAlarm(notice) ? PRIORITIES.indexOf(notice.priority) : -1);
  const latest = [...new Map(notices.map((notice) => [notice.alarm, notice])).values()];
  latest.sort((one, other) => urgencyOf(other) - urgencyOf(one));
  const { text } = composeMessage(latest, site);
  if (partsOf(text) <= parts) return text;
  const kept = [...text].slice(0, parts * ALPHABETS.sevenBit.alone);
  while (partsOf(kept.join('') + CUT) > parts) kept.pop();
  // Half a number would be a wrong one.
  return kept.join('').replace(/\d[\d\s.,:-]*$/, '') + CUT;
}

/** No character is split between two parts. */
function partsOf(text: string): number {
  const { alone, joined, sizeOf } = SEVEN_BIT.test(text) ? ALPHABETS.sevenBit : ALPHABETS.unicode;
  let [parts, used, total] = [1, 0, 0];
  for (const size of [...text].map(sizeOf)) {
    if (used + size > joined) [parts, used] = [parts + 1, 0];
    used += size;
    total += size;
  }
  return total <= alone ? 1 : parts;
}
