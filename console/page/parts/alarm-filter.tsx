import { useEffect, useState } from 'preact/hooks';
import { useSetting, useWords } from '../context.ts';
import { DateField } from './date-field.tsx';

export type AlarmChoices = Partial<Record<'tank' | 'priority' | 'status' | 'change' | 'from' | 'to' | 'text', string>>;

interface FilterProps {
  choices: AlarmChoices;
  choose(changed: AlarmChoices): void;
  /** Whether alarms are told apart by where they stand, or by what happened to them. */
  by: 'status' | 'change';
}

const LONGEST_TEXT = 200;
const TYPING_PAUSE = 500;

/** The choices as they were when the typing last paused, as half a date is no date. */
export function useSettled(choices: AlarmChoices): AlarmChoices {
  const [settled, settle] = useState(choices);
  useEffect(() => {
    const timer = setTimeout(() => settle(choices), TYPING_PAUSE);
    return () => clearTimeout(timer);
  }, [choices]);
  return settled;
}

export function AlarmFilter({ choices, choose, by }: FilterProps) {
  const words = useWords();
  const { site } = useSetting();
  const { normal: _, ...statuses } = words.statuses;
  const bound = (name: keyof AlarmChoices) => ({
    value: choices[name] ?? '',
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) => choose({ [name]: currentTarget.value }),
  });

  function list(name: keyof AlarmChoices, label: string, options: string[][]) {
    const chosen = choices[name];
    // A link may name a tank that has since left the site file.
    const gone = chosen && !options.some(([value]) => value === chosen) ? [[chosen, chosen]] : [];
    return (
      <label>
        {label}
        <select {...bound(name)}>
          {[['', words.all], ...options, ...gone].map(([value, text]) => (
            <option key={value} value={value}>
              {text}
            </option>
          ))}
        </select>
      </label>
    );
  }

  return (
    <search class="bar filters">
      {list(
        'tank',
        words.tank,
        site.tanks.map(({ id, name = id }) => [id, name]),
      )}
      {list('priority', words.priority, Object.entries(words.priorities))}
      {by === 'status'
        ? list(by, words.state, Object.entries(statuses))
        : list(by, words.changeHeading, Object.entries(words.changes))}
      <label>
        {words.text}
        <input type="search" maxLength={LONGEST_TEXT} {...bound('text')} />
      </label>
      {(['from', 'to'] as const).map((end) => (
        <DateField key={end} label={words[end]} value={choices[end] ?? ''} change={(text) => choose({ [end]: text })} />
      ))}
      {Object.keys(choices).length > 0 && (
        <button
          type="button"
          onClick={() => choose(Object.fromEntries(Object.keys(choices).map((name) => [name, ''])))}
        >
          {words.clearFilters}
        </button>
      )}
    </search>
  );
}
