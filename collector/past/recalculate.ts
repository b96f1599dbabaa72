import type { Period } from '../storage/history/series.ts';
import type { Tank } from '../tanks/tank.ts';
import type { PastStore } from './chunks.ts';
import { Difference, type FigureDifference } from './difference.ts';
import { type ReworkOptions, rework } from './rework.ts';
import type { Reworked } from './tank-rework.ts';

export interface Recalculated extends Reworked {
  figures: FigureDifference[];
  /** The products that the replaced figures were stored under. */
  products: string[];
}

/** Works out a tank's figures and movements again from its stored readings. Without a destination it only compares. */
export async function recalculateTank(
  tank: Tank,
  period: Period,
  setting: Omit<ReworkOptions, 'purpose' | 'tasks'>,
  destination: PastStore = { store: async () => {} },
): Promise<Recalculated> {
  const difference = new Difference(setting.history, tank.id, period);
  const [outcome] = await rework(
    {
      ...setting,
      purpose: 'recalculation',
      tasks: [{ tank, period }],
      inspect: (figures) => difference.compare(figures),
    },
    destination,
  );
  return { ...(outcome as Reworked), figures: difference.figures, products: [...difference.products] };
}
