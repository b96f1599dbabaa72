/**
 * A module's relays, current outputs and regulators each follow one bound parameter, and their figures are in its unit
 * (table 28). So a figure means nothing without its source, and a new source gives every figure a new meaning.
 */
import { UsageError } from '../../words/errors.ts';
import type { Change, Job, Setting } from '../capabilities.ts';
import { amended } from '../settings.ts';
import { controllerUnit, type Equipment, type Span } from './equipment.ts';
import { targetOf, UNBOUND } from './pointers.ts';

/** A loop with one of these out of reach would wait for ever. */
const TO_BE_REACHED = ['threshold_1', 'threshold_2', 'setpoint'];
const WIDTHS = ['hysteresis_1', 'hysteresis_2', 'dead_zone'];
const SCALE_ENDS = ['at_0_percent', 'at_100_percent'];
const IN_SOURCE_UNIT = [...TO_BE_REACHED, ...WIDTHS, ...SCALE_ENDS, 'fixed_value'];

const NO_UNIT = 'the number has no unit until a source is bound; a level is then in metres';

const unitOfSource = (source: string) => {
  const target = targetOf(source);
  return target && controllerUnit(target.quantity);
};
const withUnit = (value: unknown, unit?: string) => (unit ? `${value} ${unit}` : String(value));

/** Gives a module's settings their units, checks and consequences. */
export function withLoops(settings: Setting[], module: number, equipment: Equipment): Setting[] {
  return settings.map((setting) => {
    const [name = '', part = ''] = setting.name.split('.');
    const loop = new Loop(name, settings, module, equipment);
    const checked = amended(setting, (change, text) => loop.checksOn(part, change, text));
    if (!IN_SOURCE_UNIT.includes(part)) return checked;
    return loop.source === UNBOUND ? withoutUnit(checked) : { ...checked, unit: unitOfSource(loop.source) };
  });
}

function withoutUnit(setting: Setting): Setting {
  const { change } = setting;
  const bare = (text: string) => {
    if (/^[-+.\d]+ ?[\p{L}°]+3?$/u.test(text) && Number.isNaN(Number(text))) throw new UsageError(NO_UNIT);
    return text;
  };
  return { ...setting, change: change && ((text) => change(bare(text))) };
}

class Loop {
  constructor(
    /** Such as `relay_1`. */
    private readonly name: string,
    private readonly settings: Setting[],
    private readonly module: number,
    private readonly equipment: Equipment,
  ) {}

  get source(): string {
    return String(this.read('source'));
  }

  checksOn(part: string, { value }: Change, text: string): Partial<Change> {
    const { name, source } = this;
    if (part === 'source') return { consequences: [this.effect(text)], review: (job) => this.reviewSource(text, job) };
    if (part === 'mode' && value === 'manual')
      return { consequences: [`${name} stops following ${source}, and switches only on command`] };
    if (part === 'mode')
      return { consequences: [this.effect(source, true)], review: (job) => this.reviewFigures(source, job) };
    const consequences = [this.effect(source)];
    if (!IN_SOURCE_UNIT.includes(part)) return { consequences };
    if (source === UNBOUND) consequences.push(NO_UNIT);
    return { consequences, review: (job) => this.reviewFigures(source, job, [[part, Number(value)]]) };
  }

  private effect(source: string, isAutomatic = this.read('mode') !== 'manual'): string {
    const { name } = this;
    if (!isAutomatic) return `${name} is in manual mode, and follows nothing until its mode is automatic`;
    if (source === UNBOUND) return `${name} is bound to nothing, so no measurement moves it`;
    return `${name} follows ${source}, and may ${name.startsWith('relay') ? 'switch' : 'move'} at once`;
  }

  private async reviewSource(source: string, job: Job): Promise<string[]> {
    const target = targetOf(source);
    if (!target) return [];
    await this.equipment.require(source, job);
    const meanings = this.figures.map(
      ([part, value]) =>
        `${this.name}.${part} keeps its number, which will mean ${withUnit(value, unitOfSource(source))}`,
    );
    // Sections 3 and 8.3.
    const crossing = `${source} comes from the other module: up to 2 s late, and not at all while a USB drive is in use`;
    const warnings = await this.reviewFigures(source, job);
    return [...meanings, ...warnings, ...(target.module === this.module ? [] : [crossing])];
  }

  private async reviewFigures(source: string, job: Job, figures = this.figures): Promise<string[]> {
    const given = figures.filter(([, value]) => value !== 0);
    if (given.length === 0) return [];
    const [span, unit] = [await this.equipment.spanOf(source, job), unitOfSource(source)];
    return given.flatMap(([part, value]) => {
      const isWidth = WIDTHS.includes(part);
      if (isWidth ? value <= span.highest - span.lowest : value >= span.lowest && value <= span.highest) return [];
      const problem = `${part} of ${withUnit(value, unit)} is out of reach for ${source}, ${describe(span, unit)}`;
      if (!isWidth && !TO_BE_REACHED.includes(part)) return [problem];
      const isMillimetres = unit === 'm' && value / 1000 <= span.highest && value > 100;
      throw new UsageError(isMillimetres ? `${problem}; ${value} mm would be ${value / 1000}` : problem);
    });
  }

  /** The figures that are in the source's unit. They are all 0 from the factory (table 10), which marks one as unused. */
  private get figures(): [part: string, value: number][] {
    return IN_SOURCE_UNIT.flatMap((part): [string, number][] => {
      const value = this.read(part);
      return value ? [[part, Number(value)]] : [];
    });
  }

  private read(part: string) {
    return this.settings.find(({ name }) => name === `${this.name}.${part}`)?.value;
  }
}

function describe({ lowest, highest, because }: Span, unit?: string): string {
  const range = Number.isFinite(highest)
    ? `goes from ${lowest} to ${withUnit(Number(highest.toPrecision(7)), unit)}`
    : `is never under ${withUnit(lowest, unit)}`;
  return `which ${range}${because ? ` (${because})` : ''}`;
}
