/** @file The level of each resource in one outcome. */

import { ZERO } from "./rational.js";

/** @import {Fault, Member, Outcome, Plan, Rational, Step} from "./types.js" */

/**
 * The uses of a resource that take effect.
 * @param {Plan} plan
 * @param {Outcome} outcome
 * @param {number} resource
 */
function activeUses(plan, outcome, resource) {
  return plan.uses
    .map((use, index) => ({ use, member: plan.tokens.length + index, ...outcome.times[plan.tokens.length + index] }))
    .filter(({ use, member }) => use.resource === resource && outcome.counts[member])
    .filter(({ use, start, end }) => use.effect !== "requirement" || start.compare(end) < 0);
}

/**
 * The level from time 0 on. Changes at one instant are summed before the bounds are checked.
 * @param {Plan} plan
 * @param {Outcome} outcome
 * @param {number} resource
 * @returns {Step[]}
 */
export function levelsOf(plan, outcome, resource) {
  const { low, high, initial } = plan.resources[resource];
  const changes = [{ time: ZERO, by: BigInt(initial) }];
  for (const { use, start, end } of activeUses(plan, outcome, resource)) {
    const amount = BigInt(use.arguments[0]);
    if (use.effect !== "production") changes.push({ time: start, by: use.effect === "requirement" ? amount : -amount });
    if (use.effect !== "consumption") changes.push({ time: end, by: use.effect === "requirement" ? -amount : amount });
  }
  changes.sort((a, b) => a.time.compare(b.time));
  let level = 0n;
  return changes.flatMap(({ time, by }, index) => {
    level += by;
    const isLast = changes[index + 1]?.time.compare(time) !== 0;
    return isLast ? [{ time, level, isBreach: level < BigInt(low) || level > BigInt(high) }] : [];
  });
}

/**
 * The first time that a resource leaves its bounds, with the tokens that hold it then or have just changed it.
 * @param {Plan} plan
 * @param {Outcome} outcome
 * @param {number} resource
 * @param {Step[]} steps
 * @returns {Fault[]}
 */
export function overdrafts(plan, outcome, resource, steps) {
  const breach = steps.find((step) => step.isBreach);
  if (!breach) return [];
  /** @param {Rational} time */
  const order = (time) => time.compare(breach.time);
  const involved = activeUses(plan, outcome, resource).filter(({ use, start, end }) => {
    if (use.effect === "requirement") return order(start) <= 0 && order(end) > 0;
    return order(use.effect === "consumption" ? start : end) === 0;
  });
  const { name, bounds } = plan.resources[resource];
  const text = `At time ${breach.time}, the resource ${name} (${bounds}) is at ${breach.level}.`;
  return [{ text, members: [...new Set(involved.map(({ member }) => tokenFor(plan, member) ?? member))] }];
}

/**
 * The token that stands for a member in the chart, if any.
 * @param {Plan} plan
 * @param {Member} member
 * @returns {Member | null}
 */
export function tokenFor(plan, member) {
  if (member < plan.tokens.length) return member;
  const { span, trigger } = plan.uses[member - plan.tokens.length];
  return (span[0].point ?? span[1].point)?.token ?? trigger;
}
