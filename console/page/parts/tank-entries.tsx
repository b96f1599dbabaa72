import type { FormKind } from '../../../collector/ledger/entries.ts';
import type { EntryView } from '../../api/ledger-views.ts';
import type { TankInfo } from '../../api/views.ts';
import { useFetched } from '../api.ts';
import { addressOf } from '../ask.ts';
import { useLive, useWords } from '../context.ts';
import { movableLimits } from '../forms/controls.ts';
import { EntryForm } from '../forms/entry-form.tsx';
import { FormButton } from '../forms/form-dialog.tsx';
import { EntryList } from './entry-list.tsx';
import { Loaded } from './loaded.tsx';

const SHOWN = '8';
const always = () => true;

/** Which forms have a button here. A value's form is always open, a plan has its own panel, and the rest are not a tank's. */
const OFFERED: Record<FormKind, ((info: TankInfo) => boolean) | undefined> = {
  dip: ({ gauge }) => gauge !== undefined,
  ticket: always,
  sales: always,
  state: always,
  limit: (info) => movableLimits(info).length > 0,
  product: always,
  note: always,
  value: undefined,
  plan: undefined,
  finish: undefined,
  handover: undefined,
  cancel: undefined,
};

/** All that an operator can enter for a tank, and what was entered last. */
export function Entries({ info }: { info: TankInfo }) {
  const words = useWords();
  const { mayOperate, state } = useLive();
  const fixed = { tank: info.id };
  const latest = useFetched<EntryView[]>(addressOf('api/ledger', { ...fixed, last: SHOWN }), {
    cue: state.revision,
  });
  const offered = (Object.keys(OFFERED) as FormKind[]).filter((kind) => OFFERED[kind]?.(info));
  return (
    <section class="panel tank-entries">
      <h2>{words.log.entries}</h2>
      {mayOperate && (
        <>
          <div class="buttons">
            {offered.map((kind) => (
              <FormButton key={kind} request={{ kind, fixed }} />
            ))}
          </div>
          <h3>{words.form.titles.value}</h3>
          <EntryForm request={{ kind: 'value', fixed }} />
          <h3>{words.log.latest}</h3>
        </>
      )}
      <Loaded from={latest}>{(entries) => <EntryList entries={entries.toReversed()} />}</Loaded>
    </section>
  );
}
