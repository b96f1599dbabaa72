import type { EntryView } from '../../api/ledger-views.ts';
import { useSetting, useWords } from '../context.ts';
import { correctionOf, isCorrectable } from '../forms/corrections.ts';
import { FormButton } from '../forms/form-dialog.tsx';
import { TankLink } from './tank-link.tsx';

export function EntryList({ entries, showsTanks }: { entries: EntryView[]; showsTanks?: boolean }) {
  const words = useWords();
  const { format } = useSetting();
  if (entries.length === 0) return <p class="quiet">{words.none}</p>;
  return (
    <ul class="entry-list">
      {entries.map((entry) => (
        <li key={entry.id}>
          <div>
            <EntryText entry={entry} />
            <small>
              {showsTanks && <TankLink id={entry.tank} />} {format.dateTime(entry.when)} · {format.who(entry.who)}
            </small>
          </div>
          <EntryActions entry={entry} />
        </li>
      ))}
    </ul>
  );
}

/** One that no longer counts is struck through, and a cancelling says what it took back. */
export function EntryText({ entry }: { entry: EntryView }) {
  const { log } = useWords();
  const { format } = useSetting();
  const { kind, phrase, text, former, replacedBy, when, entered, details } = entry;
  const said = format.told(phrase, text);
  const marks = [
    replacedBy && log.replaced,
    details.confirmed && log.confirmed,
    when !== entered && log.enteredAt(format.dateTime(entered)),
  ].filter(Boolean);
  return (
    <p class="entry-text">
      {replacedBy ? (
        <s>{said}</s>
      ) : kind === 'cancel' && former ? (
        log.cancelled(format.told(former), details.comment)
      ) : (
        said
      )}
      {marks.length > 0 && <small> ({marks.join('; ')})</small>}
    </p>
  );
}

export function EntryActions({ entry }: { entry: EntryView }) {
  const words = useWords();
  const { format, mayOperate } = useSetting();
  const { id, kind, phrase, text, replacedBy } = entry;
  if (!mayOperate || replacedBy || kind === 'cancel') return null;
  const subject = format.told(phrase, text);
  const about = (
    <blockquote>
      <EntryText entry={entry} />
      <small>
        {format.dateTime(entry.when)} · {format.who(entry.who)}
      </small>
    </blockquote>
  );
  return (
    <div class="buttons row-actions">
      {isCorrectable(kind) && (
        <FormButton request={{ ...correctionOf(entry, kind, words), about }} subject={subject}>
          {words.form.correct}
        </FormButton>
      )}
      <FormButton request={{ kind: 'cancel', fixed: { entry: id }, about }} subject={subject} />
    </div>
  );
}
