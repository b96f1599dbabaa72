/** The thread that reads the system's certificate authorities. */
import { readdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import tls from 'node:tls';
import { orNothing } from '../or-nothing.ts';
import { serve } from '../thread.ts';

/** Debian and its kin, Red Hat and its kin, ALT, SUSE, and Alpine and the BSDs. */
const BUNDLES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/usr/share/ca-certificates/ca-bundle.crt',
  '/etc/ssl/ca-bundle.pem',
  '/etc/ssl/cert.pem',
];
const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;

const filesIn = (folder: string) => orNothing(() => readdirSync(folder).map((name) => join(folder, name))) ?? [];

const service = {
  /** Each authority once. What cannot be read is passed over, as OpenSSL does. */
  read(files: string[], folders: string): string[] {
    const all = [...BUNDLES, ...files, ...folders.split(delimiter).flatMap(filesIn)];
    const texts = [
      ...tls.rootCertificates,
      // Node 22.15 and later can read the stores of Windows and macOS.
      ...(orNothing(() => tls.getCACertificates('system')) ?? []),
      ...all.map((file) => orNothing(() => readFileSync(file, 'latin1')) ?? ''),
    ];
    const found = texts.flatMap((text) => text.match(CERTIFICATE) ?? []);
    return [...new Map(found.map((pem) => [pem.replace(/\s/g, ''), pem])).values()];
  },
};

export type AuthorityFiles = typeof service;

serve(service);
