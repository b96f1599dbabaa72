import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { build, install, root } from './setup.js';

// During `npm install` the dependencies are in place, though npm has not yet recorded that.
if (!existsSync(join(root, 'node_modules/typescript'))) install();
build();
