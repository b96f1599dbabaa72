import { useLayoutEffect, useState } from 'preact/hooks';
import { useLive, useWords } from '../context.ts';
import { DateField } from '../parts/date-field.tsx';
import { endOfPeriod } from '../typed-period.ts';
import { type Dates, type Period, SPANS, spanOf } from './choice.ts';

interface ControlProps {
  dates: Dates;
  /** Unknown while the dates have not been read, or cannot be. */
  period?: Period;
  show(dates: Dates): void;
}

export function PeriodButtons({ dates, period, show, zoom }: ControlProps & { zoom(period: Period): void }) {
  const words = useWords();
  const [from, to] = period ?? [0, 0];
  const moves = [
    ['◀', words.earlier, -1 / 2, -1 / 2],
    ['−', words.zoomOut, -1 / 2, 1 / 2],
    ['+', words.zoomIn, 1 / 4, -1 / 4],
    ['▶', words.later, 1 / 2, 1 / 2],
  ] as const;
  return (
    <>
      <div class="buttons">
        {(Object.keys(SPANS) as (keyof typeof SPANS)[]).map((span) => (
          <button
            key={span}
            type="button"
            aria-pressed={!dates.to && span === dates.from}
            onClick={() => show({ from: span })}
          >
            {words.spans[span]}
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
            onClick={() => period && zoom([from + start * (to - from), to + end * (to - from)])}
          >
            {sign}
          </button>
        ))}
      </div>
    </>
  );
}

/** The fields show the period as it was understood. Only one that has been edited is sent as it reads. */
export function DateFields({ dates, period, show }: ControlProps) {
  const words = useWords();
  const { format, state } = useLive();
  const [edited, setEdited] = useState<Partial<Dates>>({});
  // A reply or the clock must not rewrite a field under the caret.
  const [held, setHeld] = useState<Partial<Dates>>({});
  useLayoutEffect(() => {
    setEdited({});
    setHeld({});
  }, [dates.from, dates.to]);
  const shown = {
    from: period ? format.typed(period[0]) : dates.from,
    to: period && dates.to ? format.typed(period[1]) : (dates.to ?? ''),
  };

  function submit(event: Event) {
    event.preventDefault();
    const [from, to = dates.to] = [edited.from?.trim(), edited.to?.trim()];
    // "The last day" is no start for a period that has been given an end.
    const start = from || (period && to && spanOf(dates) ? new Date(period[0]).toISOString() : dates.from);
    show({ from: start, to: endOfPeriod(to) });
  }

  return (
    <form class="bar" onSubmit={submit}>
      {(['from', 'to'] as const).map((end) => (
        <DateField
          key={end}
          label={words[end]}
          value={edited[end] ?? held[end] ?? shown[end]}
          placeholder={end === 'to' ? words.trend.now : undefined}
          change={(text) => setEdited({ ...edited, [end]: text })}
          focus={(isIn) => setHeld(isIn ? { [end]: shown[end] } : {})}
        />
      ))}
      <button type="submit">{words.trend.show}</button>
      <small class="downloads">{words.trend.zone(format.offset(period?.[0] ?? state.time))}</small>
    </form>
  );
}
