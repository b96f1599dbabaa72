import type { ComponentChildren } from 'preact';
import { useEffect, useMemo, useRef } from 'preact/hooks';
import type { SessionView } from '../api/views.ts';
import { ask } from './ask.ts';
import { checkSession } from './connection.ts';
import { LiveContext, SettingContext, useWords } from './context.ts';
import { focusOn, useKeptFocus } from './focus.ts';
import { formatFor } from './format.ts';
import { FormHost } from './forms/form-dialog.tsx';
import { Banner } from './parts/banner.tsx';
import { PAGES, type Place, usePlace } from './places.ts';
import type { Stream } from './stream.ts';
import { AlarmHistory } from './views/alarm-history.tsx';
import { Alarms } from './views/alarms.tsx';
import { Health } from './views/health.tsx';
import { Overview } from './views/overview.tsx';
import { Readings } from './views/readings.tsx';
import { Reports } from './views/reports.tsx';
import { ShiftLog } from './views/shift-log.tsx';
import { TankPage } from './views/tank.tsx';
import { Transfers } from './views/transfers.tsx';
import { TrendsPage } from './views/trends.tsx';

const VIEWS = {
  overview: Overview,
  transfers: Transfers,
  shift: ShiftLog,
  alarms: Alarms,
  history: AlarmHistory,
  trends: TrendsPage,
  readings: Readings,
  health: Health,
  reports: Reports,
};

interface FrameProps {
  caller: NonNullable<SessionView['caller']>;
  stream: Stream;
  children: ComponentChildren;
}

/** What every page has around it: the menu, the clock and the alarm banner. */
export function Frame({ caller, stream, children }: FrameProps) {
  const words = useWords();
  const place = usePlace();
  const { site, state, isLost, alarmCue } = stream;
  const format = useMemo(() => formatFor(words, site), [words, site]);
  const mayOperate = caller.role === 'operator';
  const user = caller.isUser ? caller.name : undefined;
  const setting = useMemo(
    () => site && { site, isLost, format, mayOperate, user },
    [site, isLost, format, mayOperate, user],
  );
  const main = useRef<HTMLElement>(null);
  const enterPage = () => main.current && focusOn(main.current);
  useKeptFocus();
  useEffect(() => {
    scrollTo(0, 0);
    enterPage();
  }, [place]);
  if (!site || !state || !setting) return <main class="waiting">{isLost ? words.unreachable : words.loading}</main>;

  const waiting = state.alarms.filter(({ status }) => status === 'unacknowledged').length;
  const title = place.page === 'tank' ? format.tank(place.tank) : words.pages[place.page];
  const news = isLost ? `${words.lost} · ` : waiting > 0 ? `(${waiting}) ` : '';
  document.title = `${news}${title} · ${site.name ?? 'Tankwatch'}`;
  const logOut = () => ask('api/session', { method: 'DELETE' }).then(checkSession, checkSession);
  return (
    <SettingContext.Provider value={setting}>
      <LiveContext.Provider value={{ ...setting, state, alarmCue }}>
        <header>
          <button type="button" class="skip" onClick={enterPage}>
            {words.skipMenu}
          </button>
          <strong class="site-name">{site.name ?? 'Tankwatch'}</strong>
          <nav aria-label={words.menu}>
            {PAGES.map((page) => (
              <a key={page} href={`#${page}`} aria-current={page === place.page ? 'page' : undefined}>
                {words.pages[page]}
                {page === 'health' && state.health !== 'ok' && <span class="trouble-mark">!</span>}
              </a>
            ))}
          </nav>
          <div class="tools">
            <time title={format.timeAndZone(state.time)}>{format.time(state.time)}</time>
            {children}
            {caller.isUser && (
              <button type="button" onClick={logOut}>
                {words.logOut(caller.name)}
              </button>
            )}
          </div>
        </header>
        <Banner />
        <main ref={main} class={isLost ? 'lost' : undefined} aria-label={title}>
          {viewOf(place)}
        </main>
        <FormHost />
      </LiveContext.Provider>
    </SettingContext.Provider>
  );
}

function viewOf(place: Place) {
  if (place.page === 'tank') return <TankPage key={place.tank} id={place.tank} />;
  const View = VIEWS[place.page];
  return <View />;
}
