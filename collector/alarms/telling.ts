import type { AlarmEvent } from '../records/alarm-changes.ts';
import { type Phrase, verbatim, worded } from '../words/phrase.ts';
import { namesOf, renamed, withTankNames } from '../words/tank-names.ts';
import type { Language } from '../words/words.ts';
import { type ConfiguredMeaning, configuredMeanings, meaningsWith } from './meanings.ts';
import type { AlarmConfig } from './settings.ts';

/** What a site calls things. It is plain data, as `/api/site` has it. */
export interface Naming {
  tanks: readonly { id: string; name?: string }[];
  alarms: ConfiguredMeaning[];
}

export const namingOf = ({ tanks = [], alarms = [] }: { tanks?: Naming['tanks']; alarms?: AlarmConfig[] }): Naming => ({
  tanks: tanks.map(({ id, name }) => ({ id, name })),
  alarms: configuredMeanings(alarms),
});

type Told = Pick<AlarmEvent, 'alarm' | 'text' | 'phrase'>;

/** Which values of a code are the ids of alarms. */
const ALARM_VALUES = { alarm_removed: 0, unjudged: 0 };

const capitalised = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

/** Puts tanks, alarms and causes into one reader's words, with no id in them. */
export function tellingIn(language: Language, { tanks, alarms }: Naming) {
  const tank = namesOf(tanks);
  const meaningOf = meaningsWith(alarms);

  /** An alarm's meaning, after the name of its tank unless that is `known` to the reader. */
  function alarm(id: string, known?: string): string {
    const { tank: own, meaning } = meaningOf(id);
    const what = worded(meaning, language);
    return own && own !== known ? `${tank(own)}: ${what}` : capitalised(what);
  }

  /** Of one that has left the site file, nothing is known but what its author called it. */
  function quotedAlarm(id: string): string {
    const name = meaningOf(id).meaning.code === 'means_removed' ? id : alarm(id);
    return language === 'ru' ? `«${name}»` : `“${name}”`;
  }

  /** What has no code, such as the text that an earlier release stored, shows as it is. */
  const told = (cause: Phrase | undefined, text = '') =>
    cause ? worded(renamed(withTankNames(cause, tank), ALARM_VALUES, quotedAlarm), language) : text;

  /** What happened, without the site and time that a message adds. Stored text in the other language gives way to the meaning. */
  function alarmText(event: Told): string {
    if (event.phrase) return told(unplaced(event.phrase));
    return languageOf(event.text) === language ? event.text : alarm(event.alarm);
  }

  /** All that a search may find an alarm by. */
  const searched = (event: Told) => `${alarm(event.alarm)} ${alarmText(event)}`;

  return { tank, alarm, told, alarmText, searched };
}

/** Every text begins with a word of the catalogue, but for the two stores that have English names. */
const languageOf = (text: string): Language => (/^((InfluxDB|Redis): )?\p{Script=Cyrillic}/u.test(text) ? 'ru' : 'en');

/** What a standing alarm said, to say it again. */
export const saidBy = ({ phrase, text }: Told) => (phrase ? unplaced(phrase) : verbatim(text));

function unplaced(told: Phrase): Phrase {
  const [what, ...rest] = told.values as [Phrase, ...unknown[]];
  if (told.code === 'placed') return what;
  return told.code === 'affecting' ? { ...told, values: [unplaced(what), ...rest] } : told;
}
