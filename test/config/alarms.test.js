import { expect, test } from 'vitest';
import { twoTankConfig } from '../support/alarms.js';

const alarm = (more) => ({ alarms: [{ id: 'a', tank: 'T1', quantity: 'level', ...more }] });
const limits = (given) => ({ tanks: [{ id: 'T1', source: 'u1', limits: given }] });
const recipient = (more) => ({ recipients: [{ id: 'ops', webhook: { url: 'http://127.0.0.1:9/' }, ...more }] });
const email = (more) =>
  recipient({ webhook: undefined, email: { host: 'h', from: 'a@example.com', to: 'b@example.com', ...more } });

test.each([
  [limits({ HH: 9000, H: 9500 }), 'tanks[0].limits: for tank T1, HH (9000) must lie above H (9500)'],
  [limits({ H: 1010, LL: 1000 }), 'H (1010) must lie above LL (1000) by more than twice the deadband'],
  [limits({ hh: 9000 }), 'tanks[0].limits.hh: unknown key; did you mean "HH"?'],
  [limits({ water: 100 }), 'it cannot have the limit "water": it measures no water'],
  [limits({ timeToHH: '10m' }), 'it cannot have the limit "timeToHH": that needs HH'],
  [
    { ...limits({ H: 9600 }), groups: [{ id: 'g', tanks: ['T1'], limits: { HH: 9500 } }] },
    'HH (9500) must lie above H (9600)',
  ],
  [{ groups: [{ id: 'g', tanks: ['T1', 'T3'] }] }, 'groups[0].tanks: there is no tank "T3"'],
  [{ groups: [{ id: 'T1', tanks: ['T1'] }] }, 'groups[0].id: duplicate: T1'],
  [alarm({ above: 1, stuckFor: '1m' }), 'alarms[0].stuckFor: cannot go with above'],
  [alarm({ above: 1, over: '1m' }), 'alarms[0].over: goes with risesFaster or fallsFaster'],
  [alarm({ uncertain: false }), 'alarms[0]: needs a limit'],
  [
    { tanks: [{ id: 'T1', source: 'entered' }], ...alarm({ stuckFor: '1m' }) },
    'alarms[0].stuckFor: needs a measured quantity',
  ],
  [
    alarm({ above: 1, while: { device: 'u9', quantity: 'level', is: 1 } }),
    'alarms[0].while.device: there is no device "u9"',
  ],
  [alarm({ above: 1, while: { device: 'u2', quantity: 'level' } }), 'alarms[0].while: needs a limit'],
  [alarm({ above: 1, suppressedBy: ['line/nort'] }), 'there is no alarm "line/nort"; did you mean "line/north"?'],
  [alarm({ above: 1, suppressedBy: ['a'] }), 'alarms[0].suppressedBy: leads back to this alarm'],
  [recipient({ tanks: 'T3' }), 'recipients[0].tanks: there is no tank or group "T3"'],
  [recipient({ hours: '8-20' }), 'expected hours such as 08:00-20:00'],
  [recipient({ webhook: undefined }), 'needs exactly one of webhook, email, telegram and sms'],
  [email({ to: 'a@example.com, b@example.com' }), 'recipients[0].email.to[0]: expected one address'],
  [email({ from: 'a@example.com\r\nBcc: c@example.com' }), 'recipients[0].email.from: expected one address'],
  [{ http: { hosts: 'tanks.example.com' } }, 'http.hosts: expected none, as there are no users yet'],
  [{ redis: { url: 'redis://:pa%ss@127.0.0.1' } }, 'redis.url: write a % in a password as %25'],
  [{ redis: { url: 'redis://127.0.0.1', tls: { ca: 'ca.pem' } } }, 'redis.tls: needs an address with rediss://'],
])('%j is refused', (site, problem) => {
  expect(() => twoTankConfig(site)).toThrow(problem);
});

test('a malformed secret is refused without being repeated', () => {
  const site = {
    recipients: [
      { id: 'a', telegram: { token: 'hunter2', chat: 1 } },
      { id: 'b', webhook: { url: 'hunter2', secret: 'hunter2' } },
    ],
  };
  expect(() => twoTankConfig(site)).toThrow(/telegram\.token.*\n.*webhook\.url.*\n.*webhook\.secret/);
  expect(() => twoTankConfig(site)).not.toThrow('hunter2');
});
