import { useMemo, useRef, useState } from 'preact/hooks';
import type { TankInfo, TankView, TrendView } from '../../api/views.ts';
import { addressOf, useFetched } from '../api.ts';
import { useLive, useWords } from '../context.ts';
import { FIGURES, wordFor } from '../format.ts';
import { Chart } from './chart.tsx';
import { Downloads } from './downloads.tsx';
import { Loaded } from './loaded.tsx';

const MINUTE = 60_000;
const SPANS = { '15m': 15, '4h': 240, '24h': 1440, '7d': 10_080, '30d': 43_200, '365d': 525_600 };
const NARROWEST = 10_000;
const WIDEST = 3650 * 1440 * MINUTE;

type Span = keyof typeof SPANS;
type Period = [from: number, to: number];
type Series = TrendView['series'][number];

export function Trends({ info, view }: { info: TankInfo; view?: TankView }) {
  const words = useWords();
  const now = Date.parse(useLive().state.time);
  // A span ends now, and follows the clock. A period stands still.
  const [shown, show] = useState<Span | Period>('15m');
  const [second, setSecond] = useState('temperature');
  const period: Period = typeof shown === 'string' ? [now - SPANS[shown] * MINUTE, now] : shown;
  const [from, to] = typeof shown === 'string' ? [shown] : shown.map((time) => new Date(time).toISOString());
  const quantities = ['level', second];
  const trend = useFetched<TrendView>(addressOf('api/trend', { tank: info.id, quantity: quantities, from, to }), {
    every: to ? undefined : MINUTE,
  });
  const series = useSeries(quantities, trend.data, to ? undefined : view);

  function zoom(start: number, end: number) {
    const span = Math.min(WIDEST, Math.max(NARROWEST, end - start));
    const last = Math.round(Math.min(now, (start + end + span) / 2));
    show([Math.round(last - span), last]);
  }
  const span = period[1] - period[0];
  const moves = [
    ['◀', words.earlier, -span / 2, -span / 2],
    ['−', words.zoomOut, -span / 2, span / 2],
    ['+', words.zoomIn, span / 4, -span / 4],
    ['▶', words.later, span / 2, span / 2],
  ] as const;
  const step = trend.data?.step ? `${trend.data.step / MINUTE}m` : undefined;

  return (
    <section class="panel trends">
      <div class="bar">
        <h2>{words.trends}</h2>
        <div class="buttons">
          {(Object.keys(SPANS) as Span[]).map((one) => (
            <button key={one} type="button" aria-pressed={one === shown} onClick={() => show(one)}>
              {words.spans[one]}
            </button>
          ))}
        </div>
        <div class="buttons">
          {moves.map(([sign, label, start, end]) => (
            <button
              key={sign}
              type="button"
              aria-label={label}
              title={label}
              onClick={() => zoom(period[0] + start, period[1] + end)}
            >
              {sign}
            </button>
          ))}
        </div>
        <select
          aria-label={words.secondTrend}
          value={second}
          onChange={({ currentTarget }) => setSecond(currentTarget.value)}
        >
          {FIGURES.filter((quantity) => quantity !== 'level').map((quantity) => (
            <option key={quantity} value={quantity}>
              {wordFor(words.figures, quantity)}
            </option>
          ))}
        </select>
        <Downloads path="api/history" query={{ tank: info.id, from, to, step }} />
      </div>
      <Loaded from={trend}>
        {() =>
          series.map((one, index) => (
            <Chart
              key={one.quantity}
              series={one}
              limits={info.limits.filter(({ quantity }) => quantity === one.quantity)}
              period={period}
              height={index === 0 ? 300 : 170}
              zoom={zoom}
            />
          ))
        }
      </Loaded>
    </section>
  );
}

/** Raw trends are dear to read, so between two readings of one its end is drawn from the live figures. */
function useSeries(quantities: string[], trend?: TrendView, live?: TankView): Series[] {
  const heard = useRef<TankView[]>([]);
  const time = Date.parse(live?.time ?? '');
  if (live?.time && heard.current.at(-1)?.time !== live.time)
    heard.current = [...heard.current.filter((view) => time - Date.parse(view.time ?? '') < 2 * MINUTE), live];
  const tail = live && trend?.step === 0 ? heard.current : undefined;
  return useMemo(
    () =>
      quantities.map((quantity) => {
        const stored = trend?.series.find((one) => one.quantity === quantity);
        const series = structuredClone(stored) ?? { quantity, time: [], min: [], mean: [], max: [], uncertain: [] };
        for (const view of tail ?? []) extend(series, view, trend?.gap ?? 0);
        return series;
      }),
    [quantities.join(), trend, tail],
  );
}

function extend(series: Series, view: TankView, gap: number): void {
  const [time, previous = 0] = [Date.parse(view.time ?? ''), series.time.at(-1)];
  const { value = null, quality } = view.figures[series.quantity] ?? {};
  if (time <= previous) return;
  const points: [number, number | null][] =
    time - previous > gap
      ? [
          [time - 1, null],
          [time, value],
        ]
      : [[time, value]];
  for (const [at, figure] of points) {
    series.time.push(at);
    for (const column of [series.min, series.mean, series.max]) column.push(figure);
    series.uncertain.push(quality === 'uncertain');
  }
}
