/** @file Finds witnesses for one statement in one outcome. */

import { durationOf } from "./outcome.js";

/** @import {Constraint, Difference, Member, Outcome, Pattern, Plan, Slot, Statement} from "./types.js" */
/** @typedef {Map<Slot, Member[]>} Candidates What may still serve each pattern that has no witness yet. */
/** @typedef {Map<Slot, Member>} Binding */

/** A search took too long for a page that must answer while a duration is dragged. */
export class OutOfSteps extends Error {}

const MOST_STEPS = 20000;

/** @param {Pattern} pattern */
export function isTied(pattern) {
  return pattern.kind === "exclusive" || pattern.kind === "given";
}

/**
 * @param {Plan} plan
 * @param {Member} member
 */
export function memberOf(plan, member) {
  return plan.tokens[member] ?? plan.uses[member - plan.tokens.length];
}

export class Matcher {
  /**
   * @param {Plan} plan
   * @param {Outcome} outcome
   */
  constructor(plan, outcome) {
    this.plan = plan;
    this.outcome = outcome;
    this.stepsLeft = MOST_STEPS + 10 * outcome.times.length;
    this.owners = new Set(plan.uses.map(({ trigger }) => trigger));
    /** @type {Map<string, Member[]>} */
    this.byTarget = new Map();
    outcome.counts.forEach((counts, member) => {
      const { target } = memberOf(plan, member);
      if (!this.byTarget.has(target)) this.byTarget.set(target, []);
      if (counts) this.byTarget.get(target)?.push(member);
    });
  }

  /**
   * The tokens of a value, or the uses of a resource, that count.
   * @param {string} target
   */
  counting(target) {
    return this.byTarget.get(target) ?? [];
  }

  /**
   * Those of `members` that count and lie within the windows of `pattern`.
   * @param {Pattern} pattern
   * @param {Member[]} members
   */
  fitting(pattern, members) {
    const { outcome } = this;
    const limitsDuration = pattern.duration.low !== null || pattern.duration.high !== null;
    return members.filter((member) => {
      const { start, end } = outcome.times[member];
      if (!outcome.counts[member] || !start.isWithin(pattern.start) || !end.isWithin(pattern.end)) return false;
      return !limitsDuration || durationOf(outcome, member).isWithin(pattern.duration);
    });
  }

  /**
   * Whether a condition holds, where each of its slots has a member.
   * @param {Difference | Constraint} condition
   * @param {(slot: Slot) => Member} member
   */
  meets(condition, member) {
    if ("bounds" in condition) {
      const [later, earlier] = condition.slots.map((slot, at) => this.outcome.times[member(slot)][condition.sides[at]]);
      return later.minus(earlier).isWithin(condition.bounds);
    }
    const excess = condition.slots.reduce((sum, slot, at) => {
      const argument = memberOf(this.plan, member(slot)).arguments[condition.positions[at]];
      return sum + BigInt(condition.factors[at]) * BigInt(argument);
    }, -BigInt(condition.constant));
    return condition.signs.includes(Number(excess > 0n) - Number(excess < 0n));
  }

  /**
   * The candidates that agree with `binding`, by those of `conditions` that have just one slot left open.
   * @param {(Difference | Constraint)[]} conditions
   * @param {Binding} binding
   * @param {Candidates} candidates
   * @returns {Candidates}
   */
  narrowed(conditions, binding, candidates) {
    const narrowed = new Map(candidates);
    for (const condition of conditions) {
      const [open, ...others] = new Set(condition.slots.filter((slot) => !binding.has(slot)));
      const members = narrowed.get(open);
      if (!members || others.length > 0) continue;
      narrowed.set(
        open,
        members.filter((member) => this.meets(condition, (slot) => binding.get(slot) ?? member)),
      );
    }
    return narrowed;
  }

  /**
   * Each way to complete `binding` from `candidates`. While one is yielded, its tied tokens are in `taken`.
   * @param {Statement} statement
   * @param {Binding} binding
   * @param {Candidates} candidates
   * @param {Set<Member>} taken
   * @returns {Generator<Binding, void>}
   */
  *bindings(statement, binding, candidates, taken) {
    if (candidates.size === 0) return yield binding;
    const [slot, members] = [...candidates].reduce((fewest, next) =>
      next[1].length < fewest[1].length ? next : fewest,
    );
    const rest = new Map([...candidates].filter(([other]) => other !== slot));
    const conditions = statement.conditions.filter((condition) => condition.slots.includes(slot));
    const tied = isTied(statement.patterns[slot - 1]);
    for (const member of members) {
      if (tied && taken.has(member)) continue;
      const extended = new Map(binding).set(slot, member);
      if (tied) taken.add(member);
      yield* this.bindings(statement, extended, this.narrowed(conditions, extended, rest), taken);
      if (tied) taken.delete(member);
      if (--this.stepsLeft < 0) throw new OutOfSteps();
    }
  }
}

/**
 * The slots of a statement's patterns, in groups that no condition joins. Each group can be searched on its own.
 * @param {Statement} statement
 * @returns {Slot[][]}
 */
export function groupsOf(statement) {
  let groups = statement.patterns.map((_, index) => [index + 1]);
  for (const { slots } of statement.conditions) {
    const joined = groups.filter((group) => group.some((slot) => slots.includes(slot)));
    if (joined.length > 1) groups = [...groups.filter((group) => !joined.includes(group)), joined.flat()];
  }
  return groups;
}
