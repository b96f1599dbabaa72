import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { hasValidCrc, withCrc } from '../../collector/line/frame.ts';
import { MODBUS } from '../../collector/line/modbus-protocol.ts';
import { ReplyLedger } from '../../collector/line/reply-ledger.ts';
import { RtuFraming } from '../../collector/line/rtu-framing.ts';
import { TcpFraming } from '../../collector/line/tcp-framing.ts';
import { STRUNA } from '../support/manual-frames.js';
import { bytes } from '../support/tanks.js';

const [request, reply] = STRUNA.example9.map(bytes);
const framesIn = (heard) => heard.filter(({ kind }) => kind === 'reply').map(({ frame }) => frame);
const byte = fc.oneof(fc.constantFrom(0, 1, 3, 4, 6, 0x50, 0x54, 0x84), fc.nat(255));
const junk = fc.array(byte, { maxLength: 300 }).map(Buffer.from);

describe('RTU', () => {
  test('finds the frame in 00 01 83 02 C0 F1 00, and counts the rest', () => {
    const framing = new RtuFraming(MODBUS, 'auto');
    const read = withCrc(bytes('01 03 0000 0002'));
    framing.wrap(read);
    expect(framing.feed(bytes('00 01 83 02 C0 F1 00'))).toEqual([
      { kind: 'reply', frame: bytes('01 83 02 C0 F1') },
      { kind: 'noise', bytes: 1 },
    ]);
    framing.wrap(read);
    expect(framing.feed(Buffer.alloc(0))).toEqual([{ kind: 'noise', bytes: 1 }]);
  });

  test('an echo with a zero behind it has the length and CRC of a reply, and is not one', () => {
    const read = withCrc(bytes('11 04 0400 0002'));
    const echo = Buffer.concat([read, bytes('00')]);
    const framing = new RtuFraming(MODBUS, 'auto');
    framing.wrap(read);
    expect(hasValidCrc(echo)).toBe(true);
    expect(framesIn(framing.feed(echo))).toEqual([]);
  });

  test('data that look like an exception are not taken for one while the reply is still arriving', () => {
    const tricky = withCrc(Buffer.concat([bytes('50 04 54 50 84 02 93 10'), Buffer.alloc(79)]));
    const framing = new RtuFraming(MODBUS, 'auto');
    framing.wrap(request);
    expect(framesIn([...tricky].flatMap((one) => framing.feed(Buffer.from([one]))))).toEqual([tricky]);
  });

  test('finds a reply behind any noise, cut anywhere', () => {
    const property = fc.property(junk, fc.array(fc.nat(400)), (noise, cuts) => {
      const stream = Buffer.concat([noise, reply]);
      const edges = [0, ...cuts.toSorted((one, other) => one - other), stream.length + 400];
      const framing = new RtuFraming(MODBUS, 'auto');
      framing.wrap(request);
      expect(
        framesIn(edges.slice(1).flatMap((edge, index) => framing.feed(stream.subarray(edges[index], edge)))),
      ).toContainEqual(reply);
    });
    fc.assert(property, { seed: 2, numRuns: 500 });
  });
});

describe('Modbus TCP', () => {
  const answer = (packet) => Buffer.concat([packet.subarray(0, 4), bytes('0005 50 04 02 0001')]);

  test('drops the reply to transaction 7 and awaits 8', () => {
    const framing = new TcpFraming();
    for (let transaction = 1; transaction < 7; transaction++) framing.feed(answer(framing.wrap(request)));
    const [seventh, eighth] = [framing.wrap(request), framing.wrap(request)];
    expect(framing.feed(Buffer.concat([answer(seventh), answer(eighth)])).map(({ kind }) => kind)).toEqual([
      'stale',
      'reply',
    ]);
  });

  test('never reuses the number of an unanswered transaction', () => {
    const framing = new TcpFraming();
    const unanswered = framing.wrap(request).readUInt16BE(0);
    const numbers = new Set();
    for (let count = 0; count < 70_000; count++) {
      const packet = framing.wrap(request);
      numbers.add(packet.readUInt16BE(0));
      framing.feed(answer(packet));
    }
    expect([numbers.size, numbers.has(unanswered)]).toEqual([65_535, false]);
  });

  test('says so when the other end speaks RTU', () => {
    const framing = new TcpFraming();
    framing.wrap(request);
    expect(framing.feed(reply)).toMatchObject([{ kind: 'lost', cause: { code: 'reply_not_modbus_tcp' } }]);
  });
});

test.each([
  ['RTU', () => new RtuFraming(MODBUS, 'auto')],
  ['Modbus TCP', () => new TcpFraming()],
])('no bytes crash or hang %s framing, or the ledger behind it', (_, newFraming) => {
  const framed = junk.map((body) => withCrc(Buffer.concat([bytes('50'), body])));
  const numbered = junk.map((body) => Buffer.concat([bytes('0001 0000'), Buffer.from([0, body.length]), body]));
  const property = fc.property(fc.array(fc.oneof(junk, framed, numbered)), (chunks) => {
    const [framing, ledger] = [newFraming(), new ReplyLedger(MODBUS, performance)];
    framing.wrap(request);
    ledger.sent(request, false);
    const frames = framesIn(chunks.flatMap((chunk) => framing.feed(chunk)));
    expect(
      frames.filter(
        (frame) =>
          !hasValidCrc(frame) ||
          (ledger.heard(frame) === 'answer' && ![5, 6, 89].includes(frame.length) && frame[1] !== 0x84),
      ),
    ).toEqual([]);
  });
  fc.assert(property, { seed: 3, numRuns: 1000 });
});
