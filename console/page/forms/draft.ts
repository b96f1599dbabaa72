/** What has been typed into a form outlives the form, a lost login and a reload of the page, until it is entered or discarded. */
import { useState } from 'preact/hooks';
import { orNothing } from '../../../collector/platform/or-nothing.ts';
import type { Values } from './controls.ts';
import type { FormRequest } from './fields.ts';

interface Draft {
  /** By this the hub knows a request that is sent again. */
  key: string;
  values: Values;
}

export const draftName = ({ kind, fixed }: FormRequest) => `tankwatch.draft.${kind}.${JSON.stringify(fixed ?? {})}`;

/** `randomUUID` is withheld from a page that is served over plain HTTP. */
const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join('-');

export function useDraft(request: FormRequest) {
  const name = draftName(request);
  const blank = (): Draft => ({ key: newKey(), values: request.initial ?? {} });
  // A browser may refuse to store anything, and the form must work all the same.
  const [draft, setDraft] = useState<Draft>(
    () => orNothing(() => JSON.parse(sessionStorage.getItem(name) ?? '')) ?? blank(),
  );
  return {
    ...draft,
    change: (values: Values) =>
      setDraft((latest) => {
        const next = { ...latest, values: { ...latest.values, ...values } };
        orNothing(() => sessionStorage.setItem(name, JSON.stringify(next)));
        return next;
      }),
    discard() {
      orNothing(() => sessionStorage.removeItem(name));
      setDraft(blank());
    },
  };
}
