import type { ProfileView } from '../../api/views.ts';
import { useFetched } from '../api.ts';
import { addressOf } from '../ask.ts';
import { useLive, useWords } from '../context.ts';
import { Amount } from './amount.tsx';
import { Loaded } from './loaded.tsx';

const EVERY = 10_000;
/** In °C, so that a tank of one temperature looks like one. */
const LEAST_SPAN = 4;

/** The point thermometers from the top down, each with a dot that is further right the warmer it is. */
export function Profile({ tank, level }: { tank: string; level?: number | null }) {
  const words = useWords();
  const { format } = useLive();
  const profile = useFetched<ProfileView>(addressOf('api/profile', { tank }), { every: EVERY, cue: typeof level });

  function draw(points: ProfileView) {
    if (points.length === 0) return <p class="quiet">{words.noThermometers}</p>;
    const values = points.flatMap(({ temperature }) => temperature.value ?? []);
    const [least, most] = [Math.min(...values), Math.max(...values)];
    const place = (value: number) =>
      `${50 + (90 * (value - (least + most) / 2)) / Math.max(LEAST_SPAN, most - least)}%`;
    return (
      <ol class="profile">
        {points.toReversed().map(({ height, temperature }) => (
          <li key={height}>
            <span>
              {format.figure('level', height)} <small>{format.unit('level')}</small>
            </span>
            <span class={typeof level === 'number' && height <= level ? 'track immersed' : 'track'}>
              {temperature.value !== null && <i style={{ left: place(temperature.value) }} />}
            </span>
            <Amount quantity="temperature" amount={temperature} />
          </li>
        ))}
        <li class="quiet">{words.immersed}</li>
      </ol>
    );
  }

  return (
    <section class="panel">
      <h2>{words.profile}</h2>
      <Loaded from={profile}>{draw}</Loaded>
    </section>
  );
}
