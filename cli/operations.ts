import type { Config } from '../collector/config/schema.ts';
import { tanksAsFound } from '../collector/config/site-setup.ts';
import { periodOf } from '../collector/export/history-sheets.ts';
import { findById } from '../collector/input/suggest.ts';
import { amountIn, describeMoved, planName } from '../collector/ledger/describe-operations.ts';
import { shortId } from '../collector/ledger/entries.ts';
import type { OperationsReport } from '../collector/operations/operations.ts';
import type { PlanReport, SideReport } from '../collector/operations/plan-report.ts';
import { orNothing } from '../collector/platform/or-nothing.ts';
import { readLedger } from '../collector/reports/ledger.ts';
import { endedPlans, storedOperations } from '../collector/reports/operations.ts';
import { Zone } from '../collector/time/zone.ts';
import { inEnglish } from '../collector/words/phrase.ts';
import { askCollector } from './ask-collector.ts';
import { print, table } from './output.ts';
import { loadSite, type SiteOptions } from './site.ts';
import { readHistory } from './stored-history.ts';

const SET_BY = {
  operator: 'an operator',
  plan: 'a plan',
  signal: 'its signal',
  hours: 'its hours',
  file: 'the site file',
};

export async function showOperations(options: SiteOptions & { tank?: string; from?: string; to?: string }) {
  const config = loadSite(options);
  const { tank, from, to } = options;
  const zone = new Zone(config.site.timezone);
  if (from || to) {
    await print(planTable(endedPlans(readHistory(config.dataDir), periodOf(options, zone), tank), zone));
    return;
  }
  if (tank) findById(config.tanks, tank, 'tank');
  const live = await askCollector<OperationsReport>(config.dataDir, 'operations');
  const report = live ?? withoutCollector(config, zone);
  const isWanted = (one: { tank: string }) => !tank || one.tank === tank;
  const states = report.tanks.filter(isWanted).map(({ tank, duty: { state, why, who, since }, stuck }) => {
    const note = stuck && [
      `stuck at ${Math.round(stuck.level)} mm since ${zone.plain(stuck.since)}`,
      ...(stuck.wouldBe === undefined ? [] : [`it would be at ${Math.round(stuck.wouldBe)} mm by now`]),
    ];
    return [
      tank,
      state,
      `${SET_BY[why]}${who ? ` (${who})` : ''}`,
      live ? zone.plain(since) : '',
      note?.join('; ') ?? '',
    ];
  });
  const plans = report.plans.filter(({ sides }) => sides.some(isWanted));
  await print(table(['tank', 'state', 'set by', 'since', 'note'], states));
  await print(`\n${plans.length > 0 ? planTable(plans, zone) : 'No plan is running.\n'}`);
}

function withoutCollector(config: Config, zone: Zone): OperationsReport {
  process.stderr.write('warning: no collector is running, so nothing is watched, and no signal or flow is known\n');
  const history = orNothing(() => readHistory(config.dataDir));
  const stores = { tanks: tanksAsFound(config), ledger: readLedger(config.dataDir), history };
  return storedOperations(stores, zone, Date.now());
}

function planTable(plans: PlanReport[], zone: Zone): string {
  const plain = (time?: number) => (time === undefined ? '' : zone.plain(time));
  const amounts = ({ tank, moved, isPartial, isUncertain, asOf }: SideReport) => {
    const marks = `${isPartial ? ' (its start was not seen)' : ''}${isUncertain ? ' (uncertain)' : ''}`;
    return [tank, moved ? inEnglish(describeMoved(moved)) + marks : 'not known', plain(asOf)];
  };
  const rows = plans.flatMap((plan) => {
    const { entry, start, status, end, expectedEnd, target, left, sides } = plan;
    const [own, ...others] = sides;
    const head = [shortId(entry), plain(start), inEnglish(planName(plan))];
    const ending = end ? `${status} ${plain(end)}` : expectedEnd ? `expected ${plain(expectedEnd)}` : '';
    const toGo = left === undefined ? '' : inEnglish(amountIn(target.quantity, left));
    return [[...head, ...amounts(own), toGo, ending], ...others.map((side) => ['', '', '', ...amounts(side)])];
  });
  return table(['entry', 'began', 'plan', 'tank', 'moved', 'as of', 'left', 'end'], rows);
}
