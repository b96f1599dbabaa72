import { execFileSync } from 'node:child_process';
import { isIP } from 'node:net';
import { join } from 'node:path';
import { temporaryFolder } from './files.js';

/** A self-signed certificate for some addresses or names, which is thus its own authority. */
export function certificateFor(...addresses) {
  const folder = temporaryFolder();
  const [cert, key] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=test'.split(' ');
  const names = `subjectAltName=${addresses.map((address) => `${isIP(address) ? 'IP' : 'DNS'}:${address}`)}`;
  execFileSync('openssl', [...request, '-addext', names, '-out', cert, '-keyout', key], { stdio: 'pipe' });
  return { cert, key };
}
