import { existsSync, readFileSync } from 'node:fs';

/** The source runs from the project's folder, and the built code from `dist` within it, bundled at any depth. */
const file = [2, 3, 4].map((depth) => new URL(`${'../'.repeat(depth)}package.json`, import.meta.url)).find(existsSync);

export const MANIFEST: { description: string; version: string } = JSON.parse(readFileSync(file ?? '', 'utf8'));

/** A thread or a process cannot start from TypeScript, so even the source that tests load names the built file. */
export const builtFile = (path: string) => new URL(`dist/${path}`, file);
