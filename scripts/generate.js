/** Writes the files that are made from the source and committed. A test fails while any is out of date. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { prepare, root } from './setup.js';

prepare();
const { buildDashboards } = await import('../dist/dashboards/generator/dashboards.js');
const { siteJsonSchema } = await import('../dist/collector/config/json-schema.js');
for (const [file, contents] of Object.entries({ ...buildDashboards(), 'site.schema.json': siteJsonSchema() })) {
  writeFileSync(join(root, file), `${JSON.stringify(contents, null, 2)}\n`);
}
