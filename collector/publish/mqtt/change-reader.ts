import { type AlarmChange, type AlarmEvent, asChange } from '../../records/alarm-changes.ts';
import { Delivery } from '../../storage/journal/delivery.ts';
import type { Journal } from '../../storage/journal/journal.ts';
import type { Clock } from '../../time/clock.ts';
import type { MqttPublisher } from './mqtt-publisher.ts';

export const MQTT_READER = 'mqtt';

/** Carries alarm changes from their journal to the broker, which is why an outage or a restart loses none. */
export function deliverChanges<Change extends AlarmEvent | AlarmChange>(
  journal: Journal<Change, unknown>,
  broker: Pick<MqttPublisher, 'send'>,
  clock: Clock,
): Delivery<Change> {
  const delivery = new Delivery(journal, {
    reader: MQTT_READER,
    kind: 'alarm',
    newestFirst: false,
    maxRecords: 50,
    async send(entries) {
      const refusal = await broker.send(entries.flatMap(({ records }) => records.map(asChange)));
      if (refusal) delivery.noteRefusal(refusal);
    },
    clock,
  });
  return delivery;
}
