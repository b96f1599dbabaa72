/** From what is chosen on the page of reports to what the API is asked. */

export const KINDS = ['stock', 'balance', 'ticket', 'leaks', 'alarms'] as const;
export type Kind = (typeof KINDS)[number];

export const SPANS = ['shift', 'day', 'month', 'dates'] as const;

/** `tank` may hold several ids with slashes between, as no id has one. `measure` and `results` change only what is shown. */
export type Choice = 'kind' | 'span' | 'at' | 'from' | 'to' | 'tank' | 'group' | 'product' | 'measure' | 'results';
export type Choices = Partial<Record<Choice, string>>;

/** A ticket is of one movement unless it has dates, and the stock is always of an instant. */
export function spanIn(choices: Choices): (typeof SPANS)[number] | undefined {
  const kind = kindIn(choices);
  if (kind === 'stock' || (kind === 'ticket' && !choices.from)) return undefined;
  if (choices.from) return 'dates';
  return SPANS.find((span) => span === choices.span) ?? (kind === 'leaks' ? 'month' : 'day');
}

export const kindIn = ({ kind }: Choices): Kind => KINDS.find((one) => one === kind) ?? 'stock';

export const tanksIn = ({ tank }: Choices) => tank?.split('/') ?? [];

export function queryOf(choices: Choices) {
  const { at = 'now', from = 'today', to, group, product } = choices;
  const span = spanIn(choices);
  return { ...(span === 'dates' ? { from, to } : { [span ?? 'at']: at }), tank: tanksIn(choices), group, product };
}

/** Another report keeps the filters that it has too. */
export function onTurningTo(kind: Kind, choices: Choices): Choices {
  const hasOwnDates = kind === 'ticket' || kind === 'stock' || kindIn(choices) === 'ticket';
  return {
    kind,
    ...(hasOwnDates && kind !== kindIn(choices) && { from: '', to: '' }),
    // A month may have been typed in a form that is no instant.
    ...(hasOwnDates && spanIn(choices) === 'month' && { at: '' }),
    ...(kind === 'ticket' && { group: '' }),
    ...((kind === 'ticket' || kind === 'alarms') && { product: '' }),
  };
}
