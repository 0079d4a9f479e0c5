//! The constructive search: builds a plan goal by goal, in about linear time where there is room to spare.
//!
//! It is plan-space planning on timelines, as in EUROPA (Frank and Jónsson, 2003), with a bounded search for each goal.
//! After each goal the plan is whole: no gap is open, and every rule that has fired is met.
//!
//! Its plans have the same witnesses in all outcomes, and rely on no assumption. It proves nothing.

mod arguments;
mod attempt;
mod automaton;
mod cost;
mod differences;
mod domain;
mod extract;
mod flaw;
mod gaps;
mod goals;
mod grid;
mod insertion;
mod leveling;
mod network;
mod obstacles;
mod pace;
mod partial;
mod placement;
mod profile;
mod repair;
mod retraction;
mod routes;
mod rules;
mod search;
mod selection;
mod tactic;
mod token;
mod tuning;
mod uses;
mod wheel;
mod witnesses;

pub use search::search;
pub use selection::select;
