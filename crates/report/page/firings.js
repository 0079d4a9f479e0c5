/** @file Checks each fact, and each synchronization for each token or use that fires it. */

import { OutOfSteps, groupsOf, isTied } from "./matching.js";
import { hold, shareOut } from "./ties.js";

/** @import {Binding, Candidates, Matcher} from "./matching.js" */
/** @import {Demand, Option} from "./ties.js" */
/** @import {Firing, Member, Pattern, Plan} from "./types.js" */

/**
 * The firings of the assumed rules, or of the required ones.
 * @param {Matcher} matcher
 * @param {boolean} assumed
 * @returns {Firing[]}
 */
export function checkRules(matcher, assumed) {
  /** @type {Demand[]} */
  const demands = [];
  matcher.plan.rules.forEach((rule, index) => {
    if (rule.assumed !== assumed) return;
    for (const trigger of rule.trigger === null ? [null] : matcher.counting(rule.trigger)) {
      if (trigger !== null && matcher.plan.uses[trigger - matcher.plan.tokens.length]?.isGiven) continue;
      demands.push(demandOf(matcher, { rule: index, trigger, state: "broken", witnesses: [], unserved: [] }));
    }
  });
  shareOut(matcher, demands);
  const firings = demands.map((demand) => demand.firing);
  excuseGiven(matcher, firings);
  return firings;
}

/**
 * A fact that does not hold ties no token. Those that it would make given are not blamed for their rules as well.
 * @param {Matcher} matcher
 * @param {Firing[]} firings
 */
function excuseGiven(matcher, firings) {
  const unmet = firings.filter(({ trigger, state }) => trigger === null && state !== "holds");
  const patterns = unmet.flatMap(({ rule }) => matcher.plan.rules[rule].alternatives[0].patterns);
  const given = patterns.filter(({ kind }) => kind === "given");
  const excused = new Set(given.flatMap((pattern) => candidatesFor(matcher, pattern, undefined)));
  for (const firing of firings) {
    if (firing.trigger !== null && excused.has(firing.trigger) && firing.state !== "holds") firing.state = "given";
  }
}

/**
 * The ways in which a firing could hold if it had the tokens to itself. One that needs no tie settles it at once.
 * @param {Matcher} matcher
 * @param {Firing} firing
 * @returns {Demand}
 */
function demandOf(matcher, firing) {
  /** @type {Option[]} */
  const options = [];
  try {
    for (const alternative of openAlternatives(matcher.plan, firing)) {
      const option = optionOf(matcher, firing, alternative);
      if (option?.contested.size === 0) {
        hold(firing, option.statement, option.settled);
        return { firing, options: [option] };
      }
      if (option) options.push(option);
    }
    firing.state = options.length > 0 ? "contested" : "broken";
  } catch (error) {
    if (!(error instanceof OutOfSteps)) throw error;
    firing.state = "undecided";
  }
  return { firing, options };
}

/**
 * @param {Plan} plan
 * @param {Firing} firing
 * @param {number} alternative
 * @param {number} pattern
 * @returns {Member | undefined}
 */
function claimOf(plan, firing, alternative, pattern) {
  return plan.claims[`${firing.rule}/${firing.trigger ?? ""}/${alternative}/${pattern}`];
}

/**
 * A plan that has uses for one alternative is committed to it.
 * @param {Plan} plan
 * @param {Firing} firing
 */
function openAlternatives(plan, firing) {
  const { alternatives } = plan.rules[firing.rule];
  const committed = alternatives.findIndex(({ patterns }, alternative) =>
    patterns.some(({ kind }, index) => kind === "use" && claimOf(plan, firing, alternative, index) !== undefined),
  );
  return committed < 0 ? [...alternatives.keys()] : [committed];
}

/**
 * @param {Matcher} matcher
 * @param {Pattern} pattern
 * @param {Member | undefined} claim
 */
function candidatesFor(matcher, pattern, claim) {
  const isClaimed = pattern.kind === "use" || (isTied(pattern) && matcher.plan.tiesKnown);
  if (isClaimed) return matcher.fitting(pattern, claim === undefined ? [] : [claim]);
  const fitting = matcher.fitting(pattern, matcher.counting(pattern.target));
  // A given token fires no rule, so it cannot be one that the plan has uses for.
  return pattern.kind === "given" ? fitting.filter((member) => !matcher.owners.has(member)) : fitting;
}

/**
 * @param {Matcher} matcher
 * @param {Firing} firing
 * @param {number} alternative
 * @returns {Option | null}
 */
function optionOf(matcher, firing, alternative) {
  const statement = matcher.plan.rules[firing.rule].alternatives[alternative];
  /** @type {Binding} */
  let settled = new Map(firing.trigger === null ? [] : [[0, firing.trigger]]);
  const onTrigger = statement.conditions.filter(({ slots }) => slots.every((slot) => slot === 0));
  if (!onTrigger.every((condition) => matcher.meets(condition, () => firing.trigger ?? 0))) return null;
  /** @type {Candidates} */
  const contested = new Map();
  for (const group of groupsOf(statement)) {
    const fitting = group.map((slot) => {
      const claim = claimOf(matcher.plan, firing, alternative, slot - 1);
      return /** @type {const} */ ([slot, candidatesFor(matcher, statement.patterns[slot - 1], claim)]);
    });
    const candidates = matcher.narrowed(statement.conditions, settled, new Map(fitting));
    const found = matcher.bindings(statement, settled, candidates, new Set()).next().value;
    if (!found) {
      const empty = group.filter((slot) => candidates.get(slot)?.length === 0);
      const names = (empty.length > 0 ? empty : group).map((slot) => statement.patterns[slot - 1].name);
      firing.unserved = [...new Set([...firing.unserved, ...names])];
      return null;
    }
    if (group.some((slot) => isTied(statement.patterns[slot - 1]))) {
      candidates.forEach((members, slot) => contested.set(slot, members));
    } else {
      settled = found;
    }
  }
  return { statement, settled, contested };
}
