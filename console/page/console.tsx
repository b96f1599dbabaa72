import { render } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { takeSession, useConnection } from './connection.ts';
import { WordsContext } from './context.ts';
import { Frame } from './frame.tsx';
import { Login } from './views/login.tsx';
import { en, ru } from './words/words.ts';

const CHOSEN_LANGUAGE = 'tankwatch.language';

export const showConsole = () => render(<Console />, document.getElementById('console') ?? document.body);

function Console() {
  const { session, stream, hasFailed } = useConnection();
  const [chosen, setChosen] = useState(localStorage.getItem(CHOSEN_LANGUAGE));
  const language = chosen ?? session?.language ?? 'en';
  const words = language === 'ru' ? ru : en;
  useLayoutEffect(() => document.documentElement.setAttribute('lang', language), [language]);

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
      {!session && <main class="waiting">{hasFailed ? words.unreachable : words.loading}</main>}
      {session && !session.caller && <Login done={takeSession}>{languageSwitch}</Login>}
      {session?.caller && (
        <Frame caller={session.caller} stream={stream}>
          {languageSwitch}
        </Frame>
      )}
    </WordsContext.Provider>
  );
}
