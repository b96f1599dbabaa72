import { MEASURES } from '../../../collector/records/accounts.ts';
import { headingOf } from '../../../collector/words/headings.ts';
import { useSetting, useWords } from '../context.ts';
import { TypedTime } from '../parts/date-field.tsx';
import { type Choice, type Choices, kindIn, SPANS, spanIn, tanksIn } from './question.ts';

type Option = [value: string, text: string];

interface FiltersProps {
  choices: Choices;
  choose(changed: Choices): void;
  /** Those that only the past has, too. */
  products: string[];
}

export function Filters({ choices, choose, products }: FiltersProps) {
  const words = useWords();
  const { site, format } = useSetting();
  const [kind, span] = [kindIn(choices), spanIn(choices)];
  const time = (name: Choice, label: string, example: string) => (
    <TypedTime
      key={name}
      label={label}
      placeholder={example}
      value={choices[name]}
      take={(text) => choose({ [name]: text })}
    />
  );
  const list = (name: Choice, label: string, options: Option[], none = words.all) => {
    const chosen = choices[name] ?? '';
    // What a link has chosen must show, even if the site no longer has it.
    const own = name === 'tank' ? tanksIn(choices).map(format.tank).join(', ') : chosen;
    const all: Option[] = [['', none], ...options];
    if (!all.some(([value]) => value === chosen)) all.push([chosen, own]);
    return <List key={name} label={label} options={all} value={chosen} take={(value) => choose({ [name]: value })} />;
  };
  const named = (items: { id: string; name?: string }[]) => items.map(({ id, name = id }): Option => [id, name]);
  const held = new Set([...site.tanks.flatMap(({ product }) => product ?? []), ...products]);
  const isTicket = kind === 'ticket';
  return (
    <div class="bar report-filters screen-only">
      {span && !isTicket && (
        <List
          label={words.period}
          options={SPANS.map((one) => [one, words.periods[one]])}
          value={span}
          take={(next) => choose({ span: next, from: '', to: '', ...(span === 'month' && { at: '' }) })}
        />
      )}
      {span === 'dates'
        ? [time('from', words.from, words.report.today), time('to', words.to, words.report.now)]
        : time(
            'at',
            words.report.when[isTicket ? 'ticket' : (span ?? 'stock')],
            words.report.examples[span ?? 'shift'],
          )}
      {list('tank', words.tank, named(site.tanks), isTicket ? '–' : words.all)}
      {!isTicket && site.groups.length > 0 && list('group', words.report.group, named(site.groups))}
      {!isTicket &&
        kind !== 'alarms' &&
        list(
          'product',
          headingOf('product', words.language),
          [...held].map((name) => [name, name]),
        )}
      {kind === 'balance' &&
        list(
          'measure',
          headingOf('measure', words.language),
          MEASURES.map((one) => [one, headingOf(one, words.language)]),
        )}
      {kind === 'leaks' && list('results', words.report.results, [['all', words.all]], words.report.findings)}
    </div>
  );
}

function List({
  label,
  options,
  value,
  take,
}: {
  label: string;
  options: Option[];
  value: string;
  take(value: string): void;
}) {
  return (
    <label>
      {label}
      <select value={value} onChange={({ currentTarget }) => take(currentTarget.value)}>
        {options.map(([one, text]) => (
          <option key={one} value={one}>
            {text}
          </option>
        ))}
      </select>
    </label>
  );
}
