import { type Input, points } from '../records/readings.ts';
import type { Tank } from '../tanks/tank.ts';
import { INPUT_QUANTITIES, type InputName, readingFor } from '../tanks/tank-inputs.ts';
import { FROM_GAUGE } from '../watch/dependencies.ts';

const THERMOMETERS = [...points('temperature', 32), ...points('temperature_height', 32)];

/** Every reading that a tank's figures may rest on. */
export function inputsOf(tank: Tank): Input[] {
  const from = (source: Tank['source'] | undefined, quantities: string[]) =>
    typeof source === 'object' ? quantities.map((quantity) => ({ ...source, quantity })) : [];
  return [
    ...(Object.keys(INPUT_QUANTITIES) as InputName[]).flatMap((name) => readingFor(tank, name) ?? []),
    ...from(tank.source, FROM_GAUGE),
    ...from(tank.source, tank.vapour ? ['vapour_density'] : []),
    ...from(tank.thermometers && (tank.inputs.temperature ?? tank.source), THERMOMETERS),
  ];
}
