/** Turns a row of time, tank and level into the readings that the tank's instruments would have given. */

import { quote } from '../../input/cells.ts';
import { suggest } from '../../input/suggest.ts';
import { joinedTime } from '../../input/written-times.ts';
import { type Quantity, tidy, unitOf } from '../../records/readings.ts';
import { ENTERED_RANGES } from '../../tanks/entered.ts';
import type { Tank } from '../../tanks/tank.ts';
import { INPUT_QUANTITIES, readingFor } from '../../tanks/tank-inputs.ts';
import { levelRange } from '../../tanks/volume-curve.ts';
import type { Label } from '../ticks.ts';
import { refuseRow } from './bad-row.ts';
import type { FileRow } from './exported-rows.ts';
import type { PlainColumns } from './plain-columns.ts';

const INPUTS = ['level', 'water', 'temperature', 'density'] as const;
type PlainInput = (typeof INPUTS)[number];

/** A gauge may read a little outside its tank. A wrong unit is out by ten times. */
const [BELOW_BOTTOM, TIMES_THE_TOP] = [-100, 1.5];

export interface PlainLayout {
  columns: PlainColumns;
  /** In one unit of the level and of the water. */
  millimetres: number;
  tank?: string;
  numberIn(cell: string): number;
}

/** Where one of a tank's columns goes, and the values that it may hold. */
interface Target {
  input: PlainInput;
  place: number;
  label: Label;
  range: [lowest: number, highest: number];
}

export class PlainRows {
  private readonly targets: Map<string, Target[] | string>;

  constructor(
    private readonly layout: PlainLayout,
    tanks: Tank[],
    private readonly busOf: Map<string, string>,
  ) {
    this.targets = new Map(tanks.map((tank) => [tank.id, this.targetsOf(tank)]));
  }

  read(cells: string[]): FileRow[] {
    const { columns, millimetres, numberIn } = this.layout;
    const cell = (place?: number) => cells[place ?? -1]?.trim() ?? '';
    const tank = cell(columns.tank) || this.layout.tank || refuseRow('it names no tank');
    if (tank !== (this.layout.tank ?? tank)) return [];
    const targets =
      this.targets.get(tank) ?? `the site has no tank ${quote(tank)}${suggest(tank, [...this.targets.keys()])}`;
    if (typeof targets === 'string') refuseRow(targets);
    const time = joinedTime(cell(columns.date), cell(columns.time));
    const rows: FileRow[] = [];
    for (const { input, place, label, range } of targets) {
      if (!cell(place) && input === 'level') refuseRow('it has no level');
      if (!cell(place)) continue;
      const number = numberIn(cell(place));
      const value = label.unit === 'mm' && millimetres !== 1 ? tidy(number * millimetres) : number;
      if (!(value >= range[0] && value <= range[1]))
        refuseRow(`the ${input} of ${tank} cannot be ${value} ${label.unit}; is its unit right?`);
      rows.push({ time, value, label });
    }
    return rows;
  }

  /** Or why the tank can take no rows. */
  private targetsOf(tank: Tank): Target[] | string {
    const targets: Target[] = [];
    for (const input of INPUTS) {
      const place = this.layout.columns[input];
      if (place === undefined) continue;
      const { source } = tank;
      if (typeof source !== 'object') return `the level of ${tank.id} is entered by hand, so it has no readings`;
      const own = INPUT_QUANTITIES[input];
      const { device, channel, quantity } = readingFor(tank, input) ?? { ...source, quantity: own };
      const bus = this.busOf.get(device) ?? '';
      const label: Label = { bus, device, channel, quantity: quantity as Quantity, unit: unitOf(own), quality: 'good' };
      const [lowest, highest] = ENTERED_RANGES[input];
      const top = tank.curve ? TIMES_THE_TOP * levelRange(tank.curve)[1] : highest;
      targets.push({ input, place, label, range: label.unit === 'mm' ? [BELOW_BOTTOM, top] : [lowest, highest] });
    }
    return targets;
  }
}
