import { RecipientQueue } from '../../collector/notify/recipient-queue.ts';
import { asChange } from '../../collector/records/alarm-changes.ts';
import { alarmEvent } from './alarms.js';
import { recordingLog } from './files.js';
import { SECOND } from './history.js';
import { openJournal, take } from './journals.js';
import { range } from './tanks.js';
import { VirtualClock } from './virtual-clock.js';

/** `sent` holds the second at which each message went, and the number of notices in it. `failure` may depend on them. */
export function queueRig(isPerson = true) {
  const clock = new VirtualClock();
  const journal = openJournal(undefined, { readers: ['recipient/duty', 'disk'], clock });
  const rig = { clock, sent: [], texts: [], tries: 0, log: recordingLog() };
  const send = async (notices) => {
    rig.tries += 1;
    const failure = typeof rig.failure === 'function' ? rig.failure(notices) : rig.failure;
    if (failure) throw failure;
    rig.texts.push(...notices.map(({ text }) => text));
    rig.sent.push([Math.floor(clock.now() / SECOND), notices.length]);
  };
  rig.queue = new RecipientQueue(journal, { id: 'duty' }, { isPerson, send }, { clock, log: rig.log });
  // The disk takes real time, in which no virtual time may pass.
  const wait = (time) => take(journal, 'disk', { newestFirst: true, maxRecords: 1 }).then(() => clock.advance(time));
  rig.add = async (count, { alarm = 'a', state = 'active', ...more } = {}, apart = 0) => {
    for (const _ of range(count)) {
      journal.append([[asChange(alarmEvent(alarm, state, more))]]);
      if (apart) await wait(apart);
    }
    await wait(0);
  };
  return rig;
}
