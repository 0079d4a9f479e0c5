//! What makes a problem ill-formed. Engines may assume that a problem has no defect.

mod rules;
mod timelines;

use std::collections::HashSet;
use std::fmt;

use crate::{Argument, Constraint, Domain, Effect, Interval, Number, Origin, Problem, ResourceKind};

/// One way in which a problem is ill-formed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Defect {
    /// What is wrong.
    pub kind: DefectKind,
    /// The part of the problem, such as ``value `Sky.Clear` ``.
    pub part: String,
    /// Where that part was declared.
    pub origin: Option<Origin>,
}

impl fmt::Display for Defect {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: {}", self.part, self.kind)
    }
}

impl std::error::Error for Defect {}

/// What is wrong with a part of a problem.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DefectKind {
    /// The horizon is 0 or less.
    #[error("the horizon must be positive, and is {0}")]
    HorizonNotPositive(Number),
    /// A name has no characters.
    #[error("a name may not be empty")]
    EmptyName,
    /// Two things that are told apart by name share one. Timelines and resources share their names.
    #[error("the name `{0}` is used twice")]
    RepeatedName(String),
    /// A pattern is called `self`.
    #[error("`self` names the trigger, and cannot name a pattern")]
    ReservedName,
    /// An id points past the end of its list.
    #[error("there is no {list} at position {position}")]
    NoSuch {
        /// What the id stands for.
        list: &'static str,
        /// The id.
        position: usize,
    },
    /// A lower bound is above its upper bound.
    #[error("the interval {0} is reversed")]
    ReversedInterval(Interval),
    /// The least duration of a value is absent or negative.
    #[error("a duration needs a lower bound of 0 or more, and this is {0}")]
    NegativeDuration(Interval),
    /// A parameter type allows no argument.
    #[error("it has no members")]
    EmptyDomain,
    /// A timeline has no values.
    #[error("it has no values")]
    NoValues,
    /// An overlapping timeline is used under another boundary mode.
    #[error("an overlapping timeline needs the boundary mode `inside`")]
    OverlappingNeedsInside,
    /// An observation has too few or too many arguments.
    #[error("its value takes {expected} arguments, and it has {found}")]
    ArgumentCount {
        /// The number of parameters.
        expected: usize,
        /// The number of arguments.
        found: usize,
    },
    /// An observation's argument is not a member of its type.
    #[error("the argument {0} is outside its type")]
    ArgumentOutsideType(i64),
    /// No times fit the list of observations, up to this one.
    #[error("no outcome fits its windows, its duration and the observations before it")]
    NoOutcome,
    /// A capacity or an amount is below 0.
    #[error("an amount may not be negative, and this is {0}")]
    NegativeAmount(i64),
    /// A consumable resource starts outside its bounds.
    #[error("the initial level {0} is outside its bounds")]
    InitialLevelOutside(i64),
    /// The effect belongs to the other kind of resource.
    #[error("a {} does not fit this kind of resource", .0.name())]
    EffectDoesNotFit(Effect),
    /// A pattern on a timeline states an amount.
    #[error("only a use of a resource has an amount")]
    AmountOnToken,
    /// A use of a resource is an ordinary pattern.
    #[error("a use of a resource is always exclusive")]
    UseNotTied,
    /// A synchronization has a given pattern.
    #[error("only a fact may have a given pattern")]
    GivenOutsideFact,
    /// An assumed synchronization has an exclusive pattern, or a use.
    #[error("an assumed synchronization may have no exclusive pattern, and no use of a resource")]
    TiedInAssumption,
    /// A synchronization that a use fires is assumed.
    #[error("a rule that a use of a resource fires cannot be assumed")]
    AssumedOnUse,
    /// A synchronization that a use fires has a use.
    #[error("a rule that a use of a resource fires cannot have uses of its own")]
    UseWithinUse,
    /// A fact refers to `self`.
    #[error("a fact has no trigger, so it cannot refer to `self`")]
    TriggerInFact,
    /// A relation has more bounds than it takes.
    #[error("`{relation}` takes at most {most} bounds")]
    TooManyBounds {
        /// The relation's name.
        relation: &'static str,
        /// How many it takes.
        most: usize,
    },
    /// A reward is 0 or less.
    #[error("a reward must be positive, and this is {0}")]
    RewardNotPositive(Number),
    /// A pattern of an optional fact has a reward of its own.
    #[error("a pattern may have a reward only if its fact has none")]
    NestedReward,
    /// The rewards cannot be summed as whole numbers of 100 bits.
    #[error("the rewards up to here add up to more than 2^100 times their greatest common unit")]
    RewardsTooFine,
}

impl Problem {
    /// Every way in which this problem is ill-formed. The readers return only problems that have none.
    pub fn defects(&self) -> Vec<Defect> {
        let mut check = Check { problem: self, defects: Vec::new() };
        if !self.horizon.is_positive() {
            check.report(&Part::new(&"the problem", &None), DefectKind::HorizonNotPositive(self.horizon.clone()));
        }
        check.parameter_types();
        check.components();
        check.rules();
        check.defects
    }
}

/// A part of a problem, worded only if it turns out to have a defect.
struct Part<'a> {
    wording: &'a dyn fmt::Display,
    origin: &'a Option<Origin>,
}

impl<'a> Part<'a> {
    fn new(wording: &'a dyn fmt::Display, origin: &'a Option<Origin>) -> Self {
        Self { wording, origin }
    }
}

struct Check<'a> {
    problem: &'a Problem,
    defects: Vec<Defect>,
}

impl<'a> Check<'a> {
    fn report(&mut self, part: &Part, kind: DefectKind) {
        self.defects.push(Defect { kind, part: part.wording.to_string(), origin: part.origin.clone() });
    }

    fn name(&mut self, part: &Part, name: &'a str, seen: &mut HashSet<&'a str>) {
        if name.is_empty() {
            self.report(part, DefectKind::EmptyName);
        } else if !seen.insert(name) {
            self.report(part, DefectKind::RepeatedName(name.to_owned()));
        }
    }

    fn interval(&mut self, part: &Part, interval: &Interval) {
        if interval.is_empty() {
            self.report(part, DefectKind::ReversedInterval(interval.clone()));
        }
    }

    fn lookup<T>(&mut self, part: &Part, list: &'static str, items: &'a [T], position: usize) -> Option<&'a T> {
        if position >= items.len() {
            self.report(part, DefectKind::NoSuch { list, position });
        }
        items.get(position)
    }

    /// `arity` gives how many arguments a token has, or nothing where that defect is reported elsewhere.
    fn constraints<Owner: Copy>(
        &mut self,
        part: &Part,
        constraints: &[Constraint<Owner>],
        arity: impl Fn(Owner) -> Option<usize>,
    ) {
        for &(_, Argument { of, position }) in constraints.iter().flat_map(|constraint| &constraint.terms) {
            if arity(of).is_some_and(|count| position >= count) {
                self.report(part, DefectKind::NoSuch { list: "argument", position });
            }
        }
    }

    fn parameter_types(&mut self) {
        let mut names = HashSet::new();
        for kind in &self.problem.parameter_types {
            let wording = format_args!("parameter type `{}`", kind.name);
            let part = Part::new(&wording, &None);
            self.name(&part, &kind.name, &mut names);
            let (least, greatest) = kind.domain.bounds();
            if least > greatest {
                self.report(&part, DefectKind::EmptyDomain);
            }
            if let Domain::Enumeration(symbols) = &kind.domain {
                let mut seen = HashSet::new();
                symbols.iter().for_each(|symbol| self.name(&part, symbol, &mut seen));
            }
        }
    }

    fn components(&mut self) {
        let mut names = HashSet::new();
        for timeline in &self.problem.timelines {
            let wording = format_args!("timeline `{}`", timeline.name);
            let part = Part::new(&wording, &timeline.origin);
            self.name(&part, &timeline.name, &mut names);
            self.timeline(&part, timeline);
        }
        for resource in &self.problem.resources {
            let wording = format_args!("resource `{}`", resource.name);
            let part = Part::new(&wording, &resource.origin);
            self.name(&part, &resource.name, &mut names);
            match resource.kind {
                ResourceKind::Renewable { capacity } if capacity < 0 => {
                    self.report(&part, DefectKind::NegativeAmount(capacity));
                }
                ResourceKind::Consumable { min, max, .. } if min > max => {
                    self.interval(&part, &Interval::new(min, max))
                }
                ResourceKind::Consumable { min, max, initial } if !(min..=max).contains(&initial) => {
                    self.report(&part, DefectKind::InitialLevelOutside(initial));
                }
                ResourceKind::Renewable { .. } | ResourceKind::Consumable { .. } => {}
            }
        }
    }
}
