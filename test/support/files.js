import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { loadConfig } from '../../collector/config/load.ts';

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'tankwatch-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

/** Writes text or bytes as they are, and anything else as JSON. */
export function configFile(contents, folder = temporaryFolder()) {
  const file = join(folder, 'site.yaml');
  writeFileSync(file, typeof contents === 'string' || Buffer.isBuffer(contents) ? contents : JSON.stringify(contents));
  return file;
}

export const configFrom = (contents) => loadConfig(configFile(contents)).config;

export function recordingLog() {
  const lines = [];
  const writer = (level) => (message) => lines.push(`${level} ${message}`);
  return { lines, info: writer('info'), warn: writer('warn'), error: writer('error') };
}
