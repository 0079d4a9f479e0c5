/** @file Says how the plan, and each rule, fares in the outcome on view. */

import { byId, element, linkTo, listItems } from "./dom.js";
import { fails, isUndecided } from "./evaluation.js";

/** @import {Firing, Plan, View} from "./types.js" */

const HEADLINES = {
  holds: "✓ The plan holds in this outcome",
  breaks: "✕ The plan breaks in this outcome",
  excluded: "⊘ The assumptions exclude this outcome",
  undecided: "? This outcome has too many ways to match tokens to try here",
};

/** @param {View} view */
export function showStatus({ plan, evaluation }) {
  const { state, faults, firings } = evaluation;
  byId("status").className = state;
  if (byId("headline").textContent !== HEADLINES[state]) byId("headline").textContent = HEADLINES[state];
  const items = listItems(faults, 50, ({ text, members }) => [
    text,
    ...members
      .slice(0, 6)
      .flatMap((member) => [" ", members.length > 1 ? linkTo(plan, member) : linkTo(plan, member, "Show")]),
  ]);
  byId("faults").replaceChildren(...items);
  /** @type {Firing[][]} */
  const byRule = plan.rules.map(() => []);
  for (const firing of firings) byRule[firing.rule].push(firing);
  byRule.forEach((own, rule) => byId(`rule-${rule}`).replaceChildren(...ruleState(plan, own)));
}

/**
 * @param {Plan} plan
 * @param {Firing[]} firings Those of one rule.
 * @returns {(Node | string)[]}
 */
function ruleState(plan, firings) {
  const [failed, held] = [firings.filter(fails), firings.filter(({ state }) => state === "holds")];
  const first = failed[0]?.trigger ?? null;
  if (first !== null)
    return [
      element("b", "broken", [`✕ Fails ${failed.length} of ${firings.length}`]),
      " ",
      linkTo(plan, first, "Show"),
    ];
  if (failed.length > 0) return [element("b", "broken", ["✕ Fails"])];
  if (firings.some(isUndecided)) return ["? Not decided"];
  if (held.length === 0) return [element("span", "faint", ["– Not fired"])];
  if (held[0].trigger !== null) return [element("b", "holds", ["✓ Holds"]), ` ${held.length}×`];
  const witnesses = held[0].witnesses.slice(0, 6).flatMap(({ name, member }) => [" ", linkTo(plan, member, name)]);
  return [element("b", "holds", ["✓ Holds"]), ...witnesses];
}
