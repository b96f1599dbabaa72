import { installCommand, obtainTools } from './debian-tools.js';
import { prepare, say } from './setup.js';

prepare();
const missing = obtainTools().filter((tool) => ['redis', 'influx', 'socat', 'mosquitto', 'mbpoll'].includes(tool));
if (missing.length > 0) {
  say(`the benchmarks need more tools: ${installCommand(missing)}`);
  process.exit(1);
}
await import('../bench/run.js');
