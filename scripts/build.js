import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { build, install, root } from './setup.js';

/**
 * To install from git, npm runs a second npm in a temporary clone. Under `--global`, that one replaces the package's
 * folder with a link to the clone, so the first would unpack into what it is about to delete. This puts the folder back.
 * Nothing is in it yet, because npm unpacks a package that bundles a dependency before any other: package.json bundles
 * one for that reason alone.
 */
function unlinkTemporaryClone() {
  const { _PACOTE_NO_PREPARE_: isTemporary, npm_config_global_prefix: prefix, npm_package_name: name } = process.env;
  if (!isTemporary || !prefix || !name) return;
  const folder = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', name);
  if (!existsSync(folder) || !lstatSync(folder).isSymbolicLink() || realpathSync(folder) !== realpathSync(root)) return;
  unlinkSync(folder);
  mkdirSync(folder);
}

unlinkTemporaryClone();
// During `npm install` the dependencies are in place, though npm has not yet recorded that.
if (!existsSync(join(root, 'node_modules/typescript'))) install();
build();
