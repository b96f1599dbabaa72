import { useEffect, useRef, useState } from 'preact/hooks';
import { type Phrase, phrase } from '../../../collector/words/phrase.ts';
import type { EntryView } from '../../api/ledger-views.ts';
import { ask, Refused } from '../ask.ts';
import { useLive, useWords } from '../context.ts';
import { Problem } from '../parts/loaded.tsx';
import type { Values } from './controls.ts';
import { useDraft } from './draft.ts';
import { Field } from './field.tsx';
import { bodyOf, type FormRequest, fieldsFor, type ShownField } from './fields.ts';
import { announce } from './requests.ts';

const TIMEOUT = 20_000;

/** Why the entry has not been made. With `isDoubt`, it will be once it is confirmed. */
type Setback = { cause: Phrase | string; field?: string; isDoubt?: boolean };

/** The second half of a double click must not press what the first has brought under the pointer. */
const isRepeat = ({ detail }: MouseEvent) => detail > 1;

/** Any entry's form. `close` is given if it is in a dialog. */
export function EntryForm({ request, close }: { request: FormRequest; close?(): void }) {
  const [words, live] = [useWords(), useLive()];
  const draft = useDraft(request);
  const form = useRef<HTMLFormElement>(null);
  const isSending = useRef(false);
  const [isBusy, setBusy] = useState(false);
  const [setback, setSetback] = useState<Setback>();
  const fields = fieldsFor(request, draft.values, live, words);
  const faulty = fields.find(({ name }) => name === setback?.field);
  const text = setback && explain(setback.cause, faulty, live.format.told, words.form.quoted);

  useEffect(() => {
    const target = form.current?.querySelector<HTMLElement>('[aria-invalid="true"], .doubt');
    target?.closest('details')?.setAttribute('open', '');
    target?.focus();
  }, [setback]);

  async function send(confirm?: true) {
    if (isSending.current) return;
    const missing = fields.find(({ isNeeded, value }) => isNeeded && !value.trim())?.name;
    if (missing) return setSetback({ cause: phrase('entry_field_missing', missing), field: missing });
    isSending.current = true;
    setBusy(true);
    try {
      const body = { ...request.fixed, ...bodyOf(fields, words), key: draft.key, confirm };
      const entry = await ask<EntryView>(`api/ledger/${request.kind}`, { method: 'POST', body, timeout: TIMEOUT });
      draft.discard();
      setSetback(undefined);
      announce({ entry, wasThere: entry.entered < live.state.time });
      if (confirm) form.current?.querySelector<HTMLElement>('[type="submit"]')?.focus();
      close?.();
    } catch (error) {
      if (form.current) setSetback(setbackOf(error, words.form.unanswered));
      else announce({ failed: request.kind });
    }
    isSending.current = false;
    setBusy(false);
  }

  function change(values: Values) {
    draft.change(values);
    // A doubt was about what was typed before, so it must not be confirmed for this.
    if (setback?.isDoubt || (setback?.field ?? '') in values) setSetback(undefined);
  }

  function leave(event: MouseEvent) {
    if (isRepeat(event)) return;
    draft.discard();
    close?.();
  }

  const show = (field: ShownField) => (
    <Field
      key={field.name}
      field={field}
      fileName={draft.values.fileName}
      problem={field === faulty ? text : undefined}
      isLocked={isBusy}
      change={change}
      refuse={(cause) => setSetback({ cause, field: field.name })}
    />
  );
  const rare = fields.filter(({ isRare }) => isRare);
  const [startsOpen] = useState(rare.some(({ value }) => value));
  return (
    <form
      ref={form}
      class="entry-form"
      aria-label={words.form.titles[request.kind]}
      onSubmit={(event) => {
        event.preventDefault();
        return send();
      }}
    >
      <div class="fields">{fields.filter((field) => !field.isRare && !isForegone(field)).map(show)}</div>
      {rare.length > 0 && (
        <details open={startsOpen}>
          <summary>{words.form.more}</summary>
          <div class="fields">{rare.map(show)}</div>
        </details>
      )}
      <div class="buttons">
        <button
          type="submit"
          class="primary"
          aria-disabled={isBusy}
          onClick={(event) => isRepeat(event) && event.preventDefault()}
        >
          {words.form.submit[request.kind] ?? words.enter}
        </button>
        {close && (
          <button type="button" onClick={leave}>
            {words.form.discard}
          </button>
        )}
      </div>
      {setback?.isDoubt ? (
        <div class="doubt" role="alert" tabIndex={-1}>
          <p>
            <strong>{words.form.unlikely}</strong> {text}
          </p>
          <button type="button" aria-disabled={isBusy} onClick={(event) => isRepeat(event) || send(true)}>
            {words.form.confirm}
          </button>
        </div>
      ) : (
        !faulty && <Problem text={text} />
      )}
    </form>
  );
}

/** The label of the value says what is entered, where nothing else could be. */
const isForegone = ({ name, choices }: ShownField) => name === 'input' && choices.length === 1;

function setbackOf(error: unknown, unanswered: string): Setback {
  // A proxy's refusal says no more about the entry than a broken connection does.
  if (!(error instanceof Refused && error.details)) return { cause: unanswered };
  const { phrase: cause, field } = error.details;
  return cause.code === 'entry_unlikely' ? { cause: cause.values[0] as Phrase, isDoubt: true } : { cause, field };
}

/** The hub knows a field by its name, and the reader by its label. */
function explain(
  cause: Phrase | string,
  field: ShownField | undefined,
  told: (cause: Phrase) => string,
  quoted: (label: string) => string,
): string {
  if (typeof cause === 'string') return cause;
  const [first, ...others] = cause.values;
  return told(field && first === field.name ? { ...cause, values: [quoted(field.label), ...others] } : cause);
}
