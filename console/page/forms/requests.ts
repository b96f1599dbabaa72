/** Lets any part of a page open a form, which then stays open whatever becomes of that part. */
import type { ComponentChildren } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { FormKind } from '../../../collector/ledger/entries.ts';
import type { EntryView } from '../../api/ledger-views.ts';
import type { FormRequest } from './fields.ts';

export interface DialogRequest extends FormRequest {
  /** What the form is about, shown above its fields. */
  about?: ComponentChildren;
}

/** `wasThere` if an earlier try had made the entry, and `failed` if the form was closed before the hub refused it. */
export type Outcome = { entry: EntryView; wasThere: boolean } | { failed: FormKind };

/** Returns the function that sends a message, and the hook that holds the latest. */
function channel<Message>() {
  const listeners = new Set<(message: Message | undefined) => void>();
  function send(message: Message | undefined): void {
    for (const listener of listeners) listener(message);
  }
  function useLatest(): Message | undefined {
    const [latest, setLatest] = useState<Message>();
    useEffect(() => {
      listeners.add(setLatest);
      return () => void listeners.delete(setLatest);
    }, []);
    return latest;
  }
  return [send, useLatest] as const;
}

export const [openForm, useOpenForm] = channel<DialogRequest>();
export const [announce, useOutcome] = channel<Outcome>();
