import type { ComponentChildren } from 'preact';
import type { SessionView } from '../../api/views.ts';
import { fieldsOf, useSubmission } from '../api.ts';
import { ask } from '../ask.ts';
import { useWords } from '../context.ts';
import { Problem } from '../parts/loaded.tsx';

export function Login({ done, children }: { done(session: SessionView): void; children: ComponentChildren }) {
  const words = useWords();
  const { isBusy, error, submit } = useSubmission();

  function send(event: SubmitEvent) {
    const body = fieldsOf(event);
    return submit(() => ask<SessionView>('api/session', { method: 'POST', body }).then(done));
  }

  return (
    <main>
      <form class="panel login" onSubmit={send}>
        <h1>Tankwatch</h1>
        <p class="quiet">{words.notWatching}</p>
        <label>
          {words.name}
          <input name="name" autocomplete="username" autocapitalize="none" required />
        </label>
        <label>
          {words.password}
          <input name="password" type="password" autocomplete="current-password" required />
        </label>
        <Problem text={error} />
        <div class="buttons">
          <button type="submit" class="primary" disabled={isBusy}>
            {words.logIn}
          </button>
          {children}
        </div>
      </form>
    </main>
  );
}
