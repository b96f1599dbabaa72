import { STORES } from '../../collector/alarms/built-in.ts';
import { type LimitMark, limitMarks } from '../../collector/alarms/limits.ts';
import { configuredMeanings } from '../../collector/alarms/meanings.ts';
import type { Ledger } from '../../collector/ledger/ledger.ts';
import { groupBy } from '../../collector/platform/group-by.ts';
import type { Duty } from '../../collector/records/duty.ts';
import type { Amount, TankFigure } from '../../collector/records/figures.ts';
import type { Leak } from '../../collector/records/leak-tests.ts';
import { enteredOf } from '../../collector/tanks/entered.ts';
import { ENTERED, type TankConfig } from '../../collector/tanks/settings.ts';
import { levelRange } from '../../collector/tanks/volume-curve.ts';
import { iso, isoIfAny } from '../../collector/time/iso-time.ts';
import type { Summed } from '../../collector/words/catalogue/reports.ts';
import { inEnglish, type Phrase, phrase } from '../../collector/words/phrase.ts';
import { healthReport } from '../healthz.ts';
import type { Site, SiteStatus } from '../site-status.ts';
import { abnormalAlarms } from './alarm-views.ts';
import { progressByTank } from './plan-progress.ts';
import type { AmountView, SiteView, StateView, TankInfo, TankView } from './views.ts';

const MOST_TANKS_NAMED = 5;

export function siteOf(site: Site): SiteView {
  const { config, tanks, revision, ledger } = site;
  const marks = groupBy(limitMarks(config, ledger), ({ tank }) => tank);
  return {
    name: config.site.name,
    timezone: config.site.timezone,
    revision,
    stores: STORES.filter((store) => (store !== 'influx' && store !== 'redis') || config[store]),
    tanks: tanks.map((tank) => ({
      id: tank.id,
      name: tank.name,
      product: site.productOf(tank),
      shape: tank.curve?.kind,
      height: tank.curve && levelRange(tank.curve)[1],
      gauge: tank.source === ENTERED ? undefined : `${tank.source.device}/${tank.source.channel}`,
      limits: (marks.get(tank.id) ?? []).map((mark) => limitOf(mark, tank, ledger)),
      entered: enteredOf(tank),
      lastEntered: lastEnteredOf(tank, ledger),
    })),
    groups: config.groups.map(({ id, name, tanks: members }) => ({ id, name, tanks: members })),
    alarms: configuredMeanings(config.alarms),
  };
}

function limitOf({ tank: _, ...mark }: LimitMark, tank: TankConfig, ledger: Ledger): TankInfo['limits'][number] {
  const entry = ledger.of('limit', tank.id).findLast(({ limit }) => mark.alarm === `limit/${tank.id}/${limit}`);
  const from = entry && tank.limits?.[entry.limit];
  if (!entry || from === undefined || from === mark.value) return mark;
  return { ...mark, moved: { from, who: entry.who, time: iso(entry.time) } };
}

/** A laboratory's density may be entered beside a gauge's. */
function lastEnteredOf(tank: TankConfig, ledger: Ledger): TankInfo['lastEntered'] {
  return [...new Set(['density', ...enteredOf(tank)])].flatMap((input) => {
    const entry = ledger.of('value', tank.id).findLast((one) => one.input === input);
    return entry ? { input, value: entry.value, at: entry.at, who: entry.who, time: iso(entry.time) } : [];
  });
}

export function stateOf(site: Site): StateView {
  const status = site.status();
  const plans = [...status.duties.values()].some(({ why }) => why === 'plan') ? progressByTank(site) : undefined;
  const tanks = site.tanks.map((tank) => {
    const [view, plan] = [tankOf(tank.id, status), plans?.get(tank.id)];
    return { product: site.productOf(tank), view: plan ? { ...view, plan } : view };
  });
  const totals = [...groupBy(tanks, ({ product }) => product)].map(([product, members]) => {
    const views = members.map(({ view }) => view);
    return {
      product,
      tanks: views.length,
      volume: sumOf(views, 'volume'),
      mass: sumOf(views, 'mass'),
      room: sumOf(views, 'room'),
    };
  });
  return {
    time: iso(Date.now()),
    revision: site.revision,
    health: healthReport(status).status,
    tanks: tanks.map(({ view }) => view),
    totals,
    alarms: abnormalAlarms(site.config, status),
  };
}

export const amountOf = ({ value, quality, reason, cause }: Amount): AmountView => ({ value, quality, reason, cause });

export const dutyOf = (duty: Duty) => ({ ...duty, since: iso(duty.since) });

const inBothForms = (cause: Phrase) => ({ reason: inEnglish(cause), cause });

/** On a large farm, most tanks are as they were at the last update. */
const watchedViews = new WeakMap<TankFigure[], { view: TankView; duty?: Duty; leak?: Leak }>();

function tankOf(id: string, status: SiteStatus): TankView {
  const figures = status.figures.get(id) ?? [];
  const [duty, leak, blindness] = [status.duties.get(id), status.leaks.get(id), status.unwatched.get(id)];
  const known = watchedViews.get(figures);
  const view =
    known && known.duty === duty && known.leak === leak ? known.view : watchedTankOf(id, figures, duty, leak);
  if (view !== known?.view) watchedViews.set(figures, { view, duty, leak });
  return blindness ? { ...view, watched: false, ...inBothForms(blindness.cause) } : view;
}

function watchedTankOf(id: string, figures: TankFigure[], duty?: Duty, leak?: Leak): TankView {
  const amounts: TankView['figures'] = {};
  for (const figure of figures)
    amounts[figure.quantity] =
      figure.basis === 'entered' ? { ...amountOf(figure), basis: figure.basis } : amountOf(figure);
  const stale = figures.some((figure) => figure.stale);
  return {
    id,
    time: isoIfAny(figures[0]?.time),
    stale,
    watched: true,
    figures: amounts,
    duty: duty && dutyOf(duty),
    leak: leak && leakOf(leak),
  };
}

/** A verdict outlasts many polls. */
const leakViews = new WeakMap<Leak, TankView['leak']>();

function leakOf(leak: Leak): TankView['leak'] {
  if (!leakViews.has(leak))
    leakViews.set(
      leak,
      leak.state === 'untested' ? { state: leak.state, ...inBothForms(leak.why) } : { ...leak, time: iso(leak.time) },
    );
  return leakViews.get(leak);
}

/** A sum with a part missing is left out, not understated. */
function sumOf(tanks: TankView[], quantity: Summed): AmountView {
  const named = (some: TankView[]): [string[], boolean] => [
    some.slice(0, MOST_TANKS_NAMED).map(({ id }) => id),
    some.length > MOST_TANKS_NAMED,
  ];
  const [missing, doubted]: [TankView[], TankView[]] = [[], []];
  let value = 0;
  for (const tank of tanks) {
    const amount = tank.figures[quantity];
    if (typeof amount?.value === 'number') value += amount.value;
    else missing.push(tank);
    if (amount?.quality !== 'good') doubted.push(tank);
  }
  if (missing.length > 0)
    return { value: null, quality: 'bad', ...inBothForms(phrase('total_incomplete', quantity, ...named(missing))) };
  return doubted.length > 0
    ? { value, quality: 'uncertain', ...inBothForms(phrase('total_uncertain', ...named(doubted))) }
    : { value, quality: 'good' };
}
