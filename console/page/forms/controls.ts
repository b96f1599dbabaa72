/** How each field of each form is asked for. A field that is declared in `fields.ts` and missing here is a type error. */
import type { FieldOf } from '../../../collector/forms/fields.ts';
import { type FormKind, MOVABLE_LIMITS } from '../../../collector/ledger/entries.ts';
import type { TankInfo, TankView } from '../../api/views.ts';
import type { Live } from '../context.ts';
import type { Words } from '../words/words.ts';

/** By field, as typed. A flag that is set is `true`, and a file is its bytes in base64. */
export type Values = Record<string, string | undefined>;

/** What a form knows while it is being filled in. */
export interface Scene extends Live {
  words: Words;
  values: Values;
  info?: TankInfo;
  view?: TankView;
}

type Choice = [value: string, label: string];

export interface Control {
  type: 'number' | 'minutes' | 'text' | 'paragraph' | 'time' | 'flag' | 'file' | 'choice';
  /** What a choice may be, the first by default. For a text, they are suggestions. */
  choices?(scene: Scene): Choice[];
  /** A word that may stand for the number, offered as a tick. */
  instead?(scene: Scene): Choice;
  /** A field that is not shown is not sent. */
  isShown?(scene: Scene): boolean;
  /** Beside those that the declaration makes arguments. */
  isNeeded?(scene: Scene): boolean;
  /** It is folded away until it is wanted. */
  isRare?: boolean;
  /** In place of its label in the words. */
  label?(scene: Scene): string | undefined;
  hint?(scene: Scene): string | undefined;
}

const number: Control = { type: 'number' };
const text: Control = { type: 'text' };
const when: Control = { type: 'time', hint: ({ words, values }) => words.form.when[values.replaces ? 'kept' : 'now'] };
const rare = (control: Control): Control => ({ ...control, isRare: true });

const choice = (labels: (words: Words) => Record<string, string>): Control => ({
  type: 'choice',
  choices: ({ words }) => Object.entries(labels(words)),
});

const tankOr = (none: (words: Words) => string, but?: 'tank'): Control => ({
  type: 'choice',
  choices: ({ words, site, format, values }) => [
    ['', none(words)],
    ...site.tanks.filter(({ id }) => !but || id !== values[but]).map(({ id }): Choice => [id, format.tank(id)]),
  ],
});
const tank = tankOr(({ form }) => form.choose);

export const movableLimits = (info?: TankInfo) =>
  MOVABLE_LIMITS.flatMap((name) => info?.limits.find(({ alarm }) => alarm === `limit/${info.id}/${name}`) ?? []);

/** A figure of the tank as it is now, if it can be relied on. */
function present({ view, isLost }: Scene, quantity: string): number | undefined {
  const { value, quality } = view?.figures[quantity] ?? {};
  return quality === 'good' && !view?.stale && !isLost ? (value ?? undefined) : undefined;
}

function presentHint(scene: Scene, quantity: string, say: (amount: string) => string): string | undefined {
  const value = present(scene, quantity);
  return value === undefined
    ? undefined
    : say(`${scene.format.figure(quantity, value)} ${scene.format.unit(quantity)}`);
}

/** A dip of an earlier time is compared by the hub, which has the level of that time. */
function againstGauge(scene: Scene): string | undefined {
  const { words, format, values } = scene;
  const gauge = present(scene, 'level');
  if (gauge === undefined || values.when || values.replaces) return undefined;
  const dipped = Number((values.level ?? '').replace(/\s/g, '').replace(',', '.') || Number.NaN);
  const difference = Number.isFinite(dipped) ? format.signed(gauge - dipped, 1) : undefined;
  return words.form.gaugeShows(format.number(gauge, 1), difference);
}

const isDensity = ({ values }: Scene) => values.input === 'density';
const isTransfer = ({ values }: Scene) => values.operation === 'transfer';

export const CONTROLS: { [Kind in FormKind]: Record<FieldOf<Kind>, Control> } = {
  value: {
    tank,
    input: {
      type: 'choice',
      // A laboratory's density may be entered for any tank.
      choices: ({ words, info }) =>
        Object.entries(words.form.inputs).filter(([input]) => input === 'density' || info?.entered.includes(input)),
    },
    value: { type: 'number', label: ({ words, values }) => words.inputs[values.input as keyof Words['inputs']] },
    at: { type: 'number', isShown: isDensity, isNeeded: isDensity },
  },
  dip: {
    tank,
    level: { type: 'number', hint: againstGauge },
    water: number,
    temperature: number,
    when,
    standIn: { type: 'flag' },
  },
  limit: {
    tank,
    limit: {
      type: 'choice',
      choices: ({ words, info, format }) =>
        movableLimits(info).map(({ name, value }) => [
          name,
          words.form.limitAt(format.limit(name), format.number(value)),
        ]),
    },
    value: {
      type: 'number',
      instead: ({ words }) => ['reset', words.form.resetLimit],
      hint: (scene) => presentHint(scene, 'level', scene.words.form.levelNow),
    },
  },
  product: {
    tank,
    product: {
      type: 'text',
      choices: ({ site }) => [...new Set(site.tanks.flatMap(({ product }) => product ?? []))].map((one) => [one, one]),
      hint: ({ words, info }) => info?.product && words.form.now(info.product),
    },
    group: choice(({ form }) => form.groups),
  },
  ticket: {
    tank,
    direction: choice(({ form }) => form.directions),
    number: text,
    volume: number,
    standardVolume: number,
    mass: number,
    when,
  },
  sales: {
    file: { type: 'file' },
    tank: tankOr(({ form }) => form.asInFile),
    unit: choice(({ form }) => ({ '': form.asInFile, ...form.salesUnits })),
  },
  state: {
    tank,
    state: {
      ...choice(({ form }) => form.states),
      hint: ({ words: { form }, view }) => view && form.now(form.states[view.duty?.state ?? 'open']),
    },
  },
  plan: {
    tank,
    operation: choice(({ form }) => form.operations),
    from: {
      ...tankOr(({ form }) => form.fromOutside, 'tank'),
      isShown: ({ values }) => values.operation === 'receipt',
    },
    to: { ...tankOr(({ form }) => form.choose, 'tank'), isShown: isTransfer, isNeeded: isTransfer },
    level: { type: 'number', hint: (scene) => presentHint(scene, 'level', scene.words.form.levelNow) },
    volume: {
      type: 'number',
      hint: (scene) =>
        scene.values.operation === 'receipt'
          ? presentHint(scene, 'room', scene.words.form.roomNow)
          : presentHint(scene, 'volume', scene.words.form.stockNow),
    },
    mass: number,
    lineFill: { ...rare(number), isShown: (scene) => isTransfer(scene) || hasSource(scene) },
    warnAhead: { type: 'minutes', isRare: true, hint: ({ words }) => words.form.byDefault(5) },
    startWithin: { type: 'minutes', isRare: true, hint: ({ words }) => words.form.byDefault(15) },
    override: rare(text),
    when: rare(when),
  },
  finish: { tank, when },
  note: { text: { type: 'paragraph' }, tank: tankOr(({ form }) => form.wholeSite), when: rare(when) },
  handover: { giver: { type: 'text', isNeeded: () => true }, taker: text },
  cancel: { entry: text },
};

const hasSource = ({ values }: Scene) => values.operation === 'receipt' && Boolean(values.from);

/** The comment is in view where it is the reason for the entry, or the heart of it. */
export const commentControl = (kind: FormKind): Control => ({
  type: kind === 'handover' ? 'paragraph' : 'text',
  isNeeded: ({ values }) => values.state === 'repair',
  isShown: ({ values }) => kind !== 'note' || values.comment !== undefined,
  isRare: ['value', 'plan', 'note'].includes(kind),
});
