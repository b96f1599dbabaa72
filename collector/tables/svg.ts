/** Draws a table: its volume, and beside it the volume of each mm, in which a wrong row stands out as a spike. */
import type { TableRow } from './doubts.ts';
import { type Axis, axisOf, lineThrough } from './plot.ts';
import type { Table } from './points.ts';

const [WIDTH, HEIGHT, TOP, BOTTOM] = [960, 560, 64, 500];
const VOLUME_PANEL = [80, 560] as const;
const AREA_PANEL = [620, 920] as const;
const [INK, RULE, DOUBT] = ['#1d2329', '#c3c8cd', '#71358c'];

export function svgOf({ rows, doubted }: Pick<Table, 'rows' | 'doubted'>, title: string): string {
  const curve = rows.map(({ level, volume }): [number, number] => [volume, level]);
  const layers = rows.slice(1).flatMap((upper, at): [number, number][] => {
    const lower = rows[at] as TableRow;
    const litres = (1000 * (upper.volume - lower.volume)) / (upper.level - lower.level);
    return [lower, upper].map(({ level }) => [litres, level]);
  });
  const levels = axisOf(
    rows.map(({ level }) => level),
    BOTTOM,
    TOP,
  );
  const volumes = axisOf(
    rows.map(({ volume }) => volume),
    ...VOLUME_PANEL,
  );
  const areas = axisOf(
    layers.map(([litres]) => litres),
    ...AREA_PANEL,
  );
  const rings = doubted.map(
    ({ level, volume }) =>
      `<circle cx="${volumes.place(volume)}" cy="${levels.place(level)}" r="7" fill="none" stroke="${DOUBT}" stroke-width="2"/>`,
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" width="${WIDTH}" height="${HEIGHT}" font-family="sans-serif" font-size="14" fill="${INK}">`,
    `<title>${escaped(title)}</title>`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="white"/>`,
    text(WIDTH / 2, 26, 'middle', title),
    text(VOLUME_PANEL[0] - 8, TOP - 18, 'end', 'level, mm'),
    ...levels.ticks.map((tick) => text(VOLUME_PANEL[0] - 8, levels.place(tick) + 5, 'end', tick)),
    ...panel(VOLUME_PANEL, 'volume, m³', curve, volumes, levels),
    ...panel(AREA_PANEL, 'litres in each mm', layers, areas, levels),
    ...rings,
    ...(rings.length > 0
      ? [text(VOLUME_PANEL[1], TOP - 10, 'end', 'The rings mark the rows that are warned of.')]
      : []),
    '</svg>\n',
  ].join('\n');
}

function panel(
  [left, right]: readonly [number, number],
  name: string,
  points: [number, number][],
  across: Axis,
  up: Axis,
) {
  const rules = [
    ...up.ticks.map((tick) => `M${left} ${up.place(tick)}H${right}`),
    ...across.ticks.map((tick) => `M${across.place(tick)} ${TOP}V${BOTTOM}`),
  ];
  return [
    `<path d="${rules.join('')}" stroke="${RULE}"/>`,
    ...across.ticks.map((tick) => text(across.place(tick), BOTTOM + 20, 'middle', tick)),
    text((left + right) / 2, BOTTOM + 44, 'middle', name),
    `<polyline points="${lineThrough(points, across, up)}" fill="none" stroke="${INK}" stroke-width="2" stroke-linejoin="round"/>`,
  ];
}

const text = (x: number, y: number, anchor: string, words: string | number) =>
  `<text x="${x}" y="${y}" text-anchor="${anchor}">${escaped(String(words))}</text>`;

const escaped = (words: string) =>
  words.replace(/\p{Cc}/gu, '?').replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
