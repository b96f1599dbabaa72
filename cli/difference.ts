/** What a recalculation changes, for a person to read. */
import type { Recalculated } from '../collector/past/recalculate.ts';
import { hullOf } from '../collector/past/rework.ts';
import { FIGURE_UNITS } from '../collector/records/figures.ts';
import type { TankMovement } from '../collector/records/tank-records.ts';
import type { Tank } from '../collector/tanks/tank.ts';
import type { Zone } from '../collector/time/zone.ts';
import { counted, table } from './output.ts';

const shown = (value?: number | null) => (typeof value === 'number' ? String(Number(value.toFixed(3))) : '-');

export function describeDifference(outcome: Recalculated, { id, product = '' }: Tank, zone: Zone): string {
  const { renewed, instants, kept, products, isUnfinished } = outcome;
  const { from, to } = hullOf(renewed);
  const others = products.filter((one) => one !== product).map((one) => one || 'no product');
  const lines = [
    `${id} has readings from ${zone.plain(from)} to ${zone.plain(to - 1)}, which give its figures ${counted(instants, 'time')}.`,
    'Figures and movements for which no readings are left stay as they are.',
    kept > 0 && `That holds for the figures of ${counted(kept, 'time')} that the history still has in full.`,
    others.length > 0 &&
      `What is stored as ${others.join(' and ')} becomes ${product || 'no product'}, as in the site file.`,
    isUnfinished && 'The last movement is left for the collector to book.',
  ];
  return `${lines.filter(Boolean).join('\n')}\n\n${figureTable(outcome, zone)}\n${movementTable(outcome, zone)}\n`;
}

function figureTable({ figures }: Recalculated, zone: Zone): string {
  const rows = figures.flatMap(({ quantity, compared, changed, largest }) => {
    if (!largest) return [];
    const { time, before, after } = largest;
    return [
      [
        quantity,
        String(changed),
        String(compared),
        zone.plain(time),
        shown(before),
        shown(after),
        FIGURE_UNITS[quantity],
      ],
    ];
  });
  const headings = ['figure', 'changed', 'of', 'most at', 'before', 'after', 'unit'];
  return rows.length > 0 ? table(headings, rows, ['changed', 'of', 'before', 'after']) : 'No figure changes.\n';
}

function movementTable({ removed, added }: Recalculated, zone: Zone): string {
  const labelled = (label: string) => (movement: TankMovement) => ({ label, ...movement });
  const rows = [...removed.map(labelled('before')), ...added.map(labelled('after'))]
    .sort((one, other) => one.start - other.start)
    .map(({ label, kind, start, end, volume, standardVolume, mass }) => {
      return [label, kind, zone.plain(start), zone.plain(end), ...[volume, standardVolume, mass].map(shown)];
    });
  const amounts = ['volume', 'volume_15', 'mass'];
  return rows.length > 0
    ? table(['', 'movement', 'start', 'end', ...amounts], rows, amounts)
    : 'No movement changes.\n';
}
