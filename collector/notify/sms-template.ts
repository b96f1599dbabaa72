/** The call that a gateway wants, with `{to}`, `{text}` and `{id}` where those go. */
import { orNothing } from '../platform/or-nothing.ts';

export interface SmsTemplate {
  query?: Record<string, string>;
  form?: Record<string, string>;
  json?: string;
}

type Values = Record<'to' | 'text' | 'id', string>;

export const PLACEHOLDER = /\{(to|text|id)\}/g;

export const templatesIn = ({ query = {}, form = {}, json }: SmsTemplate) =>
  [...Object.values(query), ...Object.values(form), json ?? []].flat();

/** In one pass, so that a placeholder in somebody's comment stays text. */
const filled = (template: string, values: Values, escaped = (text: string) => text) =>
  template.replace(PLACEHOLDER, (_, name: keyof Values) => escaped(values[name]));

const asJson = (template: string, values: Values) =>
  filled(template, values, (text) => JSON.stringify(text).slice(1, -1));

/** A space is %20, which every server reads as one. */
const asFields = (fields: Record<string, string>, values: Values) =>
  Object.entries(fields)
    .map(([name, template]) => [name, filled(template, values)].map(encodeURIComponent).join('='))
    .join('&');

/** It is so only if `{text}` stands within quotes. */
export const makesJson = (template: string, to: string) =>
  orNothing(() => JSON.parse(asJson(template, { to, text: 'text', id: 'id' }))) !== undefined;

export function callFrom(url: string, { query, form, json }: SmsTemplate, values: Values) {
  const address = new URL(url);
  if (query) address.search = [address.search.slice(1), asFields(query, values)].filter(Boolean).join('&');
  const type = json ? 'application/json' : form && 'application/x-www-form-urlencoded; charset=utf-8';
  return { url: address.href, type, body: json ? asJson(json, values) : form && asFields(form, values) };
}
