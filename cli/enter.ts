import { suggest } from '../collector/config/suggest.ts';
import { ENTERED } from '../collector/config/tank-schema.ts';
import { UsageError } from '../collector/errors.ts';
import { dataFolder } from '../collector/storage/data-folder.ts';
import { appendEntered, describeEntered, parseAmount } from '../collector/tanks/entered.ts';
import { INPUT_QUANTITIES, type InputName, sourceOf } from '../collector/tanks/tank-inputs.ts';
import { print } from './output.ts';
import { findTank, loadSite, type SiteOptions } from './site.ts';
import { whoIs } from './who.ts';

export async function enter(
  id: string,
  name: string,
  text: string,
  options: SiteOptions & { at?: string; who?: string },
): Promise<void> {
  const config = loadSite(options);
  const tank = findTank(config, id);
  if (!Object.hasOwn(INPUT_QUANTITIES, name))
    throw new UsageError(`a tank has no input "${name}"${suggest(name, Object.keys(INPUT_QUANTITIES))}`);
  const input = name as InputName;
  if (sourceOf(tank, input) !== ENTERED) {
    throw new UsageError(
      `tank ${id} would not use it; first set ${input === 'level' ? 'source' : `inputs.${input}`} to "${ENTERED}"`,
    );
  }
  if ((input === 'density') !== (options.at !== undefined))
    throw new UsageError('--at, the temperature at which it holds, goes with a density and with nothing else');
  const entered = {
    input,
    value: parseAmount(input, text),
    at: options.at === undefined ? undefined : parseAmount('temperature', options.at),
  };
  appendEntered(dataFolder.entered(config.dataDir), {
    time: Date.now(),
    who: whoIs(options.who),
    tank: id,
    ...entered,
  });
  await print(`${id}: entered ${describeEntered(entered)}\n`);
}
