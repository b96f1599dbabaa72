/** Whom TLS trusts: the authorities that come with Node, and the system's, which Node leaves out. */
import { createSecureContext, type SecureContext } from 'node:tls';
import { MINUTE, SECOND } from '../../time/duration.ts';
import { waitAtMost } from '../../time/system-clock.ts';
import { builtFile } from '../manifest.ts';
import { Thread } from '../thread.ts';
import type { AuthorityFiles } from './authorities-thread.ts';

/** The text of PEM files. A `ca` is trusted in place of all others. */
export interface TlsSettings {
  ca?: string;
  cert?: string;
  key?: string;
}

const READ_AGAIN_AFTER = 10 * MINUTE;
/** Long enough for a busy machine. A stalled disk holds up the first connection for no longer. */
const PATIENCE = 8 * SECOND;

class Authorities {
  /** Until they have been read, Node's own are trusted. */
  private ca?: string[];
  private context?: SecureContext;
  private readAt = 0;
  private readonly firstReading: Promise<void>;

  constructor(readonly named: { files: string[]; folders: string }) {
    this.firstReading = waitAtMost(PATIENCE, this.read());
  }

  async contextFor({ cert, key }: TlsSettings): Promise<SecureContext> {
    await this.firstReading;
    if (performance.now() - this.readAt > READ_AGAIN_AFTER) void this.read();
    if (cert) return createSecureContext({ ca: this.ca, cert, key });
    this.context ??= createSecureContext({ ca: this.ca });
    return this.context;
  }

  private async read(): Promise<void> {
    this.readAt = performance.now();
    const thread = new Thread<AuthorityFiles>(builtFile('collector/platform/network/authorities-thread.js'));
    const reading = thread.call('read', this.named.files, this.named.folders);
    const ca = await reading.catch(() => this.ca);
    void thread.end();
    if (ca?.join() !== this.ca?.join()) [this.ca, this.context] = [ca, undefined];
  }
}

let authorities: Authorities | undefined;

export async function secureContextFor(tls: TlsSettings): Promise<SecureContext> {
  if (tls.ca) return createSecureContext(tls);
  const { SSL_CERT_FILE = '', NODE_EXTRA_CA_CERTS = '', SSL_CERT_DIR = '' } = process.env;
  const named = { files: [SSL_CERT_FILE, NODE_EXTRA_CA_CERTS], folders: SSL_CERT_DIR };
  if (!authorities || JSON.stringify(authorities.named) !== JSON.stringify(named)) authorities = new Authorities(named);
  return authorities.contextFor(tls);
}
