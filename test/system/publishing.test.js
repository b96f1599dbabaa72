import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../support/files.js';
import { freePort, lacks, Program, until } from '../support/processes.js';
import { mbpoll, run } from '../support/publishing.js';
import { mosquitto, oneTankSite } from '../support/site.js';
import { jsonLines } from '../support/tankwatch.js';

test.skipIf(lacks('mosquitto', 'mbpoll'))(
  'a hub publishes through a taken port, an outage and its own death',
  async () => {
    const broker = await mosquitto(['persistence true', `persistence_location ${temporaryFolder()}/`]);
    const at = ['-h', '127.0.0.1', '-p', String(broker.port)];
    const retained = async (topic) =>
      (await run('mosquitto_sub', [...at, '-t', `tankwatch/north/${topic}`, '-C', '1', '-W', '30'])).stdout.trim();
    // The broker keeps this subscriber's messages while it is away.
    const accounts = [...at, '-t', 'tankwatch/+/events', '-q', '1', '-c', '-i', 'accounts'];
    await run('mosquitto_sub', [...accounts, '-E']);
    const port = await freePort();
    const holder = createServer().listen(port, '127.0.0.1');
    await once(holder, 'listening');
    const site = await oneTankSite({
      site: { id: 'north', language: 'ru' },
      tanks: [{ id: 'T1', source: 'u1/1', number: 3 }],
      publish: { modbus: { listen: `127.0.0.1:${port}` }, mqtt: { url: broker.url } },
    });
    const raised = (alarm) => until(() => site.hook.events.find((event) => event.alarm === alarm));

    const first = site.run();
    expect((await raised('publish/modbus')).text).toMatch(/^Сервер Modbus не работает: адрес занят/);
    expect(await first.collecting()).toMatchObject({ status: 'degraded', problems: [{ alarm: 'publish/modbus' }] });
    holder.close();
    await until(() => site.hook.statesOf('publish/modbus').includes('cleared'));
    await until(async () => (await mbpoll(port, '3:float', 300))[0] === '5000');
    await until(async () => JSON.parse(await retained('tanks/T1')).figures.level.value === 5000);

    await broker.program.signal('SIGTERM');
    site.level = 9500;
    const high = await raised('t1-high');
    expect((await raised('publish/mqtt')).text).toMatch(/^Данные не доходят до брокера MQTT: в соединении отказано/);
    await first.killGroup();

    await broker.start();
    const second = site.run();
    const subscriber = new Program('mosquitto_sub', accounts);
    onTestFinished(() => subscriber.killGroup());
    const change = await until(() => jsonLines(subscriber.stdout).find(({ alarm }) => alarm === 't1-high'));
    expect(change).toMatchObject({ id: high.id, change: 'raised', tank: 'T1', value: 9500 });
    await until(() => site.hook.statesOf('publish/mqtt').includes('cleared'));
    expect(JSON.parse(await retained('alarms/t1-high'))).toMatchObject({ state: 'active', status: 'unacknowledged' });

    site.config.tanks[0].number = 4;
    site.save();
    second.child.kill('SIGHUP');
    await until(async () => (await mbpoll(port, '3:float', 400))[0] === '9500');
    expect(await retained('status')).toBe('online');
    await second.killGroup();
    await until(async () => (await retained('status')) === 'offline');
  },
);
