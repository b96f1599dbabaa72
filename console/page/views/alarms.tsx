import { parseTime } from '../../../collector/input/typed-time.ts';
import { tanksOf } from '../../../collector/records/alarm-changes.ts';
import { causeOf } from '../../../collector/words/errors.ts';
import type { Phrase } from '../../../collector/words/phrase.ts';
import { holdsWords, searchKey } from '../../../collector/words/search.ts';
import type { AlarmView } from '../../api/views.ts';
import { useChoices } from '../address.ts';
import { useLive, useWords } from '../context.ts';
import type { Format } from '../format.ts';
import { AcknowledgeButton } from '../parts/alarm-actions.tsx';
import { type AlarmChoices, AlarmFilter, useSettled } from '../parts/alarm-filter.tsx';
import { AlarmList } from '../parts/alarm-list.tsx';
import { isInView } from '../parts/alarm-marks.tsx';
import { Problem } from '../parts/loaded.tsx';
import { endOfPeriod } from '../typed-period.ts';

export function Alarms() {
  const words = useWords();
  const { site, state, format } = useLive();
  const [choices, choose] = useChoices<keyof AlarmChoices>();
  const period = periodIn(useSettled(choices), site.timezone);
  const alarms = state.alarms.filter(period.holds).filter(passes(choices, format));
  const inView = alarms.filter(isInView);
  const leftOut = state.alarms.length - alarms.length;
  // With some left out, an empty list does not mean that there are none.
  const empty = (none: string) => (leftOut > 0 ? words.noneMatches : none);
  return (
    <div class="column">
      <section class="panel">
        <div class="bar">
          <h1>{words.pages.alarms}</h1>
          <strong role="status">{leftOut > 0 && words.leftOutByFilter(leftOut)}</strong>
          <AcknowledgeButton alarms={inView} label={leftOut > 0 ? words.acknowledgeShown : words.acknowledgeAll} />
        </div>
        <AlarmFilter choices={choices} choose={choose} by="status" />
        <Problem text={format.told(period.problem)} />
        <AlarmList alarms={inView} empty={empty(words.noAlarms)} />
      </section>
      <section class="panel">
        <h2>{words.hiddenAlarms}</h2>
        <AlarmList alarms={alarms.filter((alarm) => !isInView(alarm))} empty={empty(words.none)} />
      </section>
    </div>
  );
}

function passes({ tank, priority, status, text }: AlarmChoices, format: Format) {
  const holds = holdsWords(text ?? '');
  return (alarm: AlarmView) =>
    (!tank || tanksOf(alarm).includes(tank)) &&
    (!priority || alarm.priority === priority) &&
    (!status || alarm.status === status) &&
    (!text || holds(searchKey(`${format.searched(alarm)} ${format.who(alarm.who)} ${format.remarks(alarm)}`)));
}

/** Dates that cannot be read hide no alarm. */
function periodIn({ from, to }: AlarmChoices, zone: string): { holds(alarm: AlarmView): boolean; problem?: Phrase } {
  if (!from && !to) return { holds: () => true };
  try {
    const end = endOfPeriod(to);
    const [first, last] = [from ? parseTime('from', from, zone) : 0, end ? parseTime('to', end, zone) : Infinity];
    return { holds: ({ raisedAt = '' }) => Date.parse(raisedAt) >= first && Date.parse(raisedAt) < last };
  } catch (error) {
    return { holds: () => true, problem: causeOf(error) };
  }
}
