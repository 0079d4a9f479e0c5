//! The plan with the greatest margin.
//!
//! The optimum is a fraction with a small denominator, so once it is closely bracketed it is the simplest one between
//! the brackets. Whether a candidate is the optimum is asked a hair above or below it, where no other such fraction
//! can lie.
//!
//! Each question is about plans whose uses the problem allows as it is stated. A wider problem may allow more, and
//! could have a plan where a narrower one has none.

use strongline_model::{Effect, Number, Problem, Target, Timeline, TimelineKind, ValueId};
use strongline_planner::DEFAULT_TOKEN_LIMIT;
use strongline_smt::Halt;
use strongline_validator::{Margin, margin_full};

use super::{Inquiry, Optimum, Standing};
use crate::analyst::{Answer, Found};
use crate::findings::runs_out;
use crate::numbers::{constants, middling, nearness, unit};
use crate::patience::Patience;
use crate::{Analyst, Doubt};

/// More than the square of the number of time points in any plan that a machine can hold.
const VAST: i128 = 10i128.pow(24);
/// A hair is less than this part of the unit.
const LEAST_FINENESS: i64 = 1000;
/// How many questions in a row may bring no better plan while one is open, before a round ends.
const MOST_FRUITLESS: usize = 5;

pub(super) fn maximize(
    analyst: &Analyst,
    problem: &Problem,
    patience: Patience,
    observer: &mut dyn FnMut(&Optimum),
) -> Result<Optimum, Halt> {
    match analyst.ask("looking for a first plan", problem, None) {
        Ok(Answer::Plan(found)) => {
            analyst.pursue(MarginSearch::new(problem, *found, patience), MarginSearch::optimum, observer)
        }
        Ok(Answer::NoPlan) => Ok(Optimum::NoPlan),
        Ok(Answer::Open(limit)) | Err(Halt::Limit(limit)) => Ok(Optimum::Unknown { limit, bound: None }),
        Err(halt) => Err(halt),
    }
}

struct MarginSearch<'p> {
    problem: &'p Problem,
    unit: Number,
    /// The token limit for margins at which a cycle of values takes hardly any time.
    crowd_limit: usize,
    best: Found,
    /// The margin of `best`, or until that is measured, one at which it is strong.
    reached: Reached,
    /// The least margin that is known to have no plan.
    refuted: Option<Number>,
    round: Round,
    patience: Patience,
    conclusion: Option<Standing>,
}

#[derive(Clone)]
enum Reached {
    AtLeast(Number),
    Measured { value: Number, attained: bool },
    Unbounded,
}

/// What was asked since the patience was last renewed.
#[derive(Default)]
struct Round {
    /// The least margin that stayed open, if that is below the least one refuted.
    open: Option<Number>,
    /// Whether a hair above the best margin was asked about, and whether that stayed open.
    above: Option<bool>,
    /// Whether a hair below the least refuted margin has no plan either.
    is_refuted_below: bool,
    asked_vast: bool,
    /// Whether the last turn went to the simplest candidate.
    guessed: bool,
    fruitless: usize,
}

impl<'p> MarginSearch<'p> {
    fn new(problem: &'p Problem, best: Found, patience: Patience) -> Self {
        let longest = best.plan.timelines.iter().map(|row| row.tokens.len()).max().unwrap_or(0);
        Self {
            problem,
            unit: unit(constants(problem)),
            crowd_limit: DEFAULT_TOKEN_LIMIT + 4 * longest,
            best,
            reached: Reached::AtLeast(Number::ZERO),
            refuted: None,
            round: Round::default(),
            patience,
            conclusion: None,
        }
    }

    fn optimum(&self) -> Optimum {
        let value = match &self.reached {
            Reached::AtLeast(value) | Reached::Measured { value, .. } => value,
            Reached::Unbounded => return Optimum::of(&self.best, None, Standing::Unbounded),
        };
        let unproven = || Standing::Unproven { bound: self.refuted.clone(), doubt: self.patience.doubt() };
        Optimum::of(&self.best, Some(value.clone()), self.conclusion.clone().unwrap_or_else(unproven))
    }

    /// So small that no margin at which a verdict changes lies this near to `margin`, but for `margin` itself.
    fn hair(&self, margin: &Number) -> Number {
        let fineness = most_points(self.problem, &(margin + &self.unit / Number::from(LEAST_FINENESS)))
            .map_or(VAST.into(), |points| &points * &points + Number::from(LEAST_FINENESS));
        &self.unit / (margin / &self.unit).denominator() / fineness.min(VAST.into())
    }

    /// Whether a plan is strong both as given and at `margin`. `None` leaves that open, and `Some(None)` refutes it.
    fn ask(&mut self, topic: &str, margin: &Number, analyst: &Analyst) -> Result<Option<Option<Found>>, Halt> {
        let (mut analyst, widened) = (analyst.clone(), self.problem.widened(margin));
        if self.problem.timelines.iter().any(|timeline| is_crowded(timeline, margin)) {
            if runs_out(&widened) {
                return Ok(Some(None));
            }
            analyst.search.token_limit.get_or_insert(self.crowd_limit);
        }
        let best = match &self.reached {
            Reached::AtLeast(value) | Reached::Measured { value, .. } => format!(" (best so far: {value})"),
            Reached::Unbounded => String::new(),
        };
        match analyst.ask_widened(&format!("trying {topic}{best}"), self.problem, margin, self.patience.slice)? {
            Answer::Plan(found) => match analyst.certify(self.problem, found.plan)? {
                Some(found) => return Ok(Some(Some(found))),
                None if self.problem.has_assumptions() => self.patience.note(Doubt::Assumptions),
                None => return Err(Halt::Internal("a plan is strong only with more uncertainty".to_owned())),
            },
            Answer::NoPlan => return Ok(Some(None)),
            Answer::Open(limit) => self.patience.note(limit),
        }
        Ok(None)
    }

    fn ask_at(&mut self, margin: Number, analyst: &Analyst) -> Result<(), Halt> {
        match self.ask(&format!("margin {margin}"), &margin, analyst)? {
            Some(Some(found)) => {
                (self.best, self.reached) = (found, Reached::AtLeast(margin));
                (self.round.above, self.round.fruitless) = (None, 0);
            }
            Some(None) => (self.refuted, self.round.open, self.round.is_refuted_below) = (Some(margin), None, false),
            None => self.round.open = Some(margin),
        }
        Ok(())
    }

    fn ask_above(&mut self, value: &Number, attained: bool, analyst: &Analyst) -> Result<(), Halt> {
        match self.ask(&format!("any margin above {value}"), &(value + self.hair(value)), analyst)? {
            Some(None) if attained => self.conclusion = Some(Standing::Attained),
            // The optimum is `value`. Another plan may yet be strong there.
            Some(None) => self.ask_at(value.clone(), analyst)?,
            answer => self.round.above = Some(answer.is_none()),
        }
        Ok(())
    }

    fn ask_below(&mut self, value: &Number, refuted: Number, analyst: &Analyst) -> Result<(), Halt> {
        match self.ask(&format!("every margin below {refuted}"), &(&refuted - self.hair(&refuted)), analyst)? {
            Some(Some(_)) => {
                let near = &refuted - nearness(&self.unit.clone().min(refuted.clone()));
                self.conclusion = Some(Standing::Approached(refuted));
                if near > *value {
                    self.patience.slice = None;
                    self.ask_at(near, analyst)?;
                }
            }
            Some(None) => self.round.is_refuted_below = true,
            None => self.round.open = Some(refuted),
        }
        Ok(())
    }

    fn ask_vast(&mut self, value: &Number, analyst: &Analyst) -> Result<(), Halt> {
        self.round.asked_vast = true;
        let largest = constants(self.problem).map(Number::abs).fold(Number::ONE, Number::max);
        let vast = largest.ceil() * Number::from(VAST);
        match self.ask("an unbounded margin", &vast, analyst)? {
            Some(Some(found)) => {
                self.conclusion = Some(Standing::Unbounded);
                // A plan whose commands wait for the vast margin is of use to nobody.
                if analyst.certify(&self.problem.widened(&(&vast * &vast)), found.plan.clone())?.is_some() {
                    (self.best, self.reached) = (found, Reached::AtLeast(vast));
                }
            }
            Some(None) => {}
            None => self.round.open = Some(value * Number::from(8)),
        }
        Ok(())
    }

    fn measure(&mut self, analyst: &Analyst) -> Result<(), Halt> {
        analyst.run.monitor.progress("working out the margin of the best plan so far");
        self.reached = match margin_full(self.problem, &self.best.plan, &analyst.run)? {
            Margin::Bounded { value, attained, .. } => Reached::Measured { value, attained },
            Margin::Unbounded => Reached::Unbounded,
            Margin::NotStrong(_) => return Err(Halt::Internal("a strong plan has no margin".to_owned())),
        };
        if let Reached::Measured { value, .. } = &self.reached {
            self.round.open.take_if(|open| *open <= *value);
        }
        Ok(())
    }

    /// Looks for a margin that has no plan.
    fn climb(&mut self, value: &Number, attained: bool, analyst: &Analyst) -> Result<(), Halt> {
        if value.is_zero() && self.round.above.is_none() {
            self.ask_above(value, attained, analyst)
        } else if *value >= self.problem.horizon && !self.round.asked_vast {
            self.ask_vast(value, analyst)
        } else {
            self.ask_at((value * Number::from(2)).floor() + Number::ONE, analyst)
        }
    }

    /// Takes turns to try the simplest candidate, which ends the search, and the middle, which makes it converge.
    fn close_in(&mut self, value: &Number, attained: bool, ceiling: Number, analyst: &Analyst) -> Result<(), Halt> {
        self.round.guessed = !self.round.guessed;
        if !self.round.guessed {
            return self.ask_at(middling(value, &ceiling), analyst);
        }
        let low = if self.round.above.is_some() { value + self.hair(value) } else { value.clone() };
        let is_candidate = self.round.open.is_none() && !self.round.is_refuted_below;
        let high = if is_candidate { ceiling.clone() } else { &ceiling - self.hair(&ceiling) };
        let scale = if &high - &low < self.unit { self.unit.clone() } else { Number::ONE };
        match Number::simplest_between(&low / &scale, high.max(low) / &scale) * scale {
            candidate if candidate == *value => self.ask_above(value, attained, analyst),
            candidate if candidate == ceiling => self.ask_below(value, ceiling, analyst),
            candidate => self.ask_at(candidate, analyst),
        }
    }

    /// Whether open questions leave this round nothing worth asking.
    fn is_stuck(&mut self, value: &Number) -> bool {
        self.round.fruitless += usize::from(self.round.open.is_some() || self.round.above == Some(true));
        let is_near = |open: &Number| (open - value) * Number::from(8) <= *open;
        self.round.fruitless > MOST_FRUITLESS || self.round.open.as_ref().is_some_and(is_near)
    }
}

impl Inquiry for MarginSearch<'_> {
    fn advance(&mut self, analyst: &Analyst) -> Result<bool, Halt> {
        let (value, attained) = match self.reached.clone() {
            Reached::AtLeast(_) => return self.measure(analyst).map(|()| true),
            Reached::Measured { value, attained } if self.conclusion.is_none() => (value, attained),
            Reached::Measured { .. } | Reached::Unbounded => return Ok(false),
        };
        let is_stuck = self.is_stuck(&value);
        match (self.round.open.clone(), self.refuted.clone()) {
            (_, Some(refuted)) if refuted == value && !attained => self.conclusion = Some(Standing::Approached(value)),
            (_, Some(refuted)) if refuted <= value => {
                return Err(Halt::Internal(format!("a plan has margin {value}, but none was found for {refuted}")));
            }
            (open, _) if is_stuck && self.round.above.is_none() && open.as_ref() != Some(&value) => {
                self.ask_above(&value, attained, analyst)?;
            }
            _ if is_stuck => {
                self.round = Round::default();
                return Ok(self.patience.renew());
            }
            (Some(ceiling), _) | (None, Some(ceiling)) => self.close_in(&value, attained, ceiling, analyst)?,
            (None, None) => self.climb(&value, attained, analyst)?,
        }
        Ok(true)
    }
}

/// A bound on the time points of any plan that matters at `margin` or below, if there is one. The built-in solver can
/// take the hair that this gives, where it cannot take [`VAST`].
fn most_points(problem: &Problem, margin: &Number) -> Option<Number> {
    if problem.synchronizations.iter().any(|rule| matches!(rule.trigger, Target::Use(_, Effect::Production))) {
        return None;
    }
    let tokens = problem.timelines.iter().map(|timeline| match &timeline.kind {
        TimelineKind::Observed(seen) => Some(seen.len().into()),
        // Each cycle has a value that keeps more than a quarter of its least duration.
        TimelineKind::Sequential if !is_crowded(timeline, margin) => {
            let least = timeline.values.iter().map(|value| value.duration.least()).filter(Number::is_positive).min();
            let cycles = least.map_or(Number::ZERO, |least| (&problem.horizon * Number::from(4) / least).ceil());
            Some((cycles + Number::from(2)) * Number::from(timeline.values.len()))
        }
        TimelineKind::Sequential | TimelineKind::Overlapping => None,
    });
    let tokens: Number = tokens.sum::<Option<Number>>()?;
    let uses = problem.rules().map(|rule| {
        let patterns = problem.alternatives(rule).iter().flat_map(|statement| &statement.patterns);
        let uses = Number::from(patterns.filter(|pattern| matches!(pattern.target, Target::Use(..))).count());
        if problem.trigger(rule).is_some() { uses * &tokens } else { uses }
    });
    Some((uses.sum::<Number>() + tokens + Number::from(problem.timelines.len() + 1)) * Number::from(2))
}

/// Whether `margin` takes three quarters or more off the least duration of each value of some cycle. The tokens that
/// can matter then grow without bound as the margin does.
fn is_crowded(timeline: &Timeline, margin: &Number) -> bool {
    let mut shrunk: Vec<bool> = (timeline.values.iter())
        .map(|value| {
            let lost = if value.is_uncontrollable() { margin.clone() } else { Number::ZERO };
            lost * Number::from(4) >= value.duration.least() * Number::from(3)
        })
        .collect();
    let leads_on = |shrunk: &[bool], from| timeline.successors(ValueId(from)).any(|step| shrunk[step.to.0]);
    while let Some(dead_end) = (0..shrunk.len()).find(|&value| shrunk[value] && !leads_on(&shrunk, value)) {
        shrunk[dead_end] = false;
    }
    timeline.kind == TimelineKind::Sequential && shrunk.contains(&true)
}
