import { leftOf } from '../../collector/operations/gauging.ts';
import type { PlanReport } from '../../collector/operations/plan-report.ts';
import { isoIfAny } from '../../collector/time/iso-time.ts';
import type { Site } from '../site-status.ts';
import type { TankView } from './views.ts';

/** How far the running plans have come, by tank. Both sides of a transfer show the progress of its target. */
export function progressByTank(site: Pick<Site, 'operations' | 'ledger'>): Map<string, TankView['plan']> {
  return new Map(
    site.operations().plans.flatMap((plan) => {
      const { target, left, sides } = plan;
      const whole = wholeOf(plan, site);
      const done = left !== undefined && whole !== undefined && whole > 0 ? Math.max(0, 1 - left / whole) : undefined;
      const shared = { target, left, done, expectedEnd: isoIfAny(plan.expectedEnd), isUncertain: isUncertain(plan) };
      return sides.map(({ tank, direction }) => {
        const other = sides.find((side) => side.tank !== tank)?.tank;
        return [tank, { direction, other, ...shared }] as const;
      });
    }),
  );
}

const isUncertain = ({ sides: [own] }: PlanReport) => own.isUncertain ?? own.isPartial;

/** What was left at the start. */
function wholeOf({ entry, target, sides: [own] }: PlanReport, { ledger }: Pick<Site, 'ledger'>): number | undefined {
  if (target.quantity !== 'level') return target.value;
  const opening = ledger.of('plan', own.tank).find(({ id }) => id === entry)?.sides[0].opening;
  return opening && leftOf(target, own.direction, opening);
}
