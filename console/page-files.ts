import { readFileSync } from 'node:fs';
import { builtFile } from '../collector/platform/manifest.ts';
import { route } from './api/route.ts';

const FILES = {
  '/': ['index.html', 'text/html; charset=utf-8'],
  '/app.js': ['app.js', 'text/javascript; charset=utf-8'],
  '/chunk.js': ['chunk.js', 'text/javascript; charset=utf-8'],
  '/console.js': ['console.js', 'text/javascript; charset=utf-8'],
  '/app.css': ['app.css', 'text/css; charset=utf-8'],
  '/icon.svg': ['icon.svg', 'image/svg+xml'],
} as const;

/** The built page. It holds nothing of the site, and must load before anyone can log in. */
export const pageRoutes = Object.entries(FILES).map(([path, [file, contentType]]) => {
  const contents = load(file);
  return route({
    method: 'GET',
    path,
    summary: 'The console',
    needs: 'anyone',
    answer({ response }) {
      if (contents instanceof Error) throw contents;
      response.setHeader('content-type', contentType).end(contents);
    },
  });
});

/** Read once, with the code, so that serving it needs no disk. A missing file must not keep the hub from starting. */
function load(file: string): Buffer | Error {
  try {
    return readFileSync(builtFile(`console/page/${file}`));
  } catch (error) {
    return error as Error;
  }
}
