import type { ComponentChildren } from 'preact';
import { useEffect, useLayoutEffect, useRef } from 'preact/hooks';
import { useSetting, useWords } from '../context.ts';
import { draftName } from './draft.ts';
import { EntryForm } from './entry-form.tsx';
import { announce, type DialogRequest, type Outcome, openForm, useOpenForm, useOutcome } from './requests.ts';

const OUTCOME_SHOWN_FOR = 12_000;

interface FormButtonProps {
  request: DialogRequest;
  /** What tells it from its like in other rows, for those who hear the page. */
  subject?: string;
  children?: ComponentChildren;
}

/** Opens a form. A viewer has no such buttons. */
export function FormButton({ request, subject, children }: FormButtonProps) {
  const words = useWords();
  if (!useSetting().mayOperate) return null;
  return (
    <button type="button" aria-haspopup="dialog" title={subject} onClick={() => openForm(request)}>
      {children ?? words.form.openers[request.kind]}
    </button>
  );
}

/** The one place where forms open, and where it is said what came of them. */
export function FormHost() {
  const [request, outcome] = [useOpenForm(), useOutcome()];
  const { mayOperate } = useSetting();
  useEffect(() => {
    const timer = outcome && 'entry' in outcome ? setTimeout(announce, OUTCOME_SHOWN_FOR) : undefined;
    return () => clearTimeout(timer);
  }, [outcome]);

  return (
    <>
      {request && mayOperate && <FormDialog key={draftName(request)} request={request} />}
      <div class="outcome" role="status">
        {outcome && <OutcomeText outcome={outcome} />}
      </div>
    </>
  );
}

function FormDialog({ request }: { request: DialogRequest }) {
  const { form } = useWords();
  const { format } = useSetting();
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    announce(undefined);
    dialog.current?.showModal();
    dialog.current?.querySelector<HTMLElement>('.entry-form :is(input, select, textarea)')?.focus();
    // A link or the Back button leads away from it. What was typed is kept.
    const close = () => dialog.current?.close();
    addEventListener('hashchange', close);
    return () => removeEventListener('hashchange', close);
  }, []);
  const { kind, fixed: { tank, replaces } = {}, about } = request;
  const title = replaces ? form.correcting(form.titles[kind]) : form.titles[kind];
  return (
    <dialog ref={dialog} class="form-dialog" aria-label={title} onClose={() => openForm(undefined)}>
      <h2>{title}</h2>
      {tank && <strong>{format.tank(tank)}</strong>}
      {about}
      {form.guidance[kind] && <p class="quiet">{form.guidance[kind]}</p>}
      <EntryForm request={request} close={() => dialog.current?.close()} />
    </dialog>
  );
}

function OutcomeText({ outcome }: { outcome: Outcome }) {
  const { form } = useWords();
  const { format } = useSetting();
  if ('failed' in outcome) return <p>⚠ {form.notEntered(form.titles[outcome.failed])}</p>;
  const { entered, tank, phrase, text } = outcome.entry;
  return (
    <p>
      <strong>{outcome.wasThere ? form.enteredBefore(format.dateTime(entered)) : form.entered}</strong>{' '}
      {tank && `${format.tank(tank)}: `}
      {format.told(phrase, text)}
    </p>
  );
}
