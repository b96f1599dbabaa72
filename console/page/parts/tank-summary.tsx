import type { TankInfo, TankView } from '../../api/views.ts';
import { useSetting, useWords } from '../context.ts';
import { FIGURES, wordFor } from '../format.ts';
import { Amount } from './amount.tsx';
import { TankCondition } from './tank-condition.tsx';
import { TankDrawing } from './tank-drawing.tsx';
import { LastEntered, LeakVerdict, Limits } from './tank-facts.tsx';
import { Unwatched } from './unwatched.tsx';

/** All that is known of a tank at this moment. */
export function TankSummary({ info, view }: { info: TankInfo; view?: TankView }) {
  const words = useWords();
  const { isLost, format } = useSetting();
  const [device, channel = ''] = info.gauge?.split('/') ?? [];
  const duty = view?.duty;
  return (
    <section class="panel summary">
      <div class="bar">
        <h1>{format.tank(info.id)}</h1>
        <TankCondition view={view} />
      </div>
      <p class="quiet">
        {[info.product, device && words.gaugeAt(device, channel)].filter(Boolean).join(' · ')}
        <br />
        {words.tankState}: <b>{words.tankStates[duty?.state ?? 'open']}</b>
        {duty && `, ${words.stateSources[duty.why]}`}
        {duty?.who && (
          <>
            <br />
            <small>
              {format.who(duty.who)}, {format.dateTime(duty.since)}
            </small>
          </>
        )}
      </p>
      <Unwatched view={view} />
      <TankDrawing info={info} view={view} isStale={isLost || Boolean(view?.stale)} />
      {view && <Figures view={view} />}
      <Limits info={info} />
      <LastEntered info={info} view={view} />
      <LeakVerdict leak={view?.leak} />
    </section>
  );
}

function Figures({ view: { figures, stale } }: { view: TankView }) {
  const words = useWords();
  const { format } = useSetting();
  const reasons = new Set(Object.values(figures).flatMap(({ cause, reason }) => format.told(cause, reason) || []));
  return (
    <>
      <dl>
        {FIGURES.filter((quantity) => figures[quantity]).map((quantity) => (
          <div key={quantity}>
            <dt>{wordFor(words.figures, quantity)}</dt>
            <dd>
              <Amount quantity={quantity} amount={figures[quantity]} isStale={stale} />
            </dd>
          </div>
        ))}
      </dl>
      {[...reasons].map((reason) => (
        <p key={reason} class="reason">
          ? {reason}
        </p>
      ))}
    </>
  );
}
