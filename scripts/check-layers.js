/**
 * Holds the source to layers.json: within each folder that it names, a part imports only from the rows after its own.
 * Type imports count. An argument names another project to check.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { root } from './setup.js';

const IMPORT = /\b(?:from |import |import\()'(\.[^']+)'/g;

const project = process.argv[2] ?? root;
const layers = JSON.parse(readFileSync(join(project, 'layers.json'), 'utf8'));
const partOf = (folder, file) => posix.relative(folder, file).split('/')[0];
const rowOf = (folder, part) => layers[folder].findIndex((row) => row.split(' ').includes(part));

function* problemsOf(file) {
  const imports = [...readFileSync(join(project, file), 'utf8').matchAll(IMPORT)];
  for (const folder of Object.keys(layers)) {
    const part = partOf(folder, file);
    if (part === '..') continue;
    if (rowOf(folder, part) < 0) yield `${posix.join(folder, part)} has no row in layers.json`;
    for (const [, path] of imports) {
      const other = partOf(folder, posix.join(posix.dirname(file), path));
      if (other !== '..' && other !== part && rowOf(folder, other) <= rowOf(folder, part))
        yield `${part} may not import ${other}, which is not below it in layers.json`;
    }
  }
}

const problems = layers['.']
  .flatMap((row) => row.split(' '))
  .flatMap((folder) => readdirSync(join(project, folder), { recursive: true }).map((file) => `${folder}/${file}`))
  .filter((file) => /\.tsx?$/.test(file))
  .flatMap((file) => [...problemsOf(file.replaceAll('\\', '/'))].map((problem) => `${file}: ${problem}\n`));
process.stderr.write(problems.join(''));
process.exitCode = problems.length > 0 ? 1 : 0;
