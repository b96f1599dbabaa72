import { useId } from 'preact/hooks';
import { useWords } from '../context.ts';
import { Problem } from '../parts/loaded.tsx';
import type { Values } from './controls.ts';
import type { ShownField } from './fields.ts';

/** In base64, this much fits the largest request that the hub takes. */
const LARGEST_FILE_KB = 180;

interface FieldProps {
  field: ShownField;
  /** The name of the file that was chosen. */
  fileName?: string;
  problem?: string;
  isLocked: boolean;
  change(values: Values): void;
  refuse(problem: string): void;
}

export function Field(props: FieldProps) {
  const { field, problem, change } = props;
  const { name, type, label, value, instead, hint, isNeeded } = field;
  const id = useId();
  const tick = (text: string, word: string, own?: object) => (
    <label class="tick">
      <input
        type="checkbox"
        {...own}
        checked={value === word}
        onChange={({ currentTarget }) => change({ [name]: currentTarget.checked ? word : '' })}
      />
      {text}
    </label>
  );
  const own = {
    id,
    name,
    'aria-required': isNeeded && type !== 'file' ? true : undefined,
    'aria-invalid': problem !== undefined,
    'aria-describedby': `${id}-notes`,
  };
  return (
    <div class={`field field-${type}`}>
      {type === 'flag' ? (
        tick(label, 'true', own)
      ) : (
        <>
          <label for={id}>{label}</label>
          {type === 'file' ? <FileInput {...props} own={own} /> : <Input {...props} own={own} />}
        </>
      )}
      <div id={`${id}-notes`}>
        {hint && <small>{hint}</small>}
        <Problem text={problem} />
      </div>
      {instead && tick(instead[1], instead[0])}
    </div>
  );
}

type InputProps = FieldProps & { own: { id: string } };

function Input({ field: { name, type, value, choices, instead }, isLocked, change, own }: InputProps) {
  const onInput = ({ target }: Event) => change({ [name]: (target as HTMLInputElement).value });
  const options = choices.map(([one, label]) => (
    <option key={one} value={one}>
      {label}
    </option>
  ));
  if (type === 'choice')
    return (
      <select {...own} value={value} onChange={onInput}>
        {options}
      </select>
    );
  if (type === 'paragraph') return <textarea {...own} rows={3} value={value} readOnly={isLocked} onInput={onInput} />;
  const isReplaced = value === instead?.[0];
  const list = choices.length > 0 ? `${own.id}-choices` : undefined;
  // A field of type `number` drops a comma or a space in some browsers, and a phone's pad for it has no minus.
  return (
    <>
      <input
        {...own}
        type="text"
        list={list}
        value={isReplaced ? '' : value}
        disabled={isReplaced}
        readOnly={isLocked}
        autocomplete="off"
        onInput={onInput}
      />
      {list && <datalist id={list}>{options}</datalist>}
    </>
  );
}

/** The bytes go to the hub as they are, which works out their encoding as it does for the command. */
function FileInput({ field: { name }, fileName, change, refuse, own }: InputProps) {
  const { form } = useWords();

  async function take(input: HTMLInputElement) {
    const [file] = input.files ?? [];
    if (!file) return;
    const isTooLarge = file.size > 1024 * LARGEST_FILE_KB;
    const bytes = isTooLarge ? undefined : await file.arrayBuffer().catch(() => undefined);
    // Otherwise choosing the same file again, once it is mended, would be no change.
    input.value = '';
    const binary = Array.from(new Uint8Array(bytes ?? new ArrayBuffer(0)), (byte) => String.fromCharCode(byte));
    change({ [name]: btoa(binary.join('')), fileName: file.name });
    if (binary.length === 0) refuse(isTooLarge ? form.fileTooLarge(LARGEST_FILE_KB) : form.fileUnreadable);
  }

  // The browser's own button would speak the browser's language.
  return (
    <div class="file">
      <input {...own} type="file" onChange={({ currentTarget }) => take(currentTarget)} />
      {fileName ?? form.chooseFile}
    </div>
  );
}
