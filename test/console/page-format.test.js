import { expect, test } from 'vitest';
import { describe } from '../../collector/ledger/describe.ts';
import { formatFor } from '../../console/page/format.ts';
import { ru } from '../../console/page/words/words.ts';

const format = formatFor(ru, { timezone: 'Asia/Omsk', tanks: [], alarms: [] });

test("the period of a correction is shown by the site's clock, which in Omsk is six hours ahead", () => {
  const [from, to] = [Date.UTC(2026, 11, 9, 18), Date.UTC(2026, 11, 10, 18)];
  const entry = { kind: 'correction', tank: 'T1', input: 'density', value: 742, at: 15, from, to };
  expect(format.told(describe(entry))).toMatch(/с 10\.12\.2026, 00:00:00 по 11\.12\.2026, 00:00:00$/);
  expect([format.offset(from), format.typed(from)]).toEqual(['+06:00', '10.12.2026 00:00']);
});
