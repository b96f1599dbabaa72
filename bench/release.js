import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../test/support/tankwatch.js';

/** The release that the benchmarks compare with. */
export const RELEASE = '8f18538';

/** Builds that release from the repository's history, once, and returns its folder. */
export function builtRelease() {
  const folder = join(ROOT, '.tools', `release-${RELEASE}`, '/');
  if (existsSync(join(folder, 'dist/cli/main.js'))) return folder;
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const input = execFileSync('git', ['archive', RELEASE], { cwd: ROOT, maxBuffer: 2 ** 28 });
  execFileSync('tar', ['-x'], { cwd: folder, input });
  execFileSync('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'], { cwd: folder });
  execFileSync('npm', ['run', 'build'], { cwd: folder });
  return folder;
}
