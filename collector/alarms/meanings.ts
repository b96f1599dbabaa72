/** What each alarm means. The page runs this too, so a built-in alarm's meaning is read from its id alone. */

import { FIGURE_UNITS, type FigureName } from '../records/figures.ts';
import { type Quantity, unitOf } from '../records/readings.ts';
import { formatDuration } from '../time/duration.ts';
import { type Comparison, isLimitMeaning, OF_HUB, OF_PARTS, OF_TANKS } from '../words/catalogue/alarm-meanings.ts';
import { type Phrase, phrase } from '../words/phrase.ts';
import { withUnit } from './rules.ts';
import type { AlarmConfig } from './settings.ts';

export interface Meaning {
  tank?: string;
  /** It does not name the tank. */
  meaning: Phrase;
}

export type ConfiguredMeaning = Meaning & { id: string };

type Condition = Pick<AlarmConfig, 'tank' | 'device' | 'channel' | 'quantity' | 'uncertain' | Comparison>;

const isIn = <Table extends object>(table: Table, key: string): key is keyof Table & string =>
  Object.hasOwn(table, key);

const named = (quantity: string) => phrase('quantity', quantity as Quantity);

/** Of the alarms that the site file writes out. */
export function configuredMeanings(alarms: AlarmConfig[]): ConfiguredMeaning[] {
  return alarms
    .filter(({ limit }) => !limit)
    .map((alarm) => {
      const { id, tank, unusable, while: gate } = alarm;
      if (unusable) return { id, tank, meaning: named(alarm.quantity) };
      const condition = conditionOf(alarm);
      return { id, tank, meaning: gate ? phrase('means_gated', condition, conditionOf(gate)) : condition };
    });
}

/** Gives the meaning of any alarm, by its id. */
export function meaningsWith(configured: ConfiguredMeaning[]): (alarm: string) => Meaning {
  const byId = new Map(configured.map((one) => [one.id, one]));
  return (alarm) => byId.get(alarm) ?? builtInMeaning(alarm) ?? { meaning: phrase('means_removed') };
}

function conditionOf(condition: Condition): Phrase {
  const { tank, device = '', channel = 1, quantity, uncertain, stuckFor } = condition;
  const unit = (tank && FIGURE_UNITS[quantity as FigureName]) || (unitOf(quantity as Quantity) ?? '');
  const compared = (keys: Comparison[], limitOf: (value: number) => Phrase) =>
    keys.flatMap((key) =>
      condition[key] === undefined ? [] : phrase('means_comparison', key, limitOf(condition[key])),
    );
  const comparisons = [
    ...compared(['above', 'below', 'is', 'isNot'], (value) => withUnit(value, unit)),
    ...compared(['risesFaster', 'fallsFaster'], (rate) => phrase('per_minute', withUnit(rate, unit))),
    ...(stuckFor ? compared(['stuckFor'], (time) => phrase('duration', formatDuration(time))) : []),
  ];
  const what = uncertain
    ? phrase('means_uncertain', named(quantity))
    : phrase('joined', ' ', [named(quantity), phrase('means_either', comparisons)]);
  return tank ? what : phrase('means_on_device', device, channel, what);
}

function builtInMeaning(alarm: string): Meaning | undefined {
  if (isIn(OF_HUB, alarm)) return { meaning: phrase('means_on_hub', alarm) };
  const [, kind = '', rest = ''] = /^((?:unwatched\/)?[^/]+)\/(.+)$/.exec(alarm) ?? [];
  const [owner = '', detail = '', quantity = ''] = rest.split('/');
  const onInput = (code: 'means_unread' | 'means_stale') => ({
    meaning: phrase('means_on_device', owner, Number(detail), phrase(code, named(quantity))),
  });
  if (isIn(OF_TANKS, kind)) return { tank: owner, meaning: phrase('means_on_tank', kind) };
  if (isIn(OF_PARTS, kind)) return { meaning: phrase('means_on_part', kind, owner) };
  if (kind === 'limit' && isLimitMeaning(detail)) return { tank: owner, meaning: phrase('means_limit', detail) };
  if (kind === 'figure') return { tank: owner, meaning: phrase('means_no_figure', named(detail)) };
  if (kind === 'input') return onInput('means_unread');
  if (kind === 'unwatched/input') return onInput('means_stale');
  return kind === 'unwatched/setting' ? { meaning: phrase('means_setting') } : undefined;
}
