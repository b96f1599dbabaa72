/** Works out, from what has been typed so far, which fields a form shows and what it sends. */
import { COMMON_FIELDS, type Field, FORMS } from '../../../collector/forms/fields.ts';
import type { FormKind } from '../../../collector/ledger/entries.ts';
import type { Live } from '../context.ts';
import type { Words } from '../words/words.ts';
import { CONTROLS, type Control, commentControl, type Scene, type Values } from './controls.ts';

export interface FormRequest {
  kind: FormKind;
  /** Sent as they are, and not asked for. */
  fixed?: Values;
  /** What the fields hold to begin with. */
  initial?: Values;
}

export interface ShownField {
  name: string;
  type: Control['type'];
  label: string;
  value: string;
  choices: [value: string, label: string][];
  instead?: [value: string, label: string];
  hint?: string;
  isNeeded: boolean;
  isRare: boolean;
}

export function fieldsFor({ kind, fixed = {} }: FormRequest, typed: Values, live: Live, words: Words): ShownField[] {
  const values = { ...typed, ...fixed };
  const isItsTank = ({ id }: { id: string }) => id === values.tank;
  const [info, view] = [live.site.tanks.find(isItsTank), live.state.tanks.find(isItsTank)];
  const scene: Scene = { ...live, words, values, info, view };
  const declared: Record<string, Field> = { ...FORMS[kind].fields, ...COMMON_FIELDS };
  const labels: Record<string, string> = { ...words.form.labels[kind], comment: words.comment };
  const controls = Object.entries<Control>({ ...CONTROLS[kind], comment: commentControl(kind) });
  return controls.flatMap(([name, { type, ...control }]) => {
    if (name in fixed || control.isShown?.(scene) === false) return [];
    const choices = control.choices?.(scene) ?? [];
    // The fields that follow may depend on a choice that has been left at its first.
    if (type === 'choice' && !choices.some(([value]) => value === values[name])) values[name] = choices[0]?.[0];
    return {
      ...{ name, type, choices, value: values[name] ?? '', label: control.label?.(scene) ?? labels[name] ?? name },
      ...{ instead: control.instead?.(scene), hint: control.hint?.(scene), isRare: control.isRare ?? false },
      isNeeded: Boolean(declared[name]?.isArgument || control.isNeeded?.(scene)),
    };
  });
}

export function bodyOf(fields: ShownField[], { language }: Words): object {
  const sent = ({ type, value }: ShownField) => {
    if (type === 'flag') return true;
    if (type === 'file') return { base64: value };
    if (type === 'minutes' && /^\s*\d+([.,]\d+)?\s*$/.test(value)) return `${value.trim().replace(',', '.')}m`;
    // The hub refuses 52,345 as it could mean either, but in Russian a comma never sets off thousands.
    return type === 'number' && language === 'ru' ? value.replace(/,(?=\d{3})/, '.') : value;
  };
  return Object.fromEntries(fields.filter(({ value }) => value.trim()).map((field) => [field.name, sent(field)]));
}
