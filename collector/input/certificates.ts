/** Reads PEM files, and throws a `UsageError` for any that TLS could not use. */
import { X509Certificate } from 'node:crypto';
import { createSecureContext } from 'node:tls';
import { causeOf, UsageError } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';
import { readUserFile } from './user-files.ts';

export interface KeyPair {
  cert: string;
  key: string;
}

/** TLS passes over an authority that it cannot parse, and then refuses every server with no word of why. */
export function readAuthority(file: string): string {
  const text = readUserFile(file).toString();
  try {
    new X509Certificate(text);
    return text;
  } catch {
    throw new UsageError(phrase('site_not_a_certificate', file));
  }
}

/** `setting` is the key of the site file that names them. */
export function readKeyPair(setting: string, files: KeyPair): KeyPair {
  const [cert, key] = [readUserFile(files.cert), readUserFile(files.key)];
  try {
    createSecureContext({ cert, key });
    return { cert: cert.toString(), key: key.toString() };
  } catch (error) {
    throw new UsageError(phrase('site_not_a_key_pair', setting, files.cert, files.key, causeOf(error)));
  }
}
