import { randomBytes } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { Log } from '../platform/log.ts';
import type { AlarmChange } from '../records/alarm-changes.ts';
import { type Standing, UNKNOWN } from '../records/standing.ts';
import type { Clock } from '../time/clock.ts';
import { Fault } from '../words/errors.ts';
import { type Phrase, phrase } from '../words/phrase.ts';
import { ModbusServer } from './modbus/server.ts';
import { MqttPublisher } from './mqtt/mqtt-publisher.ts';
import { topicsOf } from './mqtt/topics.ts';
import type { PublisherOptions } from './publisher.ts';
import type { ModbusConfig, MqttConfig, PublishConfig } from './settings.ts';
import type { WatchedSite } from './snapshot.ts';
import { Snapshots } from './snapshots.ts';

export interface PublishSettings {
  site: { id?: string };
  publish?: PublishConfig;
}

const brokerOf = (config?: MqttConfig) => config && new URL(config.url).host;

/** The site's publishers. They outlive a reload, so one whose settings stay as they were keeps its connections. */
export class Publishers {
  /** 23 letters and digits are what every broker must take as a client's name. */
  private readonly hub = `tankwatch${randomBytes(7).toString('hex')}`;
  private snapshots?: Snapshots;
  private modbus?: { config: ModbusConfig; server: ModbusServer };
  private mqtt?: { config: MqttConfig; root: string; publisher: MqttPublisher };
  /** Of those that were replaced. */
  private readonly closed: Record<keyof PublishConfig, Promise<void> | undefined> = {
    modbus: undefined,
    mqtt: undefined,
  };

  constructor(
    private readonly clock: Pick<Clock, 'now' | 'wall' | 'after'>,
    private readonly log: Log,
  ) {}

  get standings(): Record<keyof PublishConfig, Standing> {
    return { modbus: this.modbus?.server.standing ?? UNKNOWN, mqtt: this.mqtt?.publisher.standing ?? UNKNOWN };
  }

  /** Publishes this site from now on, by these settings. It waits for nothing. */
  follow({ site: { id }, publish }: PublishSettings, site: WatchedSite): void {
    this.snapshots ??= new Snapshots(site, this.clock);
    this.snapshots.follow(site);
    const options = { snapshots: this.snapshots, clock: this.clock, log: this.log };
    this.followModbus(publish?.modbus, options);
    this.followMqtt(publish?.mqtt, id, options);
  }

  /** To be called after each review that succeeded. */
  beat(): void {
    this.snapshots?.beat();
  }

  /** As `MqttPublisher.send`. */
  async send(changes: AlarmChange[]): Promise<Phrase | undefined> {
    if (!this.mqtt) throw new Fault(phrase('broker_not_connected'));
    return this.mqtt.publisher.send(changes);
  }

  async close(): Promise<void> {
    await Promise.all([this.modbus?.server.close(), this.mqtt?.publisher.close(), ...Object.values(this.closed)]);
  }

  private followModbus(config: ModbusConfig | undefined, options: PublisherOptions): void {
    if (isDeepStrictEqual(config, this.modbus?.config)) return;
    if (this.modbus) this.closed.modbus = this.modbus.server.close();
    this.modbus = config && { config, server: new ModbusServer(config, { ...options, after: this.closed.modbus }) };
  }

  private followMqtt(config: MqttConfig | undefined, site: string | undefined, options: PublisherOptions): void {
    const { mqtt: before, hub } = this;
    const topics = config && topicsOf(config.prefix, site);
    if (isDeepStrictEqual([config, topics?.root], [before?.config, before?.root])) return;
    const isMoving = brokerOf(config) !== brokerOf(before?.config) || topics?.root !== before?.root;
    if (before) this.closed.mqtt = before.publisher.close(isMoving ? 'moving' : 'stopping');
    this.mqtt = config &&
      topics && {
        config,
        root: topics.root,
        publisher: new MqttPublisher(config, { ...options, topics, hub, after: this.closed.mqtt }),
      };
  }
}
