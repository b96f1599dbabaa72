import { randomUUID } from 'node:crypto';
import { shortId } from '../ledger/entries.ts';
import { type Side, TARGET_UNITS, type Target } from '../ledger/operation-entries.ts';
import { gaugingOf } from '../operations/gauging.ts';
import { finishOf, isUnderRepair } from '../operations/orders.ts';
import { ENTERED_RANGES } from '../tanks/entered.ts';
import type { Tank } from '../tanks/tank.ts';
import { levelRange } from '../tanks/volume-curve.ts';
import { DAY, MINUTE, parseDuration } from '../time/duration.ts';
import { FieldError, UsageError } from '../words/errors.ts';
import { phrase } from '../words/phrase.ts';
import { checkPlan, type PlannedTank } from './plan-checks.ts';
import type { Checking, FormReader, Typed } from './situation.ts';
import { refuseIfPlanned } from './state.ts';
import { choiceIn, numberIn, required, tankIn, textIn } from './typed.ts';

const WARN_AHEAD = 5 * MINUTE;
const START_WITHIN = 15 * MINUTE;
const MOST = { volume: 1e6, mass: 1e9, lineFill: 1e5 };

export const readPlan: FormReader<'plan'> = async (typed, checking) => {
  const tank = tankIn(typed, checking);
  const corrected = checking.replaced?.kind === 'plan' ? checking.replaced : undefined;
  const finish = corrected && finishOf(corrected.batch, checking.ledger);
  if (finish) throw new UsageError(phrase('plan_is_finished', shortId(finish.id)));
  const { direction, other } = routeIn(typed, tank, checking);
  const target = targetIn(typed, tank);
  const lineFill = numberIn(typed, 'lineFill', [0, MOST.lineFill, 'm3']);
  if (lineFill !== undefined && !other) throw new FieldError('lineFill', phrase('plan_line_alone'));
  const warnAhead = durationIn(typed, 'warnAhead') ?? WARN_AHEAD;
  const startWithin = durationIn(typed, 'startWithin') ?? START_WITHIN;

  const planned = async (one: Tank, way: Side['direction']): Promise<PlannedTank> => {
    if (isUnderRepair(one, checking.ledger)) throw new UsageError(phrase('plan_under_repair', one.id));
    refuseIfPlanned(one, checking);
    const figures = await checking.figuresAt(one, checking.when);
    const kept = typed.when ? undefined : corrected?.sides.find((side) => side.tank === one.id)?.opening;
    const opening = kept ?? gaugingOf(one, (name) => figures[name]);
    return { tank: one, room: figures.room, side: { tank: one.id, direction: way, opening } };
  };
  const own = await planned(tank, direction);
  const second = other && (await planned(other, direction === 'receipt' ? 'dispatch' : 'receipt'));
  const reason = textIn(typed, 'override');
  const passed = checkPlan(target, own, second, checking);
  if (passed && !reason) throw new FieldError('override', passed);
  return {
    tank: tank.id,
    batch: corrected?.batch ?? randomUUID(),
    sides: second ? [own.side, second.side] : [own.side],
    target,
    override: passed && reason,
    warnAhead,
    startWithin,
    lineFill,
  };
};

function routeIn(typed: Typed, tank: Tank, checking: Checking): { direction: Side['direction']; other?: Tank } {
  const operation = choiceIn(typed, 'operation', ['receipt', 'dispatch', 'transfer']);
  const [to, from] = ['to', 'from'].map((field) => (textIn(typed, field) ? tankIn(typed, checking, field) : undefined));
  const direction = operation === 'transfer' ? (to ? 'dispatch' : 'receipt') : operation;
  const [other, stray] = direction === 'receipt' ? [from, to] : [to, from];
  if (stray || other === tank || (operation === 'transfer' && !other)) throw new UsageError(phrase('plan_other_tank'));
  return { direction, other };
}

function targetIn(typed: Typed, { curve }: Tank): Target {
  const [quantity, another] = (Object.keys(TARGET_UNITS) as Target['quantity'][]).filter((one) => textIn(typed, one));
  if (!quantity || another) throw new UsageError(phrase('plan_one_target'));
  const [lowest, highest] =
    quantity === 'level' ? [0, curve ? levelRange(curve)[1] : ENTERED_RANGES.level[1]] : [0.001, MOST[quantity]];
  return { quantity, value: required(quantity, numberIn(typed, quantity, [lowest, highest, TARGET_UNITS[quantity]])) };
}

function durationIn(typed: Typed, field: string): number | undefined {
  const text = textIn(typed, field);
  if (text === undefined) return undefined;
  const duration = parseDuration(text) ?? 0;
  if (duration < MINUTE || duration > DAY) throw new FieldError(field, phrase('entry_duration_invalid', field, text));
  return duration;
}
