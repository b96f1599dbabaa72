import { existsSync, readFileSync } from 'node:fs';

/** This module runs from the source tree, from its copy in `dist`, or as part of a bundle there. */
const file = ['../../package.json', '../../../package.json']
  .map((path) => new URL(path, import.meta.url))
  .find(existsSync);

export const MANIFEST: { description: string; version: string } = JSON.parse(readFileSync(file ?? '', 'utf8'));

/** A file of the built product. One that a process or a thread starts from must be listed in scripts/setup.js. */
export const builtFile = (path: string) => new URL(`dist/${path}`, file);
