import type { Registers } from '../../line/registers.ts';
import { bad, type Measurement, measure, seriesOf, type Verdict } from '../../records/readings.ts';
import { phrase } from '../../words/phrase.ts';
import { judgeLoop } from '../current-loop.ts';
import type { Driver } from '../driver.ts';
import { isPiu, piuSettings } from './settings.ts';
import { LEVEL_UNITS, type LevelUnit } from './units.ts';

interface PiuSettings {
  levelUnit?: LevelUnit;
}

const DISPLAY_REGISTER = 5;
/** By the C structure of section Б.4; tables 13 and 14 are misprinted. */
const BLOCK = { start: 22, count: 14, range: 0, level: 10, meanLevel: 12 };

export const piu: Driver<PiuSettings> = {
  title: 'PIU',
  addresses: { modbus: [1, 247] },
  dialect: () => ({
    fences: [
      { table: 'holding', start: 0, count: 2 },
      { table: 'holding', start: 0, count: 3 },
    ],
  }),
  settings: (field) => ({ levelUnit: field.keyOf(LEVEL_UNITS).optional() }),
  channels: () => [1],
  quantities: () => ['level', 'mean_level'],
  plan: ({ levelUnit }) => (levelUnit ? [BLOCK.count] : [1, BLOCK.count]),
  connect({ levelUnit }, { modbus }) {
    const readScale = async () => Object.values(LEVEL_UNITS)[(await modbus.readHolding(DISPLAY_REGISTER, 1)).word(0)];
    const run = async () => {
      const scale = levelUnit ? LEVEL_UNITS[levelUnit] : await readScale();
      return decode(await modbus.readHolding(BLOCK.start, BLOCK.count), scale);
    };
    return {
      reads: () => [{ name: 'indicator', expects: [seriesOf(1, 'level')], run }],
      settings: piuSettings(modbus, levelUnit),
    };
  },
  recognise: async ({ modbus }, { address }) => ((await isPiu(modbus, address)) ? {} : undefined),
};

function decode(block: Registers, scale: number | undefined): Measurement[] {
  const range = block.float(BLOCK.range, 'low-first', scale);
  const level = block.float(BLOCK.level, 'low-first', scale);
  const meanLevel = block.float(BLOCK.meanLevel, 'low-first', scale);
  const verdict = scale ? judgeLevel(level, range) : bad(phrase('piu_no_length_unit'));
  return [
    measure(1, 'level', level, verdict),
    // The mean lags behind a break, and behind its repair.
    measure(1, 'mean_level', meanLevel, verdict.quality === 'good' ? judgeLevel(meanLevel, range) : verdict),
  ];
}

/** Section 2.3.2: the level is the loop's share of the range, so the current can be worked back from it. */
function judgeLevel(level: number, range: number): Verdict {
  return range > 0 && Number.isFinite(range)
    ? judgeLoop(level / range)
    : bad(phrase('piu_range_unusable', String(range)));
}
