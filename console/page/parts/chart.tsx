import { useEffect, useRef } from 'preact/hooks';
import uPlot from 'uplot';
import type { TankInfo, TrendView } from '../../api/views.ts';
import { useLive, useWords } from '../context.ts';
import { type Format, wordFor } from '../format.ts';

const INK = { line: '#2f4a63', band: '#7f93a555', grid: '#d5d9dd', text: '#4d565f', doubt: '#8a4fa3' };
const DAY = 86_400_000;
/** Without a least span, a tank at rest would show its gauge's noise as mountains. */
const LEAST_SPANS: Record<string, number> = { level: 100, water_level: 20, temperature: 2, flow: 2 };

interface ChartProps {
  series: TrendView['series'][number];
  limits: TankInfo['limits'];
  period: [from: number, to: number];
  height: number;
  zoom(from: number, to: number): void;
}

/** One quantity over time: its mean, the band from its least to its most, its limits, and a ring where it is uncertain. */
export function Chart(props: ChartProps) {
  const words = useWords();
  const { format, site } = useLive();
  const { series, period, height } = props;
  const { quantity } = series;
  const holder = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot>(undefined);
  const latest = useRef(props);
  latest.current = props;

  useEffect(() => {
    const element = holder.current;
    if (!element) return undefined;
    const label = `${wordFor(words.figures, quantity)}, ${format.unit(quantity)}`;
    const options = optionsFor(() => latest.current, { format, label, timezone: site.timezone, timeLabel: words.time });
    const made = new uPlot({ ...options, width: element.clientWidth, height }, dataOf(latest.current, format), element);
    const observer = new ResizeObserver(() => made.setSize({ width: element.clientWidth, height }));
    observer.observe(element);
    plot.current = made;
    return () => {
      observer.disconnect();
      made.destroy();
    };
  }, [quantity, format, words, height, site.timezone]);

  useEffect(() => plot.current?.setData(dataOf(latest.current, format)), [series, period[0], period[1], format]);
  return <div class="chart" ref={holder} />;
}

function dataOf(
  { series: { quantity, time, min, mean, max, uncertain } }: ChartProps,
  format: Format,
): uPlot.AlignedData {
  const scaled = (values: (number | null)[]) => values.map((value) => value && format.scaled(quantity, value));
  return [
    time,
    scaled(mean),
    scaled(max),
    scaled(min),
    scaled(mean.map((value, index) => (uncertain[index] ? value : null))),
  ];
}

function optionsFor(
  props: () => ChartProps,
  { format, label, timezone, timeLabel }: { format: Format; label: string; timezone: string; timeLabel: string },
): Omit<uPlot.Options, 'width' | 'height'> {
  const axis = { stroke: INK.text, grid: { stroke: INK.grid, width: 1 }, ticks: { show: false } };
  const tick = (step: number) => (step >= DAY ? format.day : step >= 60_000 ? format.minute : format.time);
  const unlisted = { class: 'unlisted', width: 0, points: { show: false } };
  return {
    ms: 1,
    tzDate: (time) => uPlot.tzDate(new Date(time), timezone),
    cursor: { drag: { setScale: false }, y: false },
    scales: {
      x: { range: () => props().period },
      y: { range: (_, least, most) => rangeFor(props(), format, least, most) },
    },
    axes: [
      { ...axis, space: 80, size: 30, values: (_, times, __, ___, step) => times.map(tick(step)) },
      {
        ...axis,
        size: 62,
        values: (_, values, __, ___, step) => values.map((value) => format.number(value, decimalsOf(step))),
      },
    ],
    series: [
      { label: timeLabel, value: (_, time) => (time ? format.dateTime(time) : '–') },
      { label, stroke: INK.line, width: 1.5, value: (_, value) => (value === null ? '–' : format.number(value, 1)) },
      unlisted,
      unlisted,
      { ...unlisted, stroke: INK.doubt, paths: () => null, points: { show: true, size: 6, stroke: INK.doubt } },
    ],
    bands: [{ series: [2, 3], fill: INK.band }],
    hooks: {
      draw: [(chart) => drawLimits(chart, props(), format)],
      setSelect: [
        (chart) => {
          const { left, width } = chart.select;
          if (width > 5) props().zoom(chart.posToVal(left, 'x'), chart.posToVal(left + width, 'x'));
          chart.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
        },
      ],
    },
  };
}

const decimalsOf = (step: number) => Math.min(3, String(step).split('.')[1]?.length ?? 0);

/** A limit that is near is brought into view. */
function rangeFor(
  { series, limits }: ChartProps,
  format: Format,
  least: number | null,
  most: number | null,
): [number, number] {
  if (least === null || most === null) return [0, 1];
  const span = Math.max(most - least, LEAST_SPANS[series.quantity] ?? (Math.abs(most) / 100 || 1));
  const middle = (least + most) / 2;
  const near = limits
    .map(({ value }) => format.scaled(series.quantity, value))
    .filter((value) => Math.abs(value - middle) < 1.5 * span);
  return [Math.min(middle - span / 2, ...near) - span / 8, Math.max(middle + span / 2, ...near) + span / 8];
}

function drawLimits(chart: uPlot, { series, limits }: ChartProps, format: Format): void {
  const { ctx: pen, bbox } = chart;
  const pixel = devicePixelRatio;
  pen.save();
  Object.assign(pen, {
    strokeStyle: INK.text,
    fillStyle: INK.text,
    lineWidth: pixel,
    textAlign: 'left',
    textBaseline: 'bottom',
  });
  pen.font = `${11 * pixel}px system-ui, sans-serif`;
  pen.setLineDash([6 * pixel, 4 * pixel]);
  for (const { name, value } of limits) {
    const y = Math.round(chart.valToPos(format.scaled(series.quantity, value), 'y', true));
    if (y < bbox.top || y > bbox.top + bbox.height) continue;
    pen.beginPath();
    pen.moveTo(bbox.left, y);
    pen.lineTo(bbox.left + bbox.width, y);
    pen.stroke();
    pen.fillText(`${name} ${format.figure(series.quantity, value)}`, bbox.left + 4 * pixel, y - 2 * pixel);
  }
  pen.restore();
}
