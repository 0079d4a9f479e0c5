/** @file Shares out the tokens among the exclusive and given patterns, no two of which may have the same one. */

import { OutOfSteps, isTied } from "./matching.js";

/** @import {Binding, Candidates, Matcher} from "./matching.js" */
/** @import {Firing, Member, Statement} from "./types.js" */
/** @typedef {{statement: Statement, settled: Binding, contested: Candidates}} Option An alternative that may hold. */
/** @typedef {{firing: Firing, options: Option[]}} Demand */

/**
 * @param {Firing} firing
 * @param {Statement} statement
 * @param {Binding} binding
 */
export function hold(firing, statement, binding) {
  firing.state = "holds";
  firing.witnesses = statement.patterns.map(({ name }, index) => ({ name, member: binding.get(index + 1) ?? -1 }));
}

/**
 * Settles each firing that needs a tie, or whose trigger may be given. One left `contested` lost its tokens to others.
 * @param {Matcher} matcher
 * @param {Demand[]} demands Facts first, since they decide which tokens are given.
 */
export function shareOut(matcher, demands) {
  const givable = new Set(demands.flatMap((demand) => wanted(demand, "given")));
  /** @param {Demand} demand */
  const mayBeGiven = ({ firing }) => firing.trigger !== null && givable.has(firing.trigger);
  const open = demands.filter((demand) => demand.firing.state === "contested" || mayBeGiven(demand));
  const outnumbered = matchUp(open.filter((demand) => demand.options.length === 1 && !mayBeGiven(demand)));
  for (const rivals of rivalries(
    open.filter((demand) => !outnumbered.has(demand)),
    mayBeGiven,
  )) {
    try {
      // Leaving out the firing that the search could not get past shows how the others hold.
      for (let stuck = search(matcher, rivals); stuck >= 0; stuck = search(matcher, rivals)) rivals.splice(stuck, 1);
    } catch (error) {
      if (!(error instanceof OutOfSteps)) throw error;
      for (const { firing } of rivals) firing.state = "undecided";
    }
  }
}

/**
 * The tokens that the patterns of one kind may be tied to.
 * @param {Demand} demand
 * @param {"exclusive" | "given"} kind
 */
function wanted({ options }, kind) {
  return options.flatMap(({ statement, contested }) =>
    [...contested].flatMap(([slot, members]) => (statement.patterns[slot - 1].kind === kind ? members : [])),
  );
}

/**
 * Matches tied patterns to tokens by augmenting paths, and puts each match first among its candidates. That settles
 * twenty-one patterns for twenty tokens, which trying each order never would.
 * @param {Demand[]} demands Those with just one way to hold.
 * @returns {Set<Demand>} Those for which too few tokens are left.
 */
function matchUp(demands) {
  /** @type {Map<Member, Member[]>} The candidates of the pattern that has each token. */
  const holders = new Map();
  /** @type {(members: Member[], seen: Set<Member>) => boolean} */
  const place = (members, seen) => {
    const found =
      members.find((member) => !holders.has(member)) ??
      members.find((member) => !seen.has(member) && place(holders.get(member) ?? [], seen.add(member)));
    if (found !== undefined) holders.set(found, members);
    return found !== undefined;
  };
  const outnumbered = demands.filter(({ options: [{ statement, contested }] }) =>
    [...contested].some(([slot, members]) => isTied(statement.patterns[slot - 1]) && !place(members, new Set())),
  );
  holders.forEach((members, member) => members.unshift(...members.splice(members.indexOf(member), 1)));
  return new Set(outnumbered);
}

/**
 * Splits the demands into sets that have no token in common, each in the order given.
 * @param {Demand[]} demands
 * @param {(demand: Demand) => boolean} mayBeGiven
 */
function rivalries(demands, mayBeGiven) {
  /** @type {{tokens: Set<Member | null>, indices: number[]}[]} */
  let sets = [];
  demands.forEach((demand, index) => {
    const trigger = mayBeGiven(demand) ? [demand.firing.trigger] : [];
    const own = [...wanted(demand, "exclusive"), ...wanted(demand, "given"), ...trigger];
    const joined = sets.filter(({ tokens }) => own.some((token) => tokens.has(token)));
    const tokens = new Set([...own, ...joined.flatMap((set) => [...set.tokens])]);
    const indices = [...joined.flatMap((set) => set.indices), index];
    sets = [...sets.filter((set) => !joined.includes(set)), { tokens, indices }];
  });
  return sets.map(({ indices }) => indices.sort((a, b) => a - b).map((index) => demands[index]));
}

/**
 * Looks, by backtracking, for ties that serve all of `rivals`.
 * @param {Matcher} matcher
 * @param {Demand[]} rivals
 * @returns {number} The position of the furthest demand that could not be served, or -1 if all were.
 */
function search(matcher, rivals) {
  const shared = { taken: new Set(), given: new Set() };
  /** @type {Generator<void, void>[]} */
  const trail = [];
  let furthest = 0;
  while (trail.length < rivals.length) {
    furthest = Math.max(furthest, trail.length);
    trail.push(ways(matcher, rivals[trail.length], shared));
    while (trail[trail.length - 1].next().done) {
      trail.pop();
      if (trail.length === 0) return furthest;
    }
  }
  return -1;
}

/**
 * Makes a firing hold in each way in turn, and leaves it failed after the last.
 * @param {Matcher} matcher
 * @param {Demand} demand
 * @param {{taken: Set<Member>, given: Set<Member | null>}} shared
 * @returns {Generator<void, void>}
 */
function* ways(matcher, { firing, options }, { taken, given }) {
  if (firing.state === "undecided") throw new OutOfSteps();
  if (given.has(firing.trigger)) {
    Object.assign(firing, { state: "given", witnesses: [] });
    yield;
  } else {
    for (const { statement, settled, contested } of options) {
      for (const binding of matcher.bindings(statement, settled, contested, taken)) {
        hold(firing, statement, binding);
        const own = firing.witnesses.filter((_, index) => statement.patterns[index].kind === "given");
        own.forEach(({ member }) => given.add(member));
        yield;
        own.forEach(({ member }) => given.delete(member));
      }
    }
  }
  Object.assign(firing, { state: options.length > 0 ? "contested" : "broken", witnesses: [] });
}
