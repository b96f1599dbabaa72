/** What a setting's own range cannot say: how a new value bears on the other settings, and on the readings. */
import type { Setting, Value } from './capabilities.ts';

/** Returns the consequences of a new value, or throws a `UsageError` to refuse it. */
export type Rule = (value: Value, before: Value) => string[];

/** The value that a setting holds is never refused, as a write that failed must be able to put it back. */
export function withRules(settings: Setting[], rules: Record<string, Rule>): Setting[] {
  return settings.map((setting) => {
    const [rule, { change }] = [rules[setting.name], setting];
    if (!rule || !change) return setting;
    return {
      ...setting,
      change(text) {
        const planned = change(text);
        if (planned.value === setting.value) return planned;
        return { ...planned, consequences: [...(planned.consequences ?? []), ...rule(planned.value, setting.value)] };
      },
    };
  });
}
