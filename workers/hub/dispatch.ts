import type { AlarmEvent } from '../../collector/alarms/events.ts';
import { systemClock as clock } from '../../collector/clock.ts';
import type { Config, RecipientConfig } from '../../collector/config/schema.ts';
import type { Log } from '../../collector/log.ts';
import { callWebhook, RefusedForGood } from '../../collector/notify/webhook.ts';
import { eventLine } from '../../collector/storage/influx/lines.ts';
import { INFLUX_READER, InfluxSink } from '../../collector/storage/influx/sink.ts';
import { Delivery, finishAll } from '../../collector/storage/journal/delivery.ts';
import type { Entry } from '../../collector/storage/journal/entry.ts';
import { Journal } from '../../collector/storage/journal/journal.ts';
import type { DeskState } from './alarm-desk.ts';
import { HISTORY_READER, type HistoryKeeper } from './history-keeper.ts';

const readerOf = ({ id }: RecipientConfig) => `recipient/${id}`;
const eventsIn = (entries: Entry<AlarmEvent>[]) => entries.flatMap(({ records }) => records);

/** The hub's journal of alarm events, and its readers: each recipient, the history and InfluxDB. None waits for another. */
export class Dispatch {
  readonly journal: Journal<AlarmEvent, DeskState>;
  readonly influx?: InfluxSink<AlarmEvent>;
  readonly toRecipients = new Map<string, Delivery<AlarmEvent>>();

  private readonly toHistory: Delivery<AlarmEvent>;

  constructor(
    { dataDir: folder, influx, journal, recipients }: Config,
    history: HistoryKeeper,
    private readonly log: Log,
  ) {
    const readers = [HISTORY_READER, ...recipients.map(readerOf), ...(influx ? [INFLUX_READER] : [])];
    this.journal = new Journal({ folder, name: 'alarms', readers, maxBytes: journal.maxSize, clock });
    this.influx = influx && new InfluxSink(this.journal, { config: influx, toLine: eventLine, folder, clock });
    const inOrder = { newestFirst: false, clock };
    const store = async (entries: Entry<AlarmEvent>[]) =>
      history.write((writer) => writer.storeEvents(eventsIn(entries)));
    this.toHistory = new Delivery(this.journal, { ...inOrder, reader: HISTORY_READER, maxRecords: 1000, send: store });
    for (const recipient of recipients) {
      const send = (entries: Entry<AlarmEvent>[]) => this.notify(recipient, eventsIn(entries));
      this.toRecipients.set(
        recipient.id,
        new Delivery(this.journal, { ...inOrder, reader: readerOf(recipient), maxRecords: 1, send }),
      );
    }
  }

  async close(): Promise<void> {
    await finishAll([this.toHistory, this.influx?.delivery, ...this.toRecipients.values()]);
    await this.journal.close();
  }

  private async notify({ id, webhook }: RecipientConfig, events: AlarmEvent[]): Promise<void> {
    for (const event of events) {
      try {
        await callWebhook(webhook, event);
      } catch (error) {
        if (!(error instanceof RefusedForGood)) throw error;
        this.log.error(`recipient ${id} refused event ${event.id} of alarm ${event.alarm}: ${error.message}`);
        this.toRecipients.get(id)?.noteRefusal(error.message);
      }
    }
  }
}
