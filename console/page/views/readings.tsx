import type { ReadingsView, ReadingView } from '../../api/trend-views.ts';
import { useChoices } from '../address.ts';
import { useFetched, useKept } from '../api.ts';
import { addressOf } from '../ask.ts';
import { useLive, useWords } from '../context.ts';
import { AlarmList } from '../parts/alarm-list.tsx';
import { PriorityMark } from '../parts/alarm-marks.tsx';
import { Loaded } from '../parts/loaded.tsx';
import { type Column, Table } from '../parts/table.tsx';
import { TankLink } from '../parts/tank-link.tsx';
import { nameOfReading, readingScale, withUnit } from '../scales.ts';
import { linkToTrends } from '../trend/choice.ts';
import type { Words } from '../words/words.ts';

const EVERY = 2000;
/** A page that has had no answer for this long may be showing anything. */
const LONGEST_UNANSWERED = 10_000;
/** The most seconds that are told in each unit, and the seconds in one. */
const AGES = [
  ['second', 120, 1],
  ['minute', 7200, 60],
  ['hour', 172_800, 3600],
  ['day', Number.POSITIVE_INFINITY, 86_400],
] as const;

export function Readings() {
  const words = useWords();
  const { state } = useLive();
  const [{ search, only, skip }, choose] = useChoices<'search' | 'only' | 'skip'>();
  const page = useKept(useFetched<ReadingsView>(addressOf('api/readings', { search, only, skip }), { every: EVERY }));
  const theirs = new Set(page.data?.readings.flatMap(({ alarms }) => alarms));
  const alarms = state.alarms.filter(({ alarm }) => theirs.has(alarm));
  return (
    <div class="column">
      <section class="panel readings">
        <div class="bar">
          <h1>{words.readings.title}</h1>
          <label class="tick">
            <input
              type="checkbox"
              checked={Boolean(only)}
              onChange={() => choose({ only: only ? '' : 'troubled', skip: '' })}
            />
            {words.readings.onlyTroubled}
          </label>
          <input
            type="search"
            maxLength={200}
            value={search ?? ''}
            aria-label={words.readings.find}
            placeholder={words.readings.find}
            onInput={({ currentTarget }) => choose({ search: currentTarget.value, skip: '' })}
          />
        </div>
        <Loaded from={page}>
          {(data) => (
            <>
              {data.unread.length > 0 && <p class="reason">{words.readings.unread(data.unread.join(', '))}</p>}
              <ReadingTable page={data} />
              <Pages page={data} turn={(to) => choose({ skip: to > 0 ? String(to) : '' })} />
            </>
          )}
        </Loaded>
      </section>
      <section class="panel">
        <h2>{words.pages.alarms}</h2>
        <AlarmList alarms={alarms} empty={words.noAlarms} />
      </section>
    </div>
  );
}

function ReadingTable({ page }: { page: ReadingsView }) {
  const words = useWords();
  const { state, format, isLost } = useLive();
  const now = Date.parse(state.time);
  const isOld = isLost || now - Date.parse(page.time) > LONGEST_UNANSWERED;
  const standing = new Map(state.alarms.map((alarm) => [alarm.alarm, alarm]));
  const scaleOf = ({ quantity, unit }: ReadingView) => readingScale(quantity, unit, words, format);
  const lookOf = ({ value, stale, quality }: ReadingView) =>
    value === null ? 'bad' : stale || isOld ? 'stale' : quality;
  const columns: Column<ReadingView>[] = [
    {
      heading: words.readings.source,
      cell: ({ device, channel, tank }) => (
        <>
          {words.readings.channel(device, channel)} {tank && <TankLink id={tank} />}
        </>
      ),
    },
    {
      heading: words.readings.quantity,
      cell: (row) => (
        <a
          href={linkToTrends({ reading: [row.reading], from: '4h' })}
          aria-label={words.readings.trendOf(nameOfReading(row.reading, words, format))}
        >
          {scaleOf(row).name}
        </a>
      ),
    },
    {
      heading: words.readings.value,
      kind: 'number',
      cell(row) {
        const [{ written, unit }, look] = [scaleOf(row), lookOf(row)];
        return (
          <b class={`amount ${look}`}>
            <span>{row.value === null ? '✕✕✕' : `${look === 'uncertain' ? '? ' : ''}${written(row.value)}`}</span>
            {unit && <small> {unit}</small>}
          </b>
        );
      },
    },
    {
      heading: words.readings.age,
      kind: 'number',
      cell: ({ time }) =>
        time && (
          <time dateTime={time} title={format.dateTime(time)}>
            {ageOf(now - Date.parse(time), words)}
          </time>
        ),
    },
    {
      heading: words.readings.quality,
      kind: 'prose',
      cell(row) {
        const look = lookOf(row);
        // That it is stale is said already.
        const why = row.cause?.code === 'stale' ? '' : format.told(row.cause ?? row.meaning, row.reason);
        const verdict = look === 'good' ? words.readings.good : words.looks[look];
        return (
          <span class={look === 'good' && !why ? 'quiet' : undefined}>{why ? `${verdict}: ${why}` : verdict}</span>
        );
      },
    },
    {
      heading: words.readings.alarms,
      kind: 'prose',
      cell: (row) => [
        ...row.limits.map(({ alarm, side, value }) => (
          <div key={`${alarm} ${side}`} class="quiet">
            {words.readings[side](withUnit(value, scaleOf(row)))}
          </div>
        )),
        ...row.alarms
          .flatMap((id) => standing.get(id) ?? [])
          .map((alarm) => (
            <div key={alarm.alarm}>
              <PriorityMark alarm={alarm} /> {format.alarm(alarm.alarm)} <small>{words.statuses[alarm.status]}</small>
            </div>
          )),
      ],
    },
  ];
  return (
    <Table columns={columns} rows={page.readings} keyOf={({ reading }) => reading} empty={words.readings.none} stacks />
  );
}

function ageOf(milliseconds: number, words: Words): string {
  const seconds = Math.max(0, milliseconds / 1000);
  const [unit, , size] = AGES.find(([, most]) => seconds < most) ?? AGES[0];
  return `${Math.floor(seconds / size)} ${words.readings.ageUnits[unit]}`;
}

function Pages({
  page: { readings, skipped, pageSize, total },
  turn,
}: {
  page: ReadingsView;
  turn(skip: number): void;
}) {
  const words = useWords();
  const end = skipped + readings.length;
  if (readings.length === total) return null;
  return (
    <div class="buttons">
      <button type="button" disabled={skipped === 0} onClick={() => turn(skipped - pageSize)}>
        {words.readings.previous}
      </button>
      {words.readings.shown(skipped + 1, end, total)}
      <button type="button" disabled={end === total} onClick={() => turn(end)}>
        {words.readings.next}
      </button>
    </div>
  );
}
