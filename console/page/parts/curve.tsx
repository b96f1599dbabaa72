import { axisOf, lineThrough } from '../../../collector/tables/plot.ts';
import { volumeAt } from '../../../collector/tanks/volume-curve.ts';
import type { CurveView, TankInfo, TankView } from '../../api/views.ts';
import { useFetched } from '../api.ts';
import { addressOf } from '../ask.ts';
import { useLive, useWords } from '../context.ts';
import { Amount } from './amount.tsx';
import { Loaded } from './loaded.tsx';

/** A table with a date comes into force unannounced. */
const EVERY = 60_000;
const [WIDTH, HEIGHT] = [420, 290];
const [LEFT, RIGHT, TOP, BOTTOM] = [56, 396, 28, 248];
const LABEL_WIDTH = 92;

interface Props {
  info: TankInfo;
  view?: TankView;
}

/** The tank's volume by its level, with the present level and the limits. */
export function Curve({ info, view }: Props) {
  const words = useWords().curve;
  const { site } = useLive();
  const curve = useFetched<CurveView>(addressOf('api/curve', { tank: info.id }), { every: EVERY, cue: site.revision });
  if (curve.data ? curve.data.length === 0 : !info.shape) return null;
  return (
    <section class="panel curve">
      <h2>{info.shape === 'table' || !info.shape ? words.ofTable : words.ofGeometry}</h2>
      <Loaded from={curve}>{(points) => <Drawing info={info} view={view} points={points} />}</Loaded>
    </section>
  );
}

function Drawing({ info, view, points }: Props & { points: CurveView }) {
  const { curve: words, figures } = useWords();
  const { format, isLost } = useLive();
  const level = view?.figures.level;
  const now = level?.value ?? undefined;
  const isStale = isLost || Boolean(view?.stale);
  const [levels, volumes] = [points.map((point) => point.level), points.map((point) => point.volume)];
  // The axis is the curve's own, so that a wild reading or limit cannot flatten it.
  const [up, across] = [axisOf(levels, BOTTOM, TOP), axisOf(volumes, LEFT, RIGHT)];
  const isInSight = (value: number) => up.place(value) >= TOP && up.place(value) <= BOTTOM;
  const limits = info.limits.filter(({ quantity, value }) => quantity === 'level' && isInSight(value));
  const volumeNow = now === undefined ? undefined : volumeAt({ kind: 'table', levels, volumes }, now);

  const amount = (quantity: string, value = 0) => `${format.figure(quantity, value)} ${format.unit(quantity)}`;
  const end = (at: number) => words.point(amount('volume', volumes.at(at)), amount('level', levels.at(at)));
  const labelOf = ({ name, side, value }: TankInfo['limits'][number]) =>
    `${/^(HH?|LL?)$/.test(name) ? format.limit(name) : side === 'above' ? '▲' : '▼'} ${format.figure('level', value)}`;
  const rules = [
    ...up.ticks.map((tick) => `M${LEFT} ${up.place(tick)}H${RIGHT}`),
    ...across.ticks.map((tick) => `M${across.place(tick)} ${TOP}V${BOTTOM}`),
  ];
  return (
    <>
      <svg
        viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
        role="img"
        aria-label={[words.range(end(0), end(-1)), ...limits.map(labelOf)].join('; ')}
      >
        <path class="rules" d={rules.join('')} />
        <text y={TOP - 15}>{`${figures.level}, ${format.unit('level')}`}</text>
        <text x={RIGHT} y={HEIGHT - 5} text-anchor="end">{`${figures.volume}, ${format.unit('volume')}`}</text>
        {up.ticks.map((tick) => (
          <text key={tick} x={LEFT - 6} y={up.place(tick) + 4} text-anchor="end">
            {format.number(tick, up.decimals)}
          </text>
        ))}
        {across.ticks.map((tick) => (
          <text key={tick} x={across.place(tick)} y={BOTTOM + 17} text-anchor="middle">
            {format.number(tick, across.decimals)}
          </text>
        ))}
        <polyline
          points={lineThrough(
            points.map((point) => [point.volume, point.level]),
            across,
            up,
          )}
        />
        {limits.map(({ alarm, side, value }) => (
          <path key={alarm + side} class="limit" d={`M${LEFT} ${up.place(value)}H${RIGHT}`} />
        ))}
        {limits.map((limit) => {
          // The curve leaves the top left and the bottom right free. Limits lie close, so their labels go side by side.
          const aside = 4 + LABEL_WIDTH * (limits.filter(({ side }) => side === limit.side).indexOf(limit) % 3);
          const isHigh = limit.side === 'above';
          return (
            <text
              key={limit.alarm + limit.side}
              class="limit"
              x={isHigh ? LEFT + aside : RIGHT - aside}
              y={up.place(limit.value) + 4}
              text-anchor={isHigh ? 'start' : 'end'}
            >
              {labelOf(limit)}
            </text>
          );
        })}
        {now !== undefined && isInSight(now) && (
          <g class={isStale || level?.quality !== 'good' ? 'now doubtful' : 'now'}>
            <path
              d={`M${LEFT} ${up.place(now)}H${volumeNow === undefined ? RIGHT : `${across.place(volumeNow)}V${BOTTOM}`}`}
              fill="none"
            />
            {volumeNow !== undefined && <circle cx={across.place(volumeNow)} cy={up.place(now)} r="5" />}
          </g>
        )}
      </svg>
      <p>
        <span aria-hidden="true">● </span>
        {words.levelNow}: <Amount quantity="level" amount={level} isStale={isStale} />
        {now !== undefined && volumeNow === undefined && `, ${words.outside}`}
      </p>
    </>
  );
}
