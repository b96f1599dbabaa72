import { readdirSync, readFileSync } from 'node:fs';
import { ROOT } from './tankwatch.js';

const filesIn = (folder) => readdirSync(ROOT + folder, { recursive: true }).map((file) => `${folder}/${file}`);
const read = (file) => readFileSync(ROOT + file, 'utf8');

export const PAGES = ['README.md', ...filesIn('docs').filter((file) => file.endsWith('.md'))];

/** Every configuration that the project shows. One that is not a site is some sections of one, or a worker's file. */
export const EXAMPLES = [
  ...[...filesIn('examples'), 'deploy/demo.yaml', 'deploy/site/site.example.yaml'].map((name) => ({
    name,
    text: read(name),
  })),
  ...PAGES.flatMap((page) =>
    [...read(page).matchAll(/```yaml\n(.*?)```/gs)].map(([, text], index) => ({
      name: `${page}, example ${index + 1}`,
      text,
    })),
  ),
].map((example) => ({ ...example, isSite: /^buses:/m.test(example.text) }));
