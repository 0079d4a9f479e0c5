//! A planner and a validator that are too slow to use, and simple enough to trust.
//!
//! For each way to fill the timelines with values, the definition of a strong plan goes to the solver as one
//! quantified formula. It shares only the model with the engines: what a relation means, and what a use may follow.
//! Nothing is clever. The solver must take quantifiers, and parameters and amounts must have small ranges.

mod choices;
mod meaning;
mod shapes;

use strongline_model::{FullPlan, Problem};
use strongline_smt::{Assignment, Halt, Linear, Logic, Quantifier, Run, Session, Sort, Term};

use choices::Choices;
use meaning::Meaning;

/// How far the oracle looks.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    /// The most tokens on a sequential timeline.
    pub tokens: usize,
    /// The most tokens on an overlapping timeline.
    pub overlapping: usize,
    /// The most productions added to one resource.
    pub productions: usize,
    /// The most ways to fill all the timelines. Those with the fewest tokens are tried.
    pub shapes: usize,
}

impl Default for Bounds {
    fn default() -> Self {
        Self { tokens: 10, overlapping: 3, productions: 2, shapes: 3000 }
    }
}

/// What the oracle concludes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ruling {
    /// A strong plan, with as few tokens as any that was tried.
    Plan(FullPlan),
    /// There is no strong plan, with any number of tokens.
    NoPlan,
    /// There is none within the bounds, but there may be a larger one.
    Inconclusive,
}

/// Looks for a strong plan within `bounds`.
pub fn solve(problem: &Problem, bounds: Bounds, run: &Run) -> Result<Ruling, Halt> {
    let (shapes, all) = shapes::enumerate(problem, bounds);
    let mut screen = Session::start(run, Logic::default())?;
    for shape in shapes.iter().filter(|shape| shapes::has_values_of_facts(problem, shape)) {
        if survives_extremes(problem, shape, bounds.productions, &mut screen)? {
            let mut session = Session::start(run, Logic { integers: false, quantifiers: true })?;
            let choices = Choices::new(problem, shape, bounds.productions, &mut session);
            if let Some(model) = strong_choice(&choices, &mut session)? {
                return Ok(Ruling::Plan(choices.plan(&model)));
            }
        }
    }
    Ok(if all && choices::replenished(problem).next().is_none() { Ruling::NoPlan } else { Ruling::Inconclusive })
}

/// Whether the well-formed `plan` is strong. If it lists no uses, it may add `productions` to each resource.
pub fn is_strong(problem: &Problem, plan: &FullPlan, productions: usize, run: &Run) -> Result<bool, Halt> {
    let added = plan.timed_uses().map_or(productions, |uses| uses.iter().filter(|each| each.owner.is_none()).count());
    let mut session = Session::start(run, Logic { integers: false, quantifiers: true })?;
    let choices = Choices::new(problem, &shapes::of(plan), added, &mut session);
    session.assert(choices.are_those_of(plan));
    Ok(strong_choice(&choices, &mut session)?.is_some())
}

/// The definition: there is an outcome, and every outcome meets the requirements.
fn strong_choice(choices: &Choices, session: &mut Session) -> Result<Option<Assignment>, Halt> {
    let some = Meaning::new(choices, |_, _| session.real("end")).is_outcome();
    session.assert(some);
    let shortest = Meaning::new(choices, |_, _| session.real("end")).follows_what_counts();
    session.assert(shortest);
    let mut bound = Vec::new();
    let mut any = || {
        bound.push(session.variables().fresh("any", Sort::Real));
        Linear::from(&bound[bound.len() - 1])
    };
    let every = Meaning::new(choices, |_, _| any());
    let (defined, bounded) = every.levels(&any(), &mut any);
    let strong = (every.is_outcome() & defined).implies(every.requirements() & bounded);
    session.assert(Term::quantified(Quantifier::ForAll, bound, strong));
    session.solve(&[])
}

/// Two instances of the definition, with no quantifier: all durations shortest, and all longest. It only saves time.
fn survives_extremes(
    problem: &Problem,
    shape: &shapes::Shape,
    added: usize,
    session: &mut Session,
) -> Result<bool, Halt> {
    session.push()?;
    let choices = Choices::new(problem, shape, added, session);
    let some = Meaning::new(&choices, |_, _| session.real("end"));
    session.assert(some.is_outcome() & some.requirements());
    for longest in [false, true] {
        let extreme = Meaning::new(&choices, |start, duration| {
            start + duration.high.clone().filter(|_| longest).unwrap_or_else(|| duration.least())
        });
        let mut required = extreme.requirements();
        for instant in extreme.instants() {
            let (defined, bounded) = extreme.levels(&instant, &mut || session.real("share"));
            required = required & defined & bounded;
        }
        session.assert(extreme.is_outcome().implies(required));
    }
    let survives = session.solve(&[])?.is_some();
    session.pop()?;
    Ok(survives)
}
