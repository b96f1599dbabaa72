/** What the tank's page says beside its figures. */
import { isLevelLimit } from '../../../collector/words/limit-names.ts';
import type { TankInfo, TankView } from '../../api/views.ts';
import { useSetting, useWords } from '../context.ts';
import { FIGURES, wordFor } from '../format.ts';

/** The figures that entered inputs become. */
const FIGURE_OF: Record<string, string> = { water: 'water_level', air: 'temperature' };

/** The level's from the top down, then the others. */
export function Limits({ info }: { info: TankInfo }) {
  const words = useWords();
  const { format } = useSetting();
  const place = ({ quantity }: TankInfo['limits'][number]) => FIGURES.indexOf(quantity);
  const limits = info.limits.toSorted((one, other) => place(one) - place(other) || other.value - one.value);
  const millimetres = (value: number) => `${format.exact(value)}\u00a0${format.unit('level')}`;
  return (
    <section class="facts-of-tank">
      <h2>{words.tankLimits}</h2>
      {limits.length === 0 && <p class="quiet">{words.noLimits}</p>}
      <ul class="limits">
        {limits.map(({ alarm, name, quantity, side, value, moved }) => (
          <li key={alarm + side}>
            <span>
              {isLevelLimit(name) ? format.alarm(alarm, info.id) : words.limitOn(format.quantity(quantity), side)}
            </span>
            <b class="amount">
              {moved && <span aria-hidden="true">✎ </span>}
              {format.exact(format.scaled(quantity, value))} <small>{format.unit(quantity)}</small>
            </b>
            {moved && (
              <small>
                {words.limitMoved(format.who(moved.who), format.dateTime(moved.time), millimetres(moved.from))}
              </small>
            )}
          </li>
        ))}
      </ul>
    </section>
  );
}

export function LastEntered({ info, view }: { info: TankInfo; view?: TankView }) {
  const words = useWords();
  const { format } = useSetting();
  if (info.lastEntered.length === 0) return null;
  return (
    <section class="facts-of-tank">
      <h2>{words.lastEntered}</h2>
      <ul class="limits">
        {info.lastEntered.map(({ input, value, at, who, time }) => (
          <li key={input}>
            <span>
              {input === 'air' ? words.airTemperature : wordFor(words.figures, FIGURE_OF[input] ?? input)}
              {at !== undefined && ` ${words.atTemperature(format.exact(at))}`}
            </span>
            <b class="amount">
              {format.exact(value)} <small>{format.unit(FIGURE_OF[input] ?? input)}</small>
            </b>
            <small>
              {format.who(who)}, {format.dateTime(time)}
              {input === 'density' && isSuperseded(view) && ` · ${words.notInUse}`}
            </small>
          </li>
        ))}
      </ul>
    </section>
  );
}

/** A gauge's density has taken over, or the product has changed. */
function isSuperseded(view?: TankView): boolean {
  const density = view?.figures.density;
  return density !== undefined && density.basis !== 'entered';
}

export function LeakVerdict({ leak }: { leak: TankView['leak'] }) {
  const words = useWords();
  const { format } = useSetting();
  if (!leak) return null;
  const { state, rate = 0, ruledOut, hours, time, cause, reason } = leak;
  const { verdicts, findings, basis } = words.leakTest;
  const litres = format.exact(state === 'tight' ? (ruledOut ?? 0) : Math.abs(rate));
  return (
    <section class="facts-of-tank">
      <h2>{words.leakTest.title}</h2>
      <p>
        <b class={state === 'leaking' ? 'problem' : undefined}>{verdicts[state]}</b>:{' '}
        {state === 'untested' ? format.told(cause, reason) : findings[state](litres)}
      </p>
      {hours !== undefined && time && <small>{basis(format.number(hours), format.dateTime(time))}</small>}
    </section>
  );
}
