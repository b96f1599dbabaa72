/** Real Redis and InfluxDB servers on loopback, which can be killed and started again. */
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { freePort, Program, until } from './processes.js';

class Server {
  async start() {
    this.program = new Program(...this.command());
    await until(() => this.isReady());
    return this;
  }

  stop() {
    return this.program.killGroup();
  }
}

/** It keeps nothing on disk, so it always comes back empty. */
export class RedisServer extends Server {
  static async start(folder, flags = []) {
    const port = await freePort();
    return Object.assign(new RedisServer(), { folder, flags, port, url: `redis://127.0.0.1:${port}` }).start();
  }

  command() {
    return [
      'redis-server',
      ['--bind', '127.0.0.1', '--port', this.port, '--save', '', '--hz', '100', '--dir', this.folder, ...this.flags],
    ];
  }

  isReady() {
    return this.program.stdout.includes('Ready to accept connections');
  }
}

/** Unless its `settings` say otherwise, it lets anyone in and always comes back empty. */
export class MosquittoServer extends Server {
  static async start(folder, settings = []) {
    const [port, file] = [await freePort(), join(folder, 'mosquitto.conf')];
    const usual = [`user ${userInfo().username}`, 'allow_anonymous true', `listener ${port} 127.0.0.1`];
    writeFileSync(file, `${[...usual, ...settings].join('\n')}\n`);
    return Object.assign(new MosquittoServer(), { file, port, url: `mqtt://127.0.0.1:${port}` }).start();
  }

  command() {
    return ['mosquitto', ['-c', this.file]];
  }

  isReady() {
    return this.program.stderr.includes(' running');
  }
}

export class InfluxServer extends Server {
  /** `http` is more lines for that section of its configuration. */
  static async start(folder, http = '') {
    const [port, rpcPort] = [await freePort(), await freePort()];
    const file = join(folder, 'influxdb.conf');
    writeFileSync(
      file,
      `reporting-disabled = true
      bind-address = "127.0.0.1:${rpcPort}"
      [meta]
      dir = "${folder}/meta"
      [data]
      dir = "${folder}/data"
      wal-dir = "${folder}/wal"
      query-log-enabled = false
      [monitor]
      store-enabled = false
      [http]
      bind-address = "127.0.0.1:${port}"
      log-enabled = false
      ${http}`,
    );
    const url = `http://127.0.0.1:${port}`;
    return Object.assign(new InfluxServer(), { file, url, config: { url, database: 'tankwatch' } }).start();
  }

  command() {
    return ['influxd', ['run', '-config', this.file]];
  }

  async isReady() {
    return (await fetch(`${this.url}/ping`)).ok;
  }

  /** The answer to an InfluxQL statement, with times in milliseconds. */
  async series(statement, credentials = {}) {
    const body = new URLSearchParams({ db: 'tankwatch', epoch: 'ms', q: statement });
    const reply = await (
      await fetch(`${this.url}/query?${new URLSearchParams(credentials)}`, { method: 'POST', body })
    ).json();
    const { error = reply.error, series = [] } = reply.results?.[0] ?? {};
    if (error) throw new Error(error);
    return series;
  }

  /** The same as rows, each an object. */
  async query(statement, credentials) {
    return (await this.series(statement, credentials)).flatMap(({ columns, tags, values = [] }) =>
      values.map((row) => ({ ...tags, ...Object.fromEntries(columns.map((name, index) => [name, row[index]])) })),
    );
  }
}

/** Records what is posted to it. Set `answer` to make it fail, and `reply` to give its answer a body. */
export async function startReceiver() {
  const server = createServer(async (request, response) => {
    const bytes = await buffer(request).catch(() => undefined);
    if (bytes === undefined) return;
    const body = String(request.headers['content-encoding'] === 'gzip' ? gunzipSync(bytes) : bytes);
    const call = { url: request.url, method: request.method, headers: request.headers, body };
    const status = receiver.answer(call);
    receiver.calls.push({ ...call, status });
    const reply = receiver.reply?.(call);
    if (String(reply).startsWith('{')) response.setHeader('content-type', 'application/json');
    response.writeHead(status, { location: '/elsewhere' }).end(reply);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const receiver = {
    url: `http://127.0.0.1:${server.address().port}/hook`,
    calls: [],
    answer: () => 204,
    /** The alarm events that it accepted. */
    get events() {
      return this.calls.filter(({ status }) => status < 300).map(({ body }) => JSON.parse(body));
    },
    statesOf(alarm) {
      return this.events.filter((event) => event.alarm === alarm).map(({ state }) => state);
    },
    stop: () => server.close().closeAllConnections(),
  };
  return receiver;
}
