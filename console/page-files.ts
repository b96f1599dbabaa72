import { readFile } from 'node:fs/promises';
import { route } from './api/route.ts';

const FILES = {
  '/': ['index.html', 'text/html; charset=utf-8'],
  '/app.js': ['app.js', 'text/javascript; charset=utf-8'],
  '/app.css': ['app.css', 'text/css; charset=utf-8'],
  '/icon.svg': ['icon.svg', 'image/svg+xml'],
} as const;

/** The built page. It holds nothing of the site, and must load before anyone can log in. */
export const pageRoutes = Object.entries(FILES).map(([path, [file, contentType]]) =>
  route({
    method: 'GET',
    path,
    summary: 'The console',
    needs: 'anyone',
    async answer({ response }) {
      const contents = await readFile(new URL(`page/${file}`, import.meta.url));
      response.setHeader('content-type', contentType).end(contents);
    },
  }),
);
