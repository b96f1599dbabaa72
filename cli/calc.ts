import { loadTanks } from '../collector/config/tank-tables.ts';
import { findById } from '../collector/input/suggest.ts';
import { parseTime } from '../collector/input/typed-time.ts';
import { known, listFigures } from '../collector/records/figures.ts';
import { contentsOf } from '../collector/tanks/contents.ts';
import { type EnteredName, parseAmount } from '../collector/tanks/entered.ts';
import { UsageError } from '../collector/words/errors.ts';
import { print, qualityText, table } from './output.ts';
import { loadSiteForTanks, type SiteOptions } from './site.ts';

type CalcOptions = SiteOptions &
  Partial<Record<EnteredName | 'densityAt' | 'when', string>> & { level: string; json?: boolean };

/** The figures for a dip by hand. Nothing is read from an instrument, and nothing is stored. */
export async function calc(id: string, options: CalcOptions): Promise<void> {
  const { site, tanks } = loadSiteForTanks(options);
  const time = parseTime('--when', options.when ?? 'now', site.timezone);
  const [tank] = loadTanks({ site, tanks: [findById(tanks, id, 'tank')] }, time);
  if (!tank?.curve) throw new UsageError(`tank ${id} has no table or geometry to look a level up in`);
  const given = (name: EnteredName) =>
    options[name] === undefined ? undefined : known(parseAmount(name, options[name]), 'entered');
  const density = given('density');
  if (options.densityAt !== undefined && !density) throw new UsageError('--density-at goes with --density');
  const at = options.densityAt === undefined ? undefined : parseAmount('temperature', options.densityAt);
  const level = known(parseAmount('level', options.level), 'entered');
  const figures = contentsOf(tank, {
    level,
    water: given('water'),
    temperature: given('temperature'),
    air: given('air'),
    sediment:
      given('sediment') ?? (typeof tank.sedimentAndWater === 'number' ? known(tank.sedimentAndWater) : undefined),
    density: density && { ...density, at },
  });
  const rows = listFigures(figures, tank, 0).map(({ time, tank: _, product, ...row }) => row);
  const cells = rows.map((row) => [
    row.quantity,
    String(row.value ?? '-'),
    row.unit,
    row.basis ?? '',
    qualityText(row),
  ]);
  await print(
    options.json
      ? rows.map((row) => `${JSON.stringify(row)}\n`).join('')
      : table(['figure', 'value', 'unit', 'basis', 'quality'], cells, ['value']),
  );
  const bad = rows.find(({ quality }) => quality === 'bad');
  if (bad) throw new Error(`${bad.quantity}: ${bad.reason}`);
}
