import { useState } from 'preact/hooks';
import type { TankInfo } from '../../api/views.ts';
import { ask, fieldsOf, useSubmission } from '../api.ts';
import { useLive, useWords } from '../context.ts';
import { wordFor } from '../format.ts';
import { Problem } from './loaded.tsx';

export function Entries({ info }: { info: TankInfo }) {
  const words = useWords();
  const { mayOperate } = useLive();
  if (!mayOperate) return null;
  return (
    <section class="panel">
      <h2>{words.entry}</h2>
      {info.entered.length === 0 && <p class="quiet">{words.nothingToEnter}</p>}
      {info.entered.map((input) => (
        <EntryForm key={input} tank={info.id} input={input} />
      ))}
    </section>
  );
}

function EntryForm({ tank, input }: { tank: string; input: string }) {
  const words = useWords();
  const { isBusy, error, submit } = useSubmission();
  const [taken, setTaken] = useState<string>();

  function send(event: SubmitEvent) {
    const [fields, form] = [fieldsOf(event), event.target as HTMLFormElement];
    setTaken(undefined);
    return submit(async () => {
      await ask('api/entered', { method: 'POST', body: { tank, input, ...fields } });
      setTaken(fields.value);
      form.reset();
    });
  }

  return (
    <form class="bar" onSubmit={send}>
      <label>
        {wordFor(words.inputs, input)}
        <input name="value" size={8} required autocomplete="off" />
      </label>
      {input === 'density' && (
        <label>
          {words.measuredAt}
          <input name="at" size={5} required autocomplete="off" />
        </label>
      )}
      <button type="submit" disabled={isBusy}>
        {words.enter}
      </button>
      <Problem text={error} />
      {taken && <output>{words.entered(taken)}</output>}
    </form>
  );
}
