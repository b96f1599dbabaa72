import { useWords } from '../context.ts';

/** A farm may have a thousand, and the search finds the rest. */
const MOST_OFFERED = 100;

interface PickerProps {
  legend: string;
  chosen: string[];
  /** Those that fit the search. */
  offered: string[];
  /** How many fit it, if not all of them are offered. */
  total?: number;
  nameOf(key: string): string;
  choose(keys: string[]): void;
  find?(typed: string): void;
}

/** A list to tick. What is chosen is always in it, so that it can be taken out again. */
export function Picker({ legend, chosen, offered, total = offered.length, nameOf, choose, find }: PickerProps) {
  const words = useWords();
  const shown = offered.slice(0, MOST_OFFERED);
  const keys = [...shown, ...chosen.filter((key) => !shown.includes(key))];
  const toggle = (key: string) => choose(chosen.includes(key) ? chosen.filter((one) => one !== key) : [...chosen, key]);
  return (
    <fieldset class="picker">
      <legend>{legend}</legend>
      {find && (
        <input
          type="search"
          maxLength={200}
          aria-label={`${words.trend.find}: ${legend}`}
          placeholder={words.trend.find}
          onInput={({ currentTarget }) => find(currentTarget.value)}
        />
      )}
      <div>
        {total === 0 && <small>{words.trend.nothingFound}</small>}
        {keys.map((key) => (
          <label key={key}>
            <input type="checkbox" checked={chosen.includes(key)} onChange={() => toggle(key)} />
            {nameOf(key)}
          </label>
        ))}
        {total > shown.length && <small>{words.trend.andMore(total - shown.length)}</small>}
      </div>
    </fieldset>
  );
}
