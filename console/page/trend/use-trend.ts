import { useMemo, useRef } from 'preact/hooks';
import type { MarksView, TrendView } from '../../api/trend-views.ts';
import type { TankView } from '../../api/views.ts';
import { useFetched, useKept } from '../api.ts';
import { addressOf } from '../ask.ts';
import { useLive } from '../context.ts';
import { type Choice, type Dates, type Period, plainPeriodOf, SPANS, spanOf } from './choice.ts';

const EVERY = 60_000;
/** Readings are not in the live stream, so a short trend of them is asked for more often. */
const READINGS_EVERY = 5000;
/** An alarm is announced a moment before it is stored, and a movement is not announced at all. */
const MARKS_EVERY = 15_000;

export type Series = TrendView['series'][number];

/** A trend with its marks, kept up to date while it ends now. The period is unknown until the hub has read the dates. */
export function useTrend({ tank, quantity, reading }: Choice, dates: Dates) {
  const { state } = useLive();
  const [now, isLive] = [Date.parse(state.time), !dates.to];
  const asked = { tank, quantity: tank.length > 0 ? quantity : [], reading };
  const every = reading.length > 0 && spanOf(dates) === SPANS['15m'] ? READINGS_EVERY : EVERY;
  const fetched = useFetched<TrendView>(addressOf('api/trend', { ...asked, ...dates }), {
    every: isLive ? every : undefined,
  });
  const trend = useKept(fetched, addressOf('', asked));
  const cue = state.alarms.flatMap((one) => (tank.includes(one.tank ?? '') ? `${one.alarm} ${one.active}` : [])).join();
  const marks = useKept(
    useFetched<MarksView>(addressOf('api/trend/marks', { tank, reading, ...dates }), {
      every: isLive ? MARKS_EVERY : undefined,
      cue: isLive && cue,
    }),
    addressOf('', { tank, reading }),
  );
  const { data } = trend;
  const read: Period | undefined = data && [Date.parse(data.from), isLive ? now : Date.parse(data.to)];
  const [plain, isLoading] = [plainPeriodOf(dates, now), !fetched.data && !fetched.error];
  const views = isLive && fetched.data?.step === 0 ? state.tanks.filter(({ id }) => tank.includes(id)) : [];
  return {
    trend,
    series: useExtended(data, views, quantity),
    marks,
    period: plain ?? read,
    /** While other dates load, `period` is still that of the trend in sight. */
    periodAsked: plain ?? (isLoading ? undefined : read),
    isLoading,
  };
}

/** Raw trends are dear to read, so between two readings of one its end is drawn from the live figures. */
function useExtended(trend: TrendView | undefined, views: TankView[], quantities: string[]): Series[] {
  const heard = useRef<TankView[]>([]);
  const timeOf = (view: TankView) => Date.parse(view.time ?? '');
  for (const view of views) {
    if (!view.time || heard.current.some(({ id, time }) => id === view.id && time === view.time)) continue;
    const isKept = (other: TankView) => other.id !== view.id || timeOf(view) - timeOf(other) < 2 * EVERY;
    heard.current = [...heard.current.filter(isKept), view];
  }
  const tail = views.length > 0 ? heard.current : undefined;
  return useMemo(
    () =>
      (trend ? [...trend.series, ...unstored(trend, views, quantities)] : []).map((stored) => {
        const series = tail ? structuredClone(stored) : stored;
        for (const view of tail ?? []) if (view.id === series.tank) extend(series, timeOf(view), view);
        return series;
      }),
    [trend, tail],
  );
}

/** A tank that has only just been added has figures before the history has any. */
function unstored({ series, gap }: TrendView, views: TankView[], quantities: string[]): Series[] {
  return views.flatMap(({ id: tank, figures }) =>
    quantities
      .filter((quantity) => figures[quantity] && !series.some((one) => one.tank === tank && one.quantity === quantity))
      .map((quantity) => ({ tank, quantity, unit: '', gap, time: [], min: [], mean: [], max: [], uncertain: [] })),
  );
}

function extend(series: Series, time: number, view: TankView): void {
  const previous = series.time.at(-1) ?? 0;
  const { value = null, quality } = view.figures[series.quantity] ?? {};
  if (time <= previous) return;
  const append = (at: number, figure: number | null) => {
    series.time.push(at);
    for (const column of [series.min, series.mean, series.max]) column.push(figure);
    series.uncertain.push(figure !== null && quality === 'uncertain');
  };
  if (time - previous > series.gap) append(time - 1, null);
  append(time, value);
}
