import type { Config } from '../../collector/config/schema.ts';
import { RecipientQueue, readersOf } from '../../collector/notify/recipient-queue.ts';
import type { Notice } from '../../collector/notify/sender.ts';
import { sendersFor } from '../../collector/notify/senders.ts';
import type { Log } from '../../collector/platform/log.ts';
import { deliverChanges, MQTT_READER } from '../../collector/publish/mqtt/change-reader.ts';
import type { Publishers } from '../../collector/publish/publishers.ts';
import { asChange } from '../../collector/records/alarm-changes.ts';
import { failing, type Standing, worstOf } from '../../collector/records/standing.ts';
import { changeLines } from '../../collector/storage/influx/lines.ts';
import { INFLUX_READER, InfluxSink } from '../../collector/storage/influx/sink.ts';
import { Delivery, finishAll } from '../../collector/storage/journal/delivery.ts';
import type { Entry } from '../../collector/storage/journal/entry.ts';
import { Journal } from '../../collector/storage/journal/journal.ts';
import type { ClockMonitor } from '../../collector/time/clock-monitor.ts';
import { systemClock as clock } from '../../collector/time/system-clock.ts';
import type { AlarmManager } from './alarm-manager.ts';
import { HISTORY_READER, type HistoryClient } from './history-client.ts';
import type { SavedAlarms } from './saved-alarms.ts';

/** The hub's journal of alarms, and its readers: each recipient, the history, InfluxDB and MQTT. None waits for another. */
export class AlarmJournal {
  readonly journal: Journal<Notice, SavedAlarms>;
  readonly influx?: InfluxSink<Notice>;
  readonly toBroker?: Delivery<Notice>;

  private readonly toHistory: Delivery<Notice>;
  private readonly queues = new Map<string, RecipientQueue[]>();
  private meetManager?(manager: AlarmManager): void;

  constructor(
    private readonly config: Config,
    history: Pick<HistoryClient, 'store'>,
    log: Log,
    clockMonitor?: ClockMonitor,
    broker?: Pick<Publishers, 'send'>,
  ) {
    const { dataDir: folder, influx, recipients, site } = config;
    const senders = new Map(recipients.map((recipient) => [recipient.id, sendersFor(recipient, site, log)]));
    const mqtt = config.publish?.mqtt && broker;
    const stores = [HISTORY_READER, ...(influx ? [INFLUX_READER] : []), ...(mqtt ? [MQTT_READER] : [])];
    const readers = new Map(
      recipients.map((one) => [one.id, senders.get(one.id)?.flatMap((sender) => readersOf(one, sender))]),
    );
    const readersFor = (id: string) => readers.get(id) ?? [];
    this.journal = new Journal({
      folder,
      name: 'alarms',
      readers: [...stores, ...[...senders.keys()].flatMap(readersFor)],
      readersOf: ([record]) => record?.to?.flatMap(readersFor) ?? stores,
      maxBytes: config.journal.maxSize,
      clock,
      clockMonitor,
    });
    const toLine = (record: Notice) => changeLines(asChange(record));
    this.influx = influx && new InfluxSink(this.journal, { config: influx, toLine, folder, clock });
    const send = (entries: Entry<Notice>[]) =>
      history.store({ kind: 'alarms', records: entries.flatMap(({ records }) => records) });
    this.toHistory = new Delivery(this.journal, {
      reader: HISTORY_READER,
      newestFirst: false,
      maxRecords: 1000,
      send,
      clock,
    });
    this.toBroker = mqtt && deliverChanges(this.journal, mqtt, clock);
    const manager = new Promise<AlarmManager>((resolve) => {
      this.meetManager = resolve;
    });
    for (const recipient of recipients) {
      const handOver = async (notices: Notice[]) => (await manager).handOver(notices, recipient);
      const queues = senders
        .get(recipient.id)
        ?.map((sender) => new RecipientQueue(this.journal, recipient, sender, { clock, log, handOver }));
      this.queues.set(recipient.id, queues ?? []);
    }
  }

  get recipients(): [id: string, Standing][] {
    return this.config.recipients.map(({ id, unusable }) => [
      id,
      unusable ? failing(unusable) : worstOf(this.queues.get(id)?.map(({ standing }) => standing) ?? []),
    ]);
  }

  /** What is meant for a fallback waits for this. */
  routeFallbacksBy(manager: AlarmManager): void {
    this.meetManager?.(manager);
  }

  async close(): Promise<number> {
    const toRecipients = [...this.queues.values()].flat();
    await finishAll([this.toHistory, this.influx?.delivery, this.toBroker, ...toRecipients]);
    return this.journal.close();
  }
}
