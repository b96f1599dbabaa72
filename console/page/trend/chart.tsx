import { useEffect, useRef, useState } from 'preact/hooks';
import uPlot from 'uplot';
import { useLive, useWords } from '../context.ts';
import type { Scale } from '../scales.ts';
import type { Words } from '../words/words.ts';
import { type Line, pointAt } from './graphs.ts';
import { type Drawn, dataOf, optionsFor } from './plot.ts';

/** The places that the arrow keys move the cursor through. */
const STOPS = 100;
const KEYS: Record<string, number> = {
  ArrowLeft: -1,
  ArrowRight: 1,
  PageDown: -10,
  PageUp: 10,
  Home: -STOPS,
  End: STOPS,
};

type ChartProps = Omit<Drawn, 'point'> & { step: number; height: number };

/** The lines of one quantity over time. The legend tells their values at the cursor, which the keyboard moves too. */
export function Chart(props: ChartProps) {
  const words = useWords();
  const { format, site } = useLive();
  const { graph, period, marks, height } = props;
  const { scale, lines } = graph;
  const [cursor, point] = useState<number>();
  const holder = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot>(undefined);
  const latest = useRef({ ...props, point });
  latest.current = { ...props, point };

  useEffect(() => {
    const element = holder.current;
    if (!element) return undefined;
    const options = optionsFor(() => latest.current, { words, format, timezone: site.timezone });
    const made = new uPlot({ ...options, width: element.clientWidth, height }, dataOf(latest.current.graph), element);
    const observer = new ResizeObserver(() => made.setSize({ width: element.clientWidth, height }));
    observer.observe(element);
    plot.current = made;
    return () => {
      observer.disconnect();
      made.destroy();
    };
  }, [lines.map(({ number }) => number).join(), format, words, height, site.timezone]);

  // Joining many long series takes a while, and the clock moves the period every second.
  useEffect(() => plot.current?.setData(dataOf(graph)), [graph]);
  useEffect(() => plot.current?.setScale('x', { min: period[0], max: period[1] }), [period[0], period[1]]);
  useEffect(() => plot.current?.redraw(false), [marks.length]);

  const stop = cursor === undefined ? STOPS : Math.round((STOPS * (cursor - period[0])) / (period[1] - period[0]));
  function moveCursor(event: KeyboardEvent) {
    const [chart, by] = [plot.current, KEYS[event.key]];
    if (!chart || !by) return;
    event.preventDefault();
    chart.setCursor({ left: (chart.over.clientWidth * Math.min(STOPS, Math.max(0, stop + by))) / STOPS, top: 1 });
  }
  const title = [scale.name, scale.unit].filter(Boolean).join(', ');
  const told = (line: Line) =>
    cursor === undefined ? rangeOf(line, scale, words) : valueAt(line, cursor, props, words);
  const moment = cursor === undefined ? '' : format.dateTime(cursor);
  return (
    <figure class="chart">
      <figcaption>
        <b>{title}</b> <span class="quiet">{moment}</span>
      </figcaption>
      <div
        ref={holder}
        style={{ height: `${height}px` }}
        role="slider"
        tabIndex={0}
        aria-label={title}
        aria-valuenow={stop}
        aria-valuetext={[moment, ...lines.map((line) => `${line.name}: ${told(line)}`)].filter(Boolean).join('; ')}
        onKeyDown={moveCursor}
        onBlur={() => plot.current?.setCursor({ left: -10, top: -10 })}
      />
      <ul class="legend">
        {lines.map((line) => (
          <li key={line.owner}>
            <svg viewBox="0 0 36 8" aria-hidden="true">
              <path d="M0 4h36" stroke={line.colour} stroke-dasharray={line.dash.join(' ')} />
            </svg>
            <span>
              {line.number && <b>{line.number}. </b>}
              {line.name}: <span class="told">{told(line)}</span>
            </span>
          </li>
        ))}
      </ul>
    </figure>
  );
}

function between(least: number, most: number, { written }: Scale, words: Words): string {
  return written(least) === written(most) ? written(most) : words.trend.between(written(least), written(most));
}

function rangeOf({ series: { min, max, uncertain } }: Line, scale: Scale, words: Words): string {
  const valid = (values: (number | null)[]) => values.filter((value) => value !== null);
  const [leasts, mosts] = [valid(min), valid(max)];
  if (leasts.length === 0) return words.trend.noData;
  const [least, most] = [Math.min(...leasts), Math.max(...mosts)];
  const range = scale.states ? statesBetween(least, most, scale) : between(least, most, scale, words);
  return uncertain.includes(true) ? `${range}; ${words.trend.someUncertain}` : range;
}

const statesBetween = (least: number, most: number, { written }: Scale) =>
  [...new Set([least, most])].map(written).join(' … ');

function valueAt({ series }: Line, time: number, { graph: { scale }, step }: ChartProps, words: Words): string {
  const index = pointAt(series, time, step);
  if (index === undefined) return words.trend.noData;
  const [least = 0, mean = 0, most = 0] = [series.min, series.mean, series.max].map((column) => column[index] ?? 0);
  const value = scale.states ? statesBetween(least, most, scale) : scale.written(mean);
  return series.uncertain[index] ? `? ${value}` : value;
}
