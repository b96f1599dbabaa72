/** What a setting's own range cannot say: how a new value bears on the other settings, and on the readings. */
import type { Setting, Value } from './capabilities.ts';
import { amended } from './settings.ts';

/** Returns the consequences of a new value, or throws a `UsageError` to refuse it. */
export type Rule = (value: Value, before: Value) => string[];

/** The value that a setting holds already is never refused. */
export function withRules(settings: Setting[], rules: Record<string, Rule>): Setting[] {
  return settings.map((setting) =>
    amended(setting, ({ value, consequences = [] }) => {
      const rule = value === setting.value ? undefined : rules[setting.name];
      return rule ? { consequences: [...consequences, ...rule(value, setting.value)] } : {};
    }),
  );
}
