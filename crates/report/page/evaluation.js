/** @file Decides whether the plan holds in one outcome. */

import { checkRules } from "./firings.js";
import { levelsOf, overdrafts } from "./levels.js";
import { Matcher, memberOf } from "./matching.js";
import { durationOf } from "./outcome.js";
import { spellBounds } from "./rational.js";

/** @import {Evaluation, Fault, Firing, Outcome, Plan} from "./types.js" */

/**
 * @param {Plan} plan
 * @param {Outcome} outcome
 * @returns {Evaluation}
 */
export function evaluate(plan, outcome) {
  const [assumed, required] = [true, false].map((kind) => checkRules(new Matcher(plan, outcome), kind));
  const levels = plan.resources.map((_, resource) => levelsOf(plan, outcome, resource));
  const found = { firings: [...required, ...assumed], levels };
  const exclusions = ruleFaults(plan, assumed);
  if (exclusions.length > 0) return { ...found, state: "excluded", faults: exclusions };
  if (assumed.some(isUndecided)) return { ...found, state: "undecided", faults: [] };
  const faults = [
    ...plan.faults,
    ...durationFaults(plan, outcome),
    ...horizonFaults(plan, outcome),
    ...ruleFaults(plan, required),
    ...levels.flatMap((steps, resource) => overdrafts(plan, outcome, resource, steps)),
  ];
  if (faults.length > 0) return { ...found, state: "breaks", faults };
  return { ...found, state: required.some(isUndecided) ? "undecided" : "holds", faults };
}

/**
 * Whether an assumed synchronization rules the outcome out.
 * @param {Plan} plan
 * @param {Outcome} outcome
 */
export function isExcluded(plan, outcome) {
  return checkRules(new Matcher(plan, outcome), true).some(fails);
}

/** @param {Firing} firing */
export function fails({ state }) {
  return state === "broken" || state === "contested";
}

/** @param {Firing} firing */
export function isUndecided({ state }) {
  return state === "undecided";
}

/**
 * @param {Plan} plan
 * @param {Firing[]} firings
 * @returns {Fault[]}
 */
function ruleFaults(plan, firings) {
  return firings.filter(fails).map(({ rule, trigger, state, unserved }) => {
    const whose = trigger === null ? "" : ` for ${memberOf(plan, trigger).name}`;
    const lacking = unserved.length > 0 ? `: no witness for ${unserved.join(", ")}` : "";
    const why = state === "contested" ? ": too few tokens are left for its exclusive patterns" : lacking;
    return {
      text: `The ${plan.rules[rule].name} does not hold${whose}${why}.`,
      members: trigger === null ? [] : [trigger],
    };
  });
}

/**
 * @param {Plan} plan
 * @param {Outcome} outcome
 * @returns {Fault[]}
 */
function durationFaults(plan, outcome) {
  return plan.tokens.flatMap(({ name, duration }, member) => {
    const lasts = durationOf(outcome, member);
    if (lasts.isWithin(duration)) return [];
    return [{ text: `${name} lasts ${lasts}, but must last ${spellBounds(duration)}.`, members: [member] }];
  });
}

/**
 * @param {Plan} plan
 * @param {Outcome} outcome
 * @returns {Fault[]}
 */
function horizonFaults(plan, outcome) {
  const [wrongSign, side] = plan.boundary === "inside" ? [1, "after"] : [-1, "before"];
  return plan.timelines.flatMap(({ name, kind, start, tokens }) => {
    if (kind === "observed") return [];
    const last = kind === "overlapping" ? tokens : tokens.slice(-1);
    const ends = last.map((member) => ({
      what: plan.tokens[member].name,
      end: outcome.times[member].end,
      members: [member],
    }));
    if (tokens.length === 0) ends.push({ what: `The empty timeline ${name}`, end: start, members: [] });
    return ends
      .filter(({ end }) => end.compare(plan.horizon) === wrongSign)
      .map(({ what, end, members }) => ({
        text: `${what} ends at ${end}, ${side} the horizon ${plan.horizon}.`,
        members,
      }));
  });
}
