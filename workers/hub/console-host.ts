import type { RequestListener } from 'node:http';
import type { SiteSetup } from '../../collector/config/site-setup.ts';
import type { Log } from '../../collector/platform/log.ts';
import { oneAtATime } from '../../collector/platform/one-at-a-time.ts';
import { failing, SOUND, type Standing, UNKNOWN } from '../../collector/records/standing.ts';
import { causeOf, Fault } from '../../collector/words/errors.ts';
import { type HttpServer, startHttpServer } from '../../console/server.ts';

/** Serves the console when it can, so that the watch need not wait for a port or a certificate. */
export class ConsoleHost {
  standing: Standing = UNKNOWN;

  private server?: HttpServer;
  private isClosed = false;
  private readonly inTurn = oneAtATime();

  constructor(
    private readonly routes: RequestListener,
    private readonly log: Log,
  ) {}

  /** Undefined while it is not served. */
  get url(): string | undefined {
    return this.server?.url;
  }

  /** Starts serving, unless it does already. Rejects with the cause that its standing then has. */
  open({ config, console: { keyPair, unusable } }: SiteSetup): Promise<void> {
    return this.inTurn(async () => {
      if (this.server || this.isClosed) return;
      try {
        if (unusable) throw new Fault(unusable);
        this.server = await startHttpServer(config.http.listen, this.routes, this.log, keyPair);
        this.standing = SOUND;
      } catch (error) {
        this.standing = failing(causeOf(error));
        throw error;
      }
    });
  }

  /** For connections from now on. */
  renewCertificate({ console: { keyPair } }: SiteSetup): void {
    if (keyPair) this.server?.useCertificate(keyPair);
  }

  close(): Promise<void> {
    this.isClosed = true;
    return this.inTurn(async () => this.server?.close());
  }
}
