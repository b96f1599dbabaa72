import type { ComponentChildren } from 'preact';
import { useMemo } from 'preact/hooks';
import { addressOf } from '../ask.ts';
import { useLive, useWords } from '../context.ts';
import { Downloads } from '../parts/downloads.tsx';
import { Loaded, Problem } from '../parts/loaded.tsx';
import { partsOf } from '../scales.ts';
import { Chart } from './chart.tsx';
import { type Choice, type Dates, datesOf, type Period } from './choice.ts';
import { graphsOf, namesOfMissing } from './graphs.ts';
import { MarkList, MarkStrip } from './mark-views.tsx';
import { marksIn } from './marks.ts';
import { DateFields, PeriodButtons } from './period-controls.tsx';
import { useTrend } from './use-trend.ts';

const [MINUTE, HOUR] = [60_000, 3_600_000];
const HEIGHTS = { first: 300, other: 190, states: 130 };

interface PanelProps {
  choice: Choice;
  dates: Dates;
  show(dates: Dates): void;
  heading: ComponentChildren;
  /** On a tank's own page, which has no fields for dates and exports all of the tank's figures. */
  isOfTank?: boolean;
  /** More controls. */
  children?: ComponentChildren;
}

/** The charts of a choice over one period, with what happened in it. */
export function TrendPanel({ choice, dates, show, heading, isOfTank, children }: PanelProps) {
  const words = useWords();
  const { site, state, format } = useLive();
  const now = Date.parse(state.time);
  const { trend, series, marks: marked, period, periodAsked, isLoading } = useTrend(choice, dates);
  const graphs = useMemo(
    () => graphsOf(series, { choice, site, words, format }),
    [series, addressOf('', choice), site, words, format],
  );
  const marks = marked.data && period ? marksIn(marked.data, period, { now, words, format }) : [];
  const zoom = (to: Period) => show(datesOf(to, now));
  const step = trend.data?.step ?? 0;
  const exported = { ...dates, step: step ? `${step / MINUTE}m` : undefined };
  const [ofTanks, ofReadings] = [series.filter(({ tank }) => tank), series.filter(({ reading }) => reading)];
  const missing = namesOfMissing(series, { choice, site, words, format });

  return (
    <section class="panel trends" aria-busy={isLoading}>
      <div class="bar">
        {heading}
        <PeriodButtons dates={dates} period={period} show={show} zoom={zoom} />
        {children}
        {ofTanks.length > 0 && (
          <Downloads
            path="api/history"
            query={{
              tank: distinct(ofTanks.map(({ tank = '' }) => tank)),
              quantity: isOfTank ? [] : distinct(ofTanks.map(({ quantity }) => quantity)),
              ...exported,
            }}
          />
        )}
        {ofReadings.length > 0 && (
          <span class="downloads">
            {ofTanks.length > 0 && `${words.trend.exportReadings}.`}
            <Downloads
              path="api/history"
              query={{
                device: distinct(ofReadings.map(({ reading = '' }) => partsOf(reading).device)),
                quantity: distinct(ofReadings.map(({ quantity }) => quantity)),
                ...exported,
              }}
            />
          </span>
        )}
      </div>
      {!isOfTank && <DateFields dates={dates} period={periodAsked} show={show} />}
      <Loaded from={trend}>
        {() =>
          period && (
            <>
              <MarkStrip marks={marks} period={period} choice={choice} />
              {graphs.map((graph, index) => (
                <Chart
                  key={graph.key}
                  graph={graph}
                  marks={marks.filter(({ owners }) => graph.lines.some(({ owner }) => owners.includes(owner)))}
                  period={period}
                  step={step}
                  height={graph.scale.states ? HEIGHTS.states : index === 0 ? HEIGHTS.first : HEIGHTS.other}
                  zoom={zoom}
                />
              ))}
              {missing.length > 0 && <p class="quiet">{words.trend.noDataFor(missing.join('; '))}</p>}
              <small>
                {step === 0
                  ? words.trend.raw
                  : words.trend.rolledUp(
                      step < HOUR ? `${step / MINUTE} ${words.trend.minutes}` : `${step / HOUR} ${words.trend.hours}`,
                    )}{' '}
                {words.trend.signs}
              </small>
              <Problem text={marked.error && words.trend.marksFailed(marked.error)} />
              {marked.data?.more && <p class="reason">{words.trend.marksLeftOut}</p>}
              {marked.data && <MarkList marks={marks} choice={choice} zoom={zoom} isOpen={!isOfTank} />}
            </>
          )
        }
      </Loaded>
    </section>
  );
}

const distinct = (names: string[]) => [...new Set(names)];
