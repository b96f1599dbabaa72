import { HttpError, InfluxDB, type WriteApi } from '@influxdata/influxdb-client';
import { basicAuthorization, splitCredentials } from '../../platform/credentials.ts';
import { agentFor, destinationOf } from '../../platform/network/connect.ts';
import { causeOf, Fault } from '../../words/errors.ts';
import { type Phrase, phrase, verbatim } from '../../words/phrase.ts';
import type { Period } from '../history/series.ts';
import type { InfluxConfig } from '../settings.ts';

const TIMEOUT = 10_000;
/** The library would call the body JSON, which InfluxDB 3 refuses. */
const AS_FORM = { 'content-type': 'application/x-www-form-urlencoded' };
const MEASUREMENT = /^\w+/;

export class InfluxError extends Fault {
  constructor(
    cause: Phrase,
    /** Absent when the server gave no answer. */
    readonly status?: number,
  ) {
    super(cause);
  }
}

interface QueryReply {
  error?: string;
  results?: { error?: string; series?: { columns: string[]; values?: unknown[][] }[] }[];
}

/**
 * Speaks to InfluxDB 1.x when given a database, and to 2.x and 3 when given a bucket. Failures are `InfluxError`s. Every
 * write and deletion passes through here, and is confined to the site's own points.
 */
export class InfluxClient {
  readonly database: string;
  readonly site?: string;
  private readonly influx: InfluxDB;
  private readonly writeApi: WriteApi;

  constructor(private readonly config: InfluxConfig) {
    const inUrl = splitCredentials(config.url);
    const headers = basicAuthorization(config.username ?? inUrl.username, config.password ?? inUrl.password);
    this.database = config.bucket ?? config.database ?? '';
    this.site = config.site;
    const transportOptions = { agent: agentFor(destinationOf(inUrl.address)) };
    this.influx = new InfluxDB({
      url: inUrl.address,
      token: config.token,
      headers,
      timeout: TIMEOUT,
      transportOptions,
    });
    // The library's own buffer drops data and then reports success, so only `flush` may send, and only once.
    this.writeApi = this.influx.getWriteApi(config.org ?? '', this.database, 'ms', {
      batchSize: 100_000,
      flushInterval: 0,
      maxRetries: 0,
      writeFailed: (error) => Promise.reject(error),
    });
    if (!config.bucket) this.writeApi.path = `/write?${new URLSearchParams({ db: this.database, precision: 'ms' })}`;
  }

  /** Takes fewer than 100,000 lines, one call at a time. */
  async write(lines: string[]): Promise<void> {
    this.refuseIfUnusable();
    this.writeApi.writeRecords(this.withSite(lines));
    return this.writeApi.flush().catch(explain);
  }

  /** The lines as they are written. */
  withSite(lines: string[]): string[] {
    if (this.site === undefined) return lines;
    const tag = `,site=${this.site.replace(/[ ,=]/g, '\\$&')}`;
    return lines.map((line) => line.replace(MEASUREMENT, (measurement) => measurement + tag));
  }

  /** A site without an id owns the points without the tag, which InfluxQL calls empty. */
  async delete(measurement: string, { from, to }: Period, tank?: string): Promise<void> {
    const conditions = [tagIs('site', this.site ?? ''), `time >= ${Math.ceil(from)}ms`, `time < ${Math.ceil(to)}ms`];
    if (tank !== undefined) conditions.push(tagIs('tank', tank));
    await this.query(`DELETE FROM "${measurement}" WHERE ${conditions.join(' AND ')}`);
  }

  /** Runs InfluxQL, which all three versions share, and returns the rows of the first series. */
  async query(statement: string): Promise<Record<string, unknown>[]> {
    const form = new URLSearchParams({ db: this.database, q: statement });
    const reply = await this.request<QueryReply>('POST', '/query', String(form), AS_FORM);
    const result = reply?.results?.[0];
    // A query's error can arrive inside a 200.
    const error = reply?.error ?? result?.error;
    if (error) throw new InfluxError(verbatim(error), /not found/.test(error) ? 404 : 400);
    const { columns = [], values = [] } = result?.series?.[0] ?? {};
    return values.map((row) => Object.fromEntries(columns.map((name, index) => [name, row[index]])));
  }

  /** Harmless if it exists. */
  async createDatabase(): Promise<void> {
    const { bucket, org = '' } = this.config;
    if (!bucket) {
      await this.query(`CREATE DATABASE "${this.database.replaceAll('"', '\\"')}"`);
      return;
    }
    try {
      const found = await this.request<{ orgs?: { id: string }[] }>(
        'GET',
        `/api/v2/orgs?${new URLSearchParams({ org })}`,
      );
      await this.request('POST', '/api/v2/buckets', { orgID: found?.orgs?.[0]?.id, name: bucket, retentionRules: [] });
    } catch (error) {
      // It exists already, or the token may only write, or this is InfluxDB 3, where a write creates it. The write will tell.
      if (!isRefusal(error)) throw error;
    }
  }

  /** Its address may be a stand-in, and so may the credentials that a real one would be sent. */
  private refuseIfUnusable(): void {
    if (this.config.unusable) throw new InfluxError(this.config.unusable);
  }

  private async request<Reply>(
    method: string,
    path: string,
    body?: object | string,
    headers?: Record<string, string>,
  ): Promise<Reply | undefined> {
    this.refuseIfUnusable();
    return this.influx.transport.request(path, body, { method, headers }).catch(explain);
  }
}

export const tagIs = (tag: string, value: string) => `"${tag}" = '${value.replace(/['\\]/g, '\\$&')}'`;

/** The server answered, and the answer was no. */
export function isRefusal(error: unknown): error is InfluxError {
  return error instanceof InfluxError && error.status !== undefined && error.status < 500 && error.status !== 429;
}

function explain(error: unknown): never {
  if (!(error instanceof HttpError)) throw new InfluxError(causeOf(error));
  const detail = String(error.json?.message ?? error.json?.error ?? error.body ?? '').trim();
  // The number of points that were dropped comes at the end.
  const short = detail.length > 1000 ? `${detail.slice(0, 800)}…${detail.slice(-200)}` : detail;
  throw new InfluxError(phrase('influx_client_answered', error.statusCode, short), error.statusCode);
}
