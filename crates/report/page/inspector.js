/** @file The panel on one token: its times, its rules and witnesses, and the control for its duration. */

import { byId, element, linkTo, listItems } from "./dom.js";
import { memberOf } from "./matching.js";
import { allowedBy, durationOf, notchOf } from "./outcome.js";
import { spellBounds } from "./rational.js";

/** @import {Firing, Member, Plan, View} from "./types.js" */

const MOST_LISTED = 12;
const STATES = {
  holds: "✓ Holds",
  broken: "✕ Broken",
  contested: "✕ No token left",
  given: "– Waived, as the token is given",
  undecided: "? Not decided",
};

export const durationSlider = /** @type {HTMLInputElement} */ (byId("duration-slider"));
export const durationField = /** @type {HTMLInputElement} */ (byId("duration-field"));

/**
 * @param {View} view
 * @param {Member} member
 */
export function inspect(view, member) {
  const { plan, outcome, evaluation } = view;
  const token = plan.tokens[member];
  byId("token-name").textContent = token.name;
  byId("token-times").replaceChildren(
    timesRow("Starts", `${outcome.times[member].start}`, spellBounds(token.start)),
    timesRow("Ends", `${outcome.times[member].end}`, token.commandedEnd ? "commanded" : spellBounds(token.end)),
    timesRow("Lasts", `${durationOf(outcome, member)}`, spellBounds(token.duration)),
  );
  byId("token-uncounted").hidden = outcome.counts[member];
  showDuration(view, member);
  const fired = evaluation.firings.filter(({ trigger }) => trigger === member);
  const served = evaluation.firings.filter(({ witnesses }) => witnesses.some((witness) => witness.member === member));
  // Its own uses are among the witnesses of the rules that it fires.
  const uses = plan.uses.filter(
    ({ span, trigger }) => trigger !== member && span.some(({ point }) => point?.token === member),
  );
  const escaped = outcome.counts[member] ? [] : plan.rules.filter(({ trigger }) => trigger === token.target);
  byId("token-rules").replaceChildren(
    ...section(
      "Rules that it fires",
      listItems(fired, MOST_LISTED, (firing) => firingDetails(plan, firing)),
    ),
    ...section(
      "Rules that it escapes",
      listItems(escaped, MOST_LISTED, ({ name }) => [name]),
    ),
    ...section(
      "Witness for",
      listItems(served, MOST_LISTED, ({ rule, trigger, witnesses }) => [
        ...witnesses.flatMap((each) => (each.member === member ? [element("span", "tag", [each.name]), " "] : [])),
        plan.rules[rule].name,
        ...(trigger === null ? [] : [", for ", linkTo(plan, trigger)]),
      ]),
    ),
    ...section(
      "Resources that follow it",
      listItems(uses, MOST_LISTED, ({ name }) => [name]),
    ),
  );
}

/**
 * @param {string} heading
 * @param {string} here
 * @param {string} possible
 */
function timesRow(heading, here, possible) {
  return element("tr", "", [
    element("th", "", [heading]),
    element("td", "", [here]),
    element("td", "faint", [possible]),
  ]);
}

/**
 * @param {string} heading
 * @param {HTMLElement[]} items
 */
function section(heading, items) {
  return items.length === 0 ? [] : [element("h3", "", [heading]), element("ul", "", items)];
}

/**
 * @param {Plan} plan
 * @param {Firing} firing
 */
function firingDetails(plan, { rule, state, witnesses, unserved }) {
  return [
    element("b", state, [STATES[state]]),
    `: ${plan.rules[rule].name}`,
    ...(state === "broken" && unserved.length > 0
      ? [element("p", "", [`No witness for ${unserved.join(", ")}.`])]
      : []),
    ...witnesses.map(({ name, member }) =>
      element("p", "", [
        element("span", "tag", [name]),
        " ",
        member < plan.tokens.length ? linkTo(plan, member) : memberOf(plan, member).name,
      ]),
    ),
    element("p", "faint rule", [plan.rules[rule].text]),
  ];
}

/**
 * @param {View} view
 * @param {Member} member
 */
function showDuration({ outcome }, member) {
  const choice = outcome.choices[member];
  byId("duration").hidden = !choice;
  if (!choice) return;
  const duration = durationOf(outcome, member);
  durationSlider.disabled = choice.low.compare(choice.high) === 0;
  durationSlider.value = String(Math.round(notchOf(choice, duration)));
  durationSlider.setAttribute("aria-valuetext", `${duration}`);
  durationField.value = `${duration}`;
  durationField.removeAttribute("aria-invalid");
  byId("duration-note").textContent = `It may last ${spellBounds(allowedBy(choice))} from this start.`;
}
