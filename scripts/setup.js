/** What every script needs first. Plain JavaScript with no dependencies, as it runs on a fresh clone. */
import { spawnSync } from 'node:child_process';
import { appendFileSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

const SOURCE_FOLDERS = ['cli', 'collector', 'console', 'dashboards', 'migrations', 'simulator', 'workers'];

/** What a process or a thread starts from. */
const PROGRAM = /(\bmain|-thread|-process)\.js$/;

export function say(message) {
  process.stderr.write(`tankwatch: ${message}\n`);
}

/** Runs a step in the project's folder, with its output on standard error, and ends the script if it fails. */
export function step(command, args) {
  const options = { cwd: root, stdio: ['ignore', 2, 2] };
  // On Windows npm is a batch file, which only a shell can run.
  const { status } =
    command === 'npm' && process.platform === 'win32'
      ? spawnSync([command, ...args].join(' '), { ...options, shell: true })
      : spawnSync(command, args, options);
  if (status === 0) return;
  say(`${command} ${args.join(' ')} failed`);
  process.exit(1);
}

const modifiedAt = (path) => (existsSync(join(root, path)) ? statSync(join(root, path)).mtimeMs : 0);

export function install() {
  if (
    modifiedAt('node_modules/.package-lock.json') >= modifiedAt('package-lock.json') &&
    modifiedAt('node_modules/typescript')
  )
    return;
  say('installing the dependencies');
  // A global install hands its settings down to its scripts.
  const here = ['--global=false', '--location=project'];
  // Every native part ships prebuilt, so no install script is needed.
  step('npm', ['ci', ...here, '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund']);
}

export function build() {
  const sources = SOURCE_FOLDERS.flatMap((folder) => [
    folder,
    ...readdirSync(join(root, folder), { recursive: true }).map((file) => join(folder, file)),
  ]);
  if ([...sources, 'package.json', 'tsconfig.json'].every((path) => modifiedAt(path) < modifiedAt('dist/.built')))
    return;
  say('building');
  rmSync(join(root, 'dist'), { recursive: true, force: true });
  // Checking the types would take most of the time, and is for `npm run typecheck`.
  step(process.execPath, ['node_modules/typescript/bin/tsc', '--noCheck']);
  bundlePrograms();
  buildPage();
  writeFileSync(join(root, 'dist/.built'), '');
}

const bundle = (options) =>
  createRequire(import.meta.url)('esbuild').buildSync({
    bundle: true,
    splitting: true,
    format: 'esm',
    charset: 'utf8',
    ...options,
  });

/** Finding and reading hundreds of modules is most of a start, so each program's own are joined into a few files. */
function bundlePrograms() {
  const dist = join(root, 'dist');
  for (const file of readdirSync(dist, { recursive: true }).filter((name) => PROGRAM.test(name)))
    bundle({
      absWorkingDir: dist,
      entryPoints: [join(dist, file)],
      outbase: dist,
      outdir: dist,
      allowOverwrite: true,
      chunkNames: 'bundled/[name]-[hash]',
      platform: 'node',
      packages: 'external',
    });
}

/** The console needs nothing from any other server. Its first script is small, so that it can call the hub early. */
function buildPage() {
  const page = join(root, 'console/page');
  const { outputs } = bundle({
    absWorkingDir: page,
    entryPoints: ['app.ts', 'app.css', 'index.html', 'icon.svg'],
    loader: { '.html': 'copy', '.svg': 'copy' },
    outdir: join(root, 'dist/console/page'),
    chunkNames: '[name]',
    minify: true,
    target: 'es2022',
    metafile: true,
  }).metafile;
  for (const [file, { inputs }] of Object.entries(outputs))
    appendFileSync(resolve(page, file), licencesOf(Object.keys(inputs)));
}

/** A library's licence must travel in the file that holds its code. */
function licencesOf(sources) {
  const libraries = new Set(sources.flatMap((path) => /node_modules\/((@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? []));
  const licence = (name) => {
    const folder = join(root, 'node_modules', name);
    const file = readdirSync(folder).find((one) => /^licen[cs]e/i.test(one));
    if (!file) throw new Error(`${name} is in the page, but has no licence file`);
    return `/*! ${name}\n${readFileSync(join(folder, file))}*/\n`;
  };
  return [...libraries].map(licence).join('');
}

export function prepare() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  if (major < 20 || (major === 20 && minor < 19)) {
    say(`Node 20.19 or later is needed; this is ${process.versions.node}`);
    process.exit(1);
  }
  install();
  build();
}
