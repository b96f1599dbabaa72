import { useEffect, useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { useSetting, useWords } from '../context.ts';

const DAY = 86_400_000;
const DAYS_BY_KEY: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -7, ArrowDown: 7 };
/** Any Monday. */
const MONDAY = Date.UTC(2024, 0, 1);

interface DateFieldProps {
  label: string;
  value: string;
  placeholder?: string;
  change(text: string): void;
  /** At Enter, on leaving the field, and when a day is picked. */
  take?(text: string): void;
  focus?(isIn: boolean): void;
}

/** A date that is typed or picked. A browser's own field would speak the browser's language, and know only its today. */
export function DateField({ label, value, placeholder, change, take, focus }: DateFieldProps) {
  const words = useWords();
  const { site } = useSetting();
  const id = useId();
  const [isOpen, setOpen] = useState(false);
  const today = () => dayIn(new Date().toLocaleDateString('ru-RU', { timeZone: site.timezone }));
  function pick(day: number) {
    const text = new Date(day).toISOString().slice(0, 10).split('-').reverse().join('.');
    change(text);
    take?.(text);
  }
  return (
    <div class="date-field">
      <label for={id}>{label}</label>
      <input
        id={id}
        value={value}
        placeholder={placeholder}
        autocomplete="off"
        onFocus={() => focus?.(true)}
        onBlur={() => focus?.(false)}
        onInput={({ currentTarget }) => change(currentTarget.value)}
        onChange={({ currentTarget }) => take?.(currentTarget.value.trim())}
      />
      <button
        type="button"
        aria-label={words.calendar.open(label)}
        aria-haspopup="dialog"
        onClick={() => setOpen(true)}
      >
        <svg viewBox="0 0 16 16" aria-hidden="true">
          <path d="M2 3.5h12V14H2zM2 7h12M5 1.5v3M11 1.5v3" />
        </svg>
      </button>
      {isOpen && (
        <Calendar
          label={words.calendar.open(label)}
          start={dayIn(value) ?? today() ?? 0}
          today={today()}
          pick={pick}
          closed={() => setOpen(false)}
        />
      )}
    </div>
  );
}

/** A date field that keeps what is being typed through the live updates, and hands on only the finished text. */
export function TypedTime({ value = '', ...field }: Omit<DateFieldProps, 'value' | 'change'> & { value?: string }) {
  const { format } = useSetting();
  // A link has its times in ISO 8601.
  const shown = /^\d{4}-.+T.+Z$/.test(value) && Date.parse(value) ? format.dateTime(value).replaceAll('/', '.') : value;
  const [text, setText] = useState(shown);
  useEffect(() => setText(shown), [shown]);
  return <DateField {...field} value={text} change={setText} />;
}

/** A day of the calendar is kept as its midnight in UTC, so that no zone can shift it. */
function dayIn(text: string): number | undefined {
  const [, day, month, year] = /^\s*(\d\d?)\.(\d\d?)\.(\d{4})/.exec(text) ?? [];
  return year ? Date.UTC(Number(year), Number(month) - 1, Number(day)) : undefined;
}

function monthFrom(day: number, months: number): number {
  const date = new Date(day);
  return Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + months);
}

interface CalendarProps {
  label: string;
  start: number;
  today?: number;
  pick(day: number): void;
  closed(): void;
}

function Calendar({ label, start, today, pick, closed }: CalendarProps) {
  const words = useWords();
  const dialog = useRef<HTMLDialogElement>(null);
  const [{ day: current, takesFocus }, move] = useState({ day: start, takesFocus: true });
  useLayoutEffect(() => dialog.current?.showModal(), []);
  useLayoutEffect(() => {
    if (takesFocus) dialog.current?.querySelector<HTMLElement>('.days [tabindex="0"]')?.focus();
  }, [current, takesFocus]);

  const named = (day: number, options: Intl.DateTimeFormatOptions) =>
    new Date(day).toLocaleDateString(words.locale, { ...options, timeZone: 'UTC' });
  const first = monthFrom(current, 0);
  const days = Array.from({ length: (monthFrom(current, 1) - first) / DAY }, (_, index) => first + index * DAY);
  const turn = (sign: string, name: string, months: number) => (
    <button
      type="button"
      aria-label={name}
      onClick={() => move({ day: monthFrom(current, months), takesFocus: false })}
    >
      {sign}
    </button>
  );
  function step(event: KeyboardEvent) {
    const by = DAYS_BY_KEY[event.key];
    if (!by) return;
    event.preventDefault();
    move({ day: current + by * DAY, takesFocus: true });
  }

  return (
    <dialog class="calendar" ref={dialog} aria-label={label} onClose={closed}>
      <div class="buttons">
        {turn('«', words.calendar.earlierYear, -12)}
        {turn('‹', words.calendar.earlierMonth, -1)}
        <b aria-live="polite">{named(current, { month: 'long', year: 'numeric' })}</b>
        {turn('›', words.calendar.laterMonth, 1)}
        {turn('»', words.calendar.laterYear, 12)}
      </div>
      <div class="days">
        {Array.from({ length: 7 }, (_, index) => (
          <small key={index}>{named(MONDAY + index * DAY, { weekday: 'short' })}</small>
        ))}
        {days.map((day) => (
          <button
            key={day}
            type="button"
            style={{ gridColumn: new Date(day).getUTCDay() || 7 }}
            tabIndex={day === current ? 0 : -1}
            aria-label={named(day, { dateStyle: 'long' })}
            aria-current={day === today ? 'date' : undefined}
            onKeyDown={step}
            onClick={() => {
              pick(day);
              dialog.current?.close();
            }}
          >
            {new Date(day).getUTCDate()}
          </button>
        ))}
      </div>
      <button type="button" onClick={() => dialog.current?.close()}>
        {words.cancel}
      </button>
    </dialog>
  );
}
