/** What uPlot is given to draw a graph. */

import uPlot from 'uplot';
import type { Format } from '../format.ts';
import { plainNumber } from '../scales.ts';
import type { Words } from '../words/words.ts';
import type { Period } from './choice.ts';
import type { Graph, Line } from './graphs.ts';
import type { Mark } from './marks.ts';
import { drawLimits, drawMarks, drawNumbers, INK } from './overlays.ts';

const [MINUTE, DAY] = [60_000, 86_400_000];
/** The same on every chart, so that the charts and the strip of marks share one line of time. In pixels. */
export const MARGINS = { left: 84, right: 18 };
/** uPlot's mode of joining in which a gap stays as wide as it was, whatever points other lines have within it. */
const WHOLE_GAPS = 2;
/** The mean, the most, the least, the uncertain points, and the points that have no neighbour to be joined to. */
const COLUMNS_A_LINE = 5;

export interface Drawn {
  graph: Graph;
  period: Period;
  marks: Mark[];
  zoom(period: Period): void;
  point(time: number | undefined): void;
}

export function dataOf({ scale, lines }: Graph): uPlot.AlignedData {
  const scaled = (values: (number | null)[]) => values.map((value) => value && scale.scaled(value));
  const tables = lines.map(({ series: { time, min, mean, max, uncertain } }): uPlot.AlignedData => {
    // The mean of two states is no state.
    const main = scaled(scale.states ? max : mean);
    const only = (isWanted: (index: number) => unknown) => main.map((value, index) => (isWanted(index) ? value : null));
    const isAlone = (index: number) => (main[index - 1] ?? main[index + 1] ?? null) === null;
    return [time, main, scaled(max), scaled(min), only((index) => uncertain[index]), only(isAlone)];
  });
  return uPlot.join(
    tables,
    tables.map((table) => table.map(() => WHOLE_GAPS)),
  );
}

export function optionsFor(
  drawn: () => Drawn,
  { words, format, timezone }: { words: Words; format: Format; timezone: string },
): Omit<uPlot.Options, 'width' | 'height'> {
  const { scale, lines } = drawn().graph;
  const axis = { stroke: INK.text, grid: { stroke: INK.grid, width: 1 }, ticks: { show: false } };
  const year = new Intl.DateTimeFormat(words.locale, { timeZone: timezone, year: 'numeric' });
  const values: uPlot.Axis = scale.states
    ? { splits: () => statesIn(drawn().graph), values: (_, states) => states.map(scale.written) }
    : { values: (_, ticks) => ticks.map((tick) => plainNumber(tick, words)) };
  return {
    ms: 1,
    tzDate: (time) => uPlot.tzDate(new Date(time), timezone),
    padding: [10, MARGINS.right, 0, 0],
    legend: { show: false },
    cursor: {
      drag: { setScale: false },
      y: false,
      points: { show: false },
      sync: { key: 'trend', filters: { pub: (type) => type !== 'mousedown' && type !== 'mouseup' } },
    },
    scales: {
      x: { range: () => drawn().period },
      y: { range: (_, least, most) => rangeFor(drawn().graph, least, most) },
    },
    axes: [
      {
        ...axis,
        space: 80,
        size: 40,
        values: (_, times, __, ___, step) =>
          step >= DAY
            ? twoRows(times, format.day, year.format)
            : twoRows(times, step >= MINUTE ? format.minute : format.time, format.day),
      },
      { ...axis, size: MARGINS.left, ...values },
    ],
    series: [{}, ...lines.flatMap((line) => seriesOf(line, Boolean(scale.states)))],
    bands: lines.map(({ colour }, index) => ({
      series: [COLUMNS_A_LINE * index + 2, COLUMNS_A_LINE * index + 3],
      fill: `${colour}30`,
    })),
    hooks: {
      drawAxes: [(chart) => drawMarks(chart, drawn().marks)],
      draw: [(chart) => drawLimits(chart, drawn().graph), (chart) => drawNumbers(chart, drawn().graph)],
      setCursor: [
        (chart) => {
          const { left = -1 } = chart.cursor;
          drawn().point(left < 0 ? undefined : chart.posToVal(left, 'x'));
        },
      ],
      setSelect: [
        (chart) => {
          const { left, width } = chart.select;
          if (width > 5) drawn().zoom([chart.posToVal(left, 'x'), chart.posToVal(left + width, 'x')]);
          chart.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
        },
      ],
    },
  };
}

function seriesOf({ colour, dash }: Line, isState: boolean): uPlot.Series[] {
  const line = { points: { show: false }, ...(isState && { paths: uPlot.paths.stepped?.({ align: 1 }) }) };
  const dots = (points: uPlot.Series.Points) => ({ paths: () => null, points: { show: true, ...points } });
  return [
    { ...line, stroke: colour, width: 1.75, dash: dash.map((length) => length * devicePixelRatio) },
    { ...line, width: 0 },
    { ...line, width: 0 },
    dots({ size: 7, width: 1.25, stroke: INK.doubt, fill: 'transparent' }),
    dots({ size: 4, stroke: colour, fill: colour }),
  ];
}

/** The day under the time, or the year under the day, wherever it changes. */
const twoRows = (times: number[], fine: (time: number) => string, coarse: (time: number) => string) =>
  times.map((time, index) => {
    const before = times[index - 1];
    return before !== undefined && coarse(before) === coarse(time) ? fine(time) : `${fine(time)}\n${coarse(time)}`;
  });

const statesIn = ({ scale, lines }: Graph) =>
  [...new Set([...(scale.states ?? []), ...lines.flatMap(({ series }) => series.max)])]
    .filter((state) => state !== null)
    .sort((one, other) => one - other);

/** A limit that is near is brought into view. */
function rangeFor(graph: Graph, least: number | null, most: number | null): [number, number] {
  const { scale, limits } = graph;
  if (scale.states) {
    const top = Math.max(1, ...statesIn(graph));
    return [Math.min(0, least ?? 0) - top / 8, top + top / 8];
  }
  if (least === null || most === null) return [0, 1];
  const span = Math.max(most - least, scale.leastSpan ?? (Math.abs(most) / 100 || 1));
  const middle = (least + most) / 2;
  const near = limits.map(({ value }) => scale.scaled(value)).filter((value) => Math.abs(value - middle) < 1.5 * span);
  return [Math.min(middle - span / 2, ...near) - span / 8, Math.max(middle + span / 2, ...near) + span / 8];
}
