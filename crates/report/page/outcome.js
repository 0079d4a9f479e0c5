/** @file The times of every token and use, once the uncertain durations are picked. */

import { ZERO } from "./rational.js";

/** @import {Choice, Member, Outcome, Plan, Rational, Times, Token} from "./types.js" */
/** @typedef {(choice: Choice, token: Member) => Rational} Picker */

/** How many steps a slider, a drag or a random pick takes from the shortest duration to the longest. */
export const NOTCHES = 100;

/**
 * The outcome in which each uncertain token in turn lasts as near to what `pick` says as it may.
 * @param {Plan} plan
 * @param {Picker} pick
 * @returns {Outcome}
 */
export function buildOutcome(plan, pick) {
  /** @type {Outcome} */
  const outcome = { times: [], counts: [], choices: [] };
  for (const timeline of plan.timelines) {
    let end = timeline.start;
    for (const member of timeline.tokens) {
      const token = plan.tokens[member];
      const start = token.commandedStart ?? end;
      const choice = token.commandedEnd ? null : choiceOf(plan, token, start);
      end = choice ? start.plus(pick(choice, member).clamped(allowedBy(choice))) : (token.commandedEnd ?? start);
      outcome.times.push({ start, end });
      outcome.counts.push(counts(plan, { start, end }));
      outcome.choices.push(choice);
    }
  }
  for (const use of plan.uses) {
    const [start, end] = use.span.map(({ point, offset }) =>
      point ? outcome.times[point.token][point.side].plus(offset) : offset,
    );
    outcome.times.push({ start, end });
    outcome.counts.push(use.trigger === null || outcome.counts[use.trigger]);
  }
  return outcome;
}

/**
 * How long a token may last from `start`. Its end window allows for every later observation, so no pick is a dead end.
 * @param {Plan} plan
 * @param {Token} token
 * @param {Rational} start
 * @returns {Choice}
 */
function choiceOf(plan, token, start) {
  const window = { low: token.end.low?.minus(start) ?? null, high: token.end.high?.minus(start) ?? null };
  const low = (token.duration.low ?? ZERO).clamped(window);
  const high = token.duration.high?.clamped(window) ?? window.high;
  if (high) return { low, high, isBounded: true };
  const toHorizon = plan.horizon.minus(start).clamped({ low, high: null });
  return { low, high: toHorizon.plus(plan.horizon.scaled(1, 10)), isBounded: false };
}

/** @param {Choice} choice */
export function allowedBy(choice) {
  return { low: choice.low, high: choice.isBounded ? choice.high : null };
}

/**
 * @param {Plan} plan
 * @param {Times} times
 */
function counts(plan, { start, end }) {
  if (plan.boundary === "ends-by") return end.compare(plan.horizon) <= 0;
  return plan.boundary === "inside" || start.compare(plan.horizon) < 0;
}

/**
 * @param {Outcome} outcome
 * @param {Member} member
 */
export function durationOf(outcome, member) {
  return outcome.times[member].end.minus(outcome.times[member].start);
}

/**
 * A round duration about `notch` of the way along. Along an observed timeline each range depends on the picks before
 * it, so without the rounding digits would pile up.
 * @param {Choice} choice
 * @param {number} notch
 */
export function durationAt({ low, high }, notch) {
  if (notch <= 0 || high.compare(low) <= 0) return low;
  if (notch >= NOTCHES) return high;
  const width = high.minus(low);
  const exact = low.plus(width.scaled(Math.round(notch), NOTCHES));
  return exact.roundedTo(width.scaled(1, NOTCHES).powerOfTen()).clamped({ low, high });
}

/**
 * @param {Choice} choice
 * @param {Rational} duration
 */
export function notchOf({ low, high }, duration) {
  return high.compare(low) > 0 ? NOTCHES * duration.minus(low).shareOf(high.minus(low)) : 0;
}

/**
 * Plans mostly break at the extremes, so these are picked more often than the rest.
 * @type {Picker}
 */
export function pickAtRandom(choice) {
  return durationAt(choice, (Math.random() * 1.4 - 0.2) * NOTCHES);
}
