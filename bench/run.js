/** `npm run bench [-- NAME...] [--minutes N] [--tanks N] [--readings N] [--contenders NAME,...] [--whole]`. docs/performance.md has the method. */
import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { alarmLatency } from './alarms.js';
import { largeFarm } from './farm.js';
import { exportMillion } from './history/export.js';
import { size } from './history/size.js';
import { trend } from './history/trend.js';
import { leaks } from './leaks.js';
import { healthyGauges, lateReplies, silentGauges } from './line.js';
import { movements, timeToHH } from './movements.js';
import { overview } from './overview.js';
import { importAndReplay } from './past.js';
import { memory, scaling, throughput } from './pipeline.js';
import { publishing } from './publish.js';
import { wear } from './wear.js';

const BENCHMARKS = {
  healthy: healthyGauges,
  silent: silentGauges,
  late: lateReplies,
  throughput,
  scaling,
  memory,
  alarm: alarmLatency,
  farm: largeFarm,
  overview,
  publish: publishing,
  wear,
  size,
  trend,
  export: exportMillion,
  import: importAndReplay,
  leaks,
  movements,
  filling: timeToHH,
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    minutes: { type: 'string', default: '3' },
    tanks: { type: 'string' },
    every: { type: 'string' },
    readings: { type: 'string', default: '1000000' },
    contenders: { type: 'string' },
    whole: { type: 'boolean' },
  },
});
const unknown = positionals.filter((name) => !(name in BENCHMARKS));
if (unknown.length > 0)
  throw new Error(`no benchmark is called ${unknown.join(', ')}; there are ${Object.keys(BENCHMARKS).join(', ')}`);

const options = {
  minutes: Number(values.minutes),
  tanks: values.tanks && Number(values.tanks),
  every: values.every && Number(values.every),
  readings: Number(values.readings),
  contenders: values.contenders?.split(','),
  whole: values.whole,
};

console.log(`Node ${process.versions.node}, ${availableParallelism()} cores of ${cpus()[0].model}`);
for (const name of positionals.length > 0 ? positionals : Object.keys(BENCHMARKS)) {
  console.log(`\n${name}`);
  console.table(await BENCHMARKS[name](options));
}
