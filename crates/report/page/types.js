/** @file The data that `src/html/data.rs` writes into the page, and what the page works out from it. */

/** @typedef {import("./rational.js").Rational} Rational */
/** @typedef {{low: Rational | null, high: Rational | null}} Bounds A closed interval. An absent bound is no limit. */
/** @typedef {"start" | "end"} Side */
/** @typedef {{start: Rational, end: Rational}} Times */
/** @typedef {number} Member A position among the tokens, which the uses of resources continue. */
/** @typedef {number} Slot A name in a statement: 0 for its trigger, and then each pattern. */

/**
 * @typedef {object} Timeline
 * @property {string} name
 * @property {"sequential" | "overlapping" | "observed"} kind
 * @property {Rational} start
 * @property {Member[]} tokens
 * @property {Member[][]} lanes
 */

/**
 * @typedef {object} Token
 * @property {string} name
 * @property {string} label
 * @property {string} target Names its value, as patterns and triggers do.
 * @property {number} shade
 * @property {string[]} arguments
 * @property {Rational | null} commandedStart
 * @property {Rational | null} commandedEnd
 * @property {Rational[]} commands
 * @property {Bounds} duration
 * @property {Bounds} start Over all outcomes.
 * @property {Bounds} end Over all outcomes.
 */

/**
 * @typedef {object} Moment
 * @property {{token: Member, side: "start" | "end"} | null} point What it follows, if not time 0.
 * @property {Rational} offset
 */

/**
 * @typedef {object} Use
 * @property {string} name
 * @property {string} target
 * @property {string[]} arguments Its amount alone.
 * @property {number} resource
 * @property {"requirement" | "consumption" | "production"} effect
 * @property {[Moment, Moment]} span Its start and its end.
 * @property {Member | null} trigger
 * @property {boolean} isGiven If so, it fires no rule.
 */

/** @typedef {{name: string, bounds: string, low: string, high: string, initial: string}} Resource */

/**
 * @typedef {object} Pattern
 * @property {string} name
 * @property {string} target
 * @property {"ordinary" | "exclusive" | "given" | "use"} kind
 * @property {Bounds} start
 * @property {Bounds} end
 * @property {Bounds} duration
 */

/** @typedef {{slots: [Slot, Slot], sides: [Side, Side], bounds: Bounds}} Difference The first point less the second. */

/**
 * @typedef {object} Constraint The sum of each factor times an argument, compared with the constant.
 * @property {Slot[]} slots
 * @property {number[]} positions
 * @property {string[]} factors
 * @property {number[]} signs The signs that the sum less the constant may have.
 * @property {string} constant
 */

/** @typedef {{patterns: Pattern[], conditions: (Difference | Constraint)[]}} Statement */
/** @typedef {{name: string, text: string, assumed: boolean, trigger: string | null, alternatives: Statement[]}} Rule */
/** @typedef {{text: string, members: Member[]}} Fault */

/**
 * @typedef {object} Plan
 * @property {Rational} horizon
 * @property {"ends-by" | "starts-before" | "inside"} boundary
 * @property {Rational} extent Where the chart stops.
 * @property {Rational} action The time by which all but observations are over.
 * @property {Timeline[]} timelines
 * @property {Token[]} tokens
 * @property {Use[]} uses
 * @property {Resource[]} resources
 * @property {Rule[]} rules
 * @property {Record<string, Member>} claims The use or tied token of a pattern, by `rule/trigger/alternative/pattern`.
 * @property {boolean} tiesKnown Whether `claims` has the ties, as it does for a strong plan.
 * @property {Fault[]} faults What is wrong whatever the durations.
 * @property {Rational[] | null} example The durations of the outcome to open with.
 */

/**
 * @typedef {object} Outcome
 * @property {Times[]} times By member.
 * @property {boolean[]} counts By member.
 * @property {(Choice | null)[]} choices By token, where the environment picks its end.
 */

/** @typedef {{low: Rational, high: Rational, isBounded: boolean}} Choice If unbounded, `high` is for drawing. */

/**
 * @typedef {object} Firing One rule, for one trigger.
 * @property {number} rule
 * @property {Member | null} trigger
 * @property {"holds" | "broken" | "contested" | "given" | "undecided"} state
 * @property {{name: string, member: Member}[]} witnesses
 * @property {string[]} unserved The patterns at which an alternative failed.
 */

/** @typedef {{time: Rational, level: bigint, isBreach: boolean}} Step */

/**
 * @typedef {object} Evaluation
 * @property {"holds" | "breaks" | "excluded" | "undecided"} state
 * @property {Fault[]} faults What breaks the plan, or else what excludes the outcome.
 * @property {Firing[]} firings
 * @property {Step[][]} levels By resource.
 */

/** @typedef {{plan: Plan, outcome: Outcome, evaluation: Evaluation}} View */

export {};
