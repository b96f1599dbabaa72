import { expect, test } from 'vitest';
import { withCrc } from '../../collector/line/frame.ts';
import { MODBUS } from '../../collector/line/modbus-protocol.ts';
import { ReplyLedger } from '../../collector/line/reply-ledger.ts';
import { bytes } from '../support/tanks.js';

const frame = (text) => withCrc(bytes(text));

test('trust is regained when one fence is owed and the other gets the same exception as the last read', () => {
  const [holding, input, read] = ['50 03 0000 0001', '50 04 0190 0001', '50 04 0003 0003'].map(frame);
  const replyTo = (request) => frame(request === holding ? '50 03 02 3000' : '50 84 02');
  const ledger = new ReplyLedger(MODBUS, performance);
  ledger.sent(read, false);
  ledger.sent(holding, true);
  ledger.heard(replyTo(read));
  ledger.sent(read, false);
  for (let round = 0; round < 3 && ledger.needsFence; round++) {
    const fence = ledger.chooseFence([holding, input]);
    ledger.sent(fence, true);
    ledger.heard(replyTo(fence));
  }
  expect(ledger.needsFence).toBe(false);
});
