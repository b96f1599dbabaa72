import { z } from 'zod';
import { periodOf } from '../../collector/export/history-sheets.ts';
import { TARGET_UNITS, type Target } from '../../collector/ledger/operation-entries.ts';
import { PLAN_STATUSES, type PlanReport } from '../../collector/operations/plan-report.ts';
import { dataFolder } from '../../collector/storage/data-folder.ts';
import { iso, isoIfAny } from '../../collector/time/iso-time.ts';
import { Zone } from '../../collector/time/zone.ts';
import { askHistory } from './history-queries.ts';
import { entryOf, entryView } from './ledger-views.ts';
import { route, typedTime } from './route.ts';
import { dutyOf } from './site-views.ts';
import { dutyView } from './views.ts';

const [text, instant, amount] = [z.string(), z.string().meta({ format: 'date-time' }), z.number().optional()];

const sideView = z.object({
  tank: text,
  direction: z.enum(['receipt', 'dispatch']),
  moved: z
    .object({ level: z.number(), volume: amount, standardVolume: amount, mass: amount })
    .optional()
    .describe('The level in mm, and what has gone the planned way in m³ and kg. Absent if it is not known'),
  asOf: instant.optional().describe("When the level was read, if not at the plan's end"),
  isPartial: z.literal(true).optional().describe('The tank had no level at the start, so this counts from its first'),
  isUncertain: z.literal(true).optional().describe('It rests on an uncertain figure, or on the last density known'),
});

const planView = z.object({
  batch: text.describe("The plan's own id, which its corrections keep"),
  entry: text.describe('The entry to correct or cancel'),
  who: text,
  status: z.enum(PLAN_STATUSES),
  start: instant,
  end: instant.optional(),
  target: z.object({ quantity: z.enum(Object.keys(TARGET_UNITS) as Target['quantity'][]), value: z.number() }),
  override: text.optional().describe('Why it may pass a limit'),
  sides: z.array(sideView).describe('The target is measured in the first'),
  left: amount.describe("In the target's unit, and negative past it"),
  expectedEnd: instant.optional().describe('At the present flow, so there is none while the level stands'),
});

const stuckView = z.object({
  level: z.number(),
  since: instant,
  wouldBe: amount.describe('Where the level is by now if the flow has gone on, as far as the top of the tank'),
});

const runningPlanView = planView.extend({ order: entryView.optional().describe('That entry in full') });

const operationsView = z.object({
  tanks: z.array(dutyView.extend({ tank: text, stuck: stuckView.optional() })),
  plans: z.array(runningPlanView),
});

export type PlanView = z.infer<typeof runningPlanView>;
export type OperationsView = z.infer<typeof operationsView>;

const planOf = (plan: PlanReport): z.input<typeof planView> => ({
  ...plan,
  start: iso(plan.start),
  end: isoIfAny(plan.end),
  expectedEnd: isoIfAny(plan.expectedEnd),
  sides: plan.sides.map((side) => ({ ...side, asOf: isoIfAny(side.asOf) })),
});

export const operationRoutes = [
  route({
    method: 'GET',
    path: '/api/operations',
    summary: 'What each tank should be doing, and how far each running plan has come',
    needs: 'viewer',
    query: z.object({ tank: text.optional() }),
    reply: operationsView,
    answer({ site, query }) {
      const isWanted = ({ tank }: { tank: string }) => !query.tank || tank === query.tank;
      const { tanks, plans } = site.operations();
      return {
        tanks: tanks.filter(isWanted).map(({ tank, duty, stuck }) => ({
          tank,
          ...dutyOf(duty),
          stuck: stuck && { ...stuck, since: iso(stuck.since) },
        })),
        plans: plans
          .filter(({ sides }) => sides.some(isWanted))
          .map((plan) => {
            const order = site.ledger.byId(plan.entry);
            return { ...planOf(plan), order: order && entryOf(order, site.ledger) };
          }),
      };
    },
  }),
  route({
    method: 'GET',
    path: '/api/operations/history',
    summary: 'The plans that began in a period and have ended, oldest first',
    needs: 'viewer',
    query: z.object({
      tank: text.optional(),
      from: typedTime('The start, by default 30 days ago'),
      to: typedTime('The end'),
    }),
    reply: z.array(planView),
    async answer({ site: { config }, query: { tank, from = '30d', to } }) {
      const period = periodOf({ from, to }, new Zone(config.site.timezone));
      return (await askHistory('endedPlans', dataFolder.history(config.dataDir), period, tank)).map(planOf);
    },
  }),
];
