import { render } from 'preact';
import { useCallback, useEffect, useState } from 'preact/hooks';
import type { SessionView } from '../api/views.ts';
import { ask } from './api.ts';
import { WordsContext } from './context.ts';
import { Frame } from './frame.tsx';
import { Login } from './views/login.tsx';
import { en, ru } from './words/words.ts';

const CHOSEN_LANGUAGE = 'tankwatch.language';
const SESSION_TIMEOUT = 3000;
const RETRY_AFTER = 1000;
/** A login may count again by itself, once the hub's clock or its file of users is put right. */
const RECHECK_EVERY = 5000;

function App() {
  const [session, setSession] = useState<SessionView>();
  const [failures, setFailures] = useState(0);
  const [chosen, setChosen] = useState(localStorage.getItem(CHOSEN_LANGUAGE));
  const language = chosen ?? session?.language ?? 'en';
  const words = language === 'ru' ? ru : en;
  document.documentElement.lang = language;

  const checkSession = useCallback(() => {
    ask<SessionView>('api/session', { timeout: SESSION_TIMEOUT }).then(setSession, () =>
      setFailures((count) => count + 1),
    );
  }, []);

  useEffect(() => {
    if (session) return undefined;
    const timer = setTimeout(checkSession, failures > 0 ? RETRY_AFTER : 0);
    return () => clearTimeout(timer);
  }, [session, failures, checkSession]);

  const isShutOut = session?.caller === null;
  useEffect(() => {
    if (!isShutOut) return undefined;
    const takeIfIn = (latest: SessionView) => latest.caller && setSession(latest);
    const timer = setInterval(() => ask<SessionView>('api/session').then(takeIfIn, () => {}), RECHECK_EVERY);
    return () => clearInterval(timer);
  }, [isShutOut]);

  const other = language === 'ru' ? 'en' : 'ru';
  function switchLanguage() {
    localStorage.setItem(CHOSEN_LANGUAGE, other);
    setChosen(other);
  }

  const languageSwitch = (
    <button type="button" lang={other} onClick={switchLanguage}>
      {words.otherLanguage}
    </button>
  );
  return (
    <WordsContext.Provider value={words}>
      {!session && <main class="waiting">{failures > 0 ? words.unreachable : words.loading}</main>}
      {session && !session.caller && <Login done={setSession}>{languageSwitch}</Login>}
      {session?.caller && (
        <Frame caller={session.caller} checkSession={checkSession}>
          {languageSwitch}
        </Frame>
      )}
    </WordsContext.Provider>
  );
}

render(<App />, document.getElementById('console') ?? document.body);
