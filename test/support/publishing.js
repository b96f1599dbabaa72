import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { onTestFinished } from 'vitest';
import { readSiteText } from '../../collector/config/load.ts';
import { readSiteInputs, setupFrom } from '../../collector/config/site-setup.ts';
import { Publishers } from '../../collector/publish/publishers.ts';
import { worded } from '../../collector/words/phrase.ts';
import { BOX, Depot } from './depot.js';
import { configFile, recordingLog } from './files.js';
import { until } from './processes.js';
import { radarConfig } from './tanks.js';

const LONGEST_PAUSE = 3000;

export const TANKS = [
  { id: 'T1', number: 1, source: 's1/1', geometry: BOX, limits: { HH: 9500, H: 9000 } },
  { id: 'T2', number: 2, source: 'u1/1', state: 'idle', limits: { HH: 9500 } },
];

/** A depot in virtual time, with real publishers. Their pauses are short, and their deadlines pass only on `expire`. */
export class PublishedDepot extends Depot {
  log = recordingLog();
  deadlines = new Set();

  constructor(publish, site) {
    super({ tanks: TANKS, ...site });
    this.publishers = new Publishers({ ...this.clock, after: (...timer) => this.after(...timer) }, this.log);
    onTestFinished(() => this.publishers.close());
    this.reload(publish).wait(0);
  }

  /** The settings are read as a hub reads them, with their files. */
  reload(publish, site) {
    const buses = [{ id: 'b', tcp: { host: '127.0.0.1', port: 1 }, devices: [radarConfig(1)] }];
    const { config } = setupFrom(readSiteInputs(readSiteText(configFile({ buses, publish }))));
    if (site) {
      this.config = new Depot(site).config;
      this.start();
    }
    const { tanks, watch } = this;
    this.publishers.follow({ ...config, site: this.config.site }, { tanks, alarms: this.config.alarms, watch });
    return this;
  }

  after(delay, callback) {
    if (delay <= LONGEST_PAUSE) {
      const timer = setTimeout(callback, 30);
      return () => clearTimeout(timer);
    }
    this.deadlines.add(callback);
    return () => this.deadlines.delete(callback);
  }

  async expire() {
    await until(() => this.deadlines.size > 0);
    for (const callback of [...this.deadlines]) callback();
  }

  wait(milliseconds) {
    super.wait(milliseconds);
    this.publishers.beat();
    return this;
  }

  isSound(publisher) {
    return until(() => this.publishers.standings[publisher].state === 'sound');
  }

  /** Lets time pass until the publisher fails, and returns the cause. */
  async failure(publisher, language = 'en') {
    return worded(await until(() => this.wait(2500).publishers.standings[publisher].cause), language);
  }
}

export const run = promisify(execFile);

/** What mbpoll reads, as it prints it. `type` is such as `3:float`. */
export async function mbpoll(port, type, first, count = 1) {
  const args = ['-1', '-0', '-B', '-o', 10, '-p', port, '-t', type, '-r', first, '-c', count, '127.0.0.1'];
  const { stdout } = await run('mbpoll', args.map(String));
  return [...stdout.matchAll(/^\[\d+\]:\s+(\S+)/gm)].map(([, value]) => value);
}
