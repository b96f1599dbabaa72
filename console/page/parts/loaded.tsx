import type { ComponentChildren } from 'preact';
import type { Fetched } from '../api.ts';
import { useWords } from '../context.ts';

export function Problem({ text }: { text?: string }) {
  return text ? (
    <span class="problem" role="alert">
      ⚠ {text}
    </span>
  ) : null;
}

/** Shows what was fetched, or why it is not there. */
export function Loaded<Reply>({
  from: { data, error },
  children,
}: {
  from: Fetched<Reply>;
  children(data: Reply): ComponentChildren;
}) {
  const words = useWords();
  if (error) return <Problem text={error} />;
  return data === undefined ? <p class="quiet">{words.loading}</p> : children(data);
}
