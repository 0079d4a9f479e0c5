//! What a partial plan still lacks, the ways to mend each lack, and which to mend next.

use std::rc::Rc;

use strongline_model::{ResourceId, Side, TimelineId};

use super::arguments::{ArgumentId, Bounds};
use super::domain::Supplier;
use super::grid::Ticks;
use super::network::{Conflict, Level};
use super::partial::PartialPlan;
use super::routes::{Leg, Route};
use super::tactic::{Merging, Tactic};
use super::token::{Link, Status, TokenId};
use super::uses::{Bound, UseId};

/// What fires a rule.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Trigger {
    /// One of the parts of a fact.
    Fact(usize),
    Token(TokenId),
    Use(UseId),
}

#[derive(Clone, Copy)]
pub enum Flaw {
    /// A rule needs an alternative: `only` this one, if the token was added for it.
    Firing {
        rule: usize,
        trigger: Trigger,
        only: Option<usize>,
    },
    /// A pattern needs a token. Unless it `may_merge`, nothing could serve it when it was demanded.
    Witness {
        token: TokenId,
        trigger: Trigger,
        may_merge: bool,
    },
    /// A token needs a place on its timeline.
    Place(TokenId),
    /// A token needs a way to it from the one before.
    Gap(TokenId),
    /// A token is no longer needed.
    Orphan(TokenId),
    /// A timeline has yet to reach the horizon.
    Tail(TimelineId),
    /// A use needs its amount, and fixed times if it follows no token.
    Amount(UseId),
    /// A use needs room on a renewable resource.
    Hold(UseId),
    /// A consumable resource passes a bound at this time.
    Level(ResourceId, Bound, Ticks),
    Argument(ArgumentId),
    /// Some differences are undecided.
    Differences,
}

#[derive(Clone, Copy)]
pub struct Posted {
    pub flaw: Flaw,
    pub level: Level,
}

/// A way to mend a flaw.
#[derive(Clone)]
pub enum Resolver<'d> {
    Alternative(usize),
    /// The trigger does not count.
    Escape,
    Merge(TokenId),
    NewToken,
    /// In place of the fillers from `first` until `end`.
    Insert {
        first: usize,
        end: usize,
        may_push: bool,
    },
    Route(Rc<[Route<'d>]>, usize),
    /// One more token after the last, or before a gap.
    Step {
        leg: Leg<'d>,
        is_stretched: bool,
    },
    /// The last token lasts until the horizon.
    Reach,
    Restrict(ArgumentId, Bounds),
    /// The use is held as it stands.
    Book,
    /// The first use is over, or has had its effect, before the second has its own.
    Order(UseId, UseId),
    /// A production grows by this much.
    TopUp(UseId, i64),
    /// A new use relieves the level between these two.
    Supply {
        supplier: Supplier,
        after: Option<UseId>,
        before: UseId,
    },
    Discard,
    Keep,
    Decide,
}

/// The least comes first: what has one resolver, then all else in order of time.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Urgency {
    Forced,
    At(Ticks, Rank),
    Afterwards(Ticks, Rank),
}

/// Among flaws at one time, those that tell the others most come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Use,
    Gap,
    Place,
    Witness,
    Firing,
}

impl<'d> PartialPlan<'d> {
    /// Takes the most urgent of the flaws that are `wanted` off the agenda.
    pub fn take_urgent(&mut self, wanted: impl Fn(&Posted) -> bool) -> Option<Posted> {
        let mut busy = Vec::new();
        for (index, posted) in self.agenda.iter().enumerate().rev() {
            if wanted(posted) && self.urgency(posted.flaw) == Some(Urgency::Forced) {
                return Some(self.take_flaw(index));
            }
            if let Flaw::Witness { token, .. } | Flaw::Place(token) = posted.flaw {
                busy.push(self.value(token).0);
            }
        }
        busy.sort_unstable();
        self.network.steps += 2 * self.agenda.len() as u64;
        // A gap stays open for as long as another token may yet go into it.
        let is_ready = |flaw| !matches!(flaw, Flaw::Gap(id) if busy.binary_search(&self.value(id).0).is_ok());
        let ready = self.agenda.iter().enumerate().filter(|(_, posted)| wanted(posted) && is_ready(posted.flaw));
        let (_, index) = ready.filter_map(|(index, posted)| Some((self.urgency(posted.flaw)?, index))).min()?;
        Some(self.take_flaw(index))
    }

    /// The next flaw of all: those on the agenda, and then those that only a whole plan shows.
    pub fn next_flaw(&mut self) -> Option<Posted> {
        if let Some(posted) = self.take_urgent(|_| true) {
            return Some(posted);
        }
        debug_assert!(self.agenda.is_empty(), "no flaw waits for ever");
        let undecided = (self.progress.decided < self.undecided.len()).then_some(Flaw::Differences);
        let flaw = undecided.or_else(|| self.first_breach()).or_else(|| {
            let open = self.arguments.first_open(self.progress.labelled);
            self.progress.labelled = open.unwrap_or(self.arguments.next());
            open.map(Flaw::Argument)
        });
        flaw.map(|flaw| Posted { flaw, level: self.network.base_level })
    }

    /// `None` while the flaw must wait for another.
    fn urgency(&self, flaw: Flaw) -> Option<Urgency> {
        let (start, end) = (|id: TokenId| self.time(self[id].start.late), |id: TokenId| self.time(self[id].end.late));
        let is_eager = self.merging == Merging::Eager;
        // A timeline that fires no rule only serves others, whose times are known best once all their rules are met.
        let can_wait = |id| self.merging == Merging::Sparing && !self.domain.automata[self.value(id).0.0].has_rules;
        Some(match flaw {
            Flaw::Witness { token, may_merge: true, .. } if can_wait(token) => {
                Urgency::Afterwards(end(token), Rank::Witness)
            }
            Flaw::Place(id) if can_wait(id) => Urgency::Afterwards(end(id), Rank::Place),
            Flaw::Firing { rule, trigger: Trigger::Token(id), only: None }
                if self.domain.task.rules[rule].clauses.len() > 1 =>
            {
                Urgency::At(start(id), Rank::Firing)
            }
            Flaw::Witness { token, .. } if self.domain.task.known(self.value(token).0).is_some() => {
                Urgency::At(end(token), Rank::Witness)
            }
            Flaw::Witness { token, may_merge: true, .. } if is_eager && !self[token].is_tied => Urgency::Forced,
            // Whether another token can serve shows best once the trigger has its place.
            Flaw::Witness { token, trigger: Trigger::Token(id), may_merge: true }
                if self[id].status != Status::Placed =>
            {
                Urgency::At(end(token).max(end(id)), Rank::Witness)
            }
            Flaw::Witness { token, may_merge: true, .. } => Urgency::At(end(token), Rank::Witness),
            // Where arguments limit the transitions, one place may need a much longer way than another.
            Flaw::Place(id) if is_eager && self.domain.automata[self.value(id).0.0].has_constraints => Urgency::Forced,
            Flaw::Place(id) => Urgency::At(end(id), Rank::Place),
            Flaw::Gap(id) => Urgency::At(start(id), Rank::Gap),
            Flaw::Amount(id) | Flaw::Hold(id) => {
                let is_ready = Side::BOTH.into_iter().all(|side| {
                    let span = &self[self.followed((self[id].span, side)).0.0];
                    let is_joined = span.start.is_certain() || span.known.is_some() || span.link != Link::Open;
                    span.value.is_none() || span.status == Status::Placed && is_joined
                });
                is_ready.then(|| Urgency::At(self.time(self.point((self[id].span, Side::Start)).early), Rank::Use))?
            }
            _ => Urgency::Forced,
        })
    }

    /// The ways to mend `flaw`, the most promising first.
    pub fn resolvers(&mut self, flaw: Flaw, tactic: Tactic) -> Vec<Resolver<'d>> {
        match flaw {
            Flaw::Firing { rule, trigger, only } => self.alternatives(rule, trigger, only),
            Flaw::Witness { token, .. } => self.witnesses(token, tactic),
            Flaw::Place(id) => self.places(id, tactic),
            Flaw::Gap(id) => self.bridges(id),
            Flaw::Orphan(_) => vec![Resolver::Discard, Resolver::Keep],
            Flaw::Tail(timeline) => self.extensions(timeline),
            Flaw::Amount(id) => self.amounts(id),
            Flaw::Hold(id) => self.ways_to_hold(id, tactic),
            Flaw::Level(resource, bound, time) => self.ways_to_relieve(resource, bound, time),
            Flaw::Argument(id) => {
                let (low, high) = self.arguments.bounds(id, 1)[0];
                vec![Resolver::Restrict(id, (low, low)), Resolver::Restrict(id, (low + 1, high))]
            }
            Flaw::Differences => vec![Resolver::Decide],
        }
    }

    pub fn apply(&mut self, flaw: Flaw, resolver: &Resolver<'d>) -> Result<(), Conflict> {
        match (flaw, resolver) {
            (Flaw::Firing { rule, trigger, .. }, &Resolver::Alternative(index)) => self.take(rule, trigger, index),
            (Flaw::Firing { trigger: Trigger::Token(id), .. }, Resolver::Escape) => self.require_escape(id),
            (Flaw::Witness { token, .. }, &Resolver::Merge(other)) => self.merge(token, other),
            (Flaw::Witness { token, .. }, Resolver::NewToken) => self.adopt(token, None),
            (Flaw::Place(id), &Resolver::Insert { first, end, may_push }) => self.place(id, first..end, may_push),
            (Flaw::Gap(id), Resolver::Route(routes, index)) => self.close_gap(id, &routes[*index]),
            (Flaw::Gap(id), &Resolver::Step { leg, is_stretched }) => self.step_towards(id, leg, is_stretched),
            (Flaw::Tail(timeline), &Resolver::Step { leg, is_stretched }) => self.extend(timeline, leg, is_stretched),
            (Flaw::Tail(timeline), Resolver::Reach) => self.reach_horizon(timeline),
            (Flaw::Amount(id), &Resolver::Restrict(_, bounds)) => self.activate(id, bounds),
            (Flaw::Argument(_), &Resolver::Restrict(id, bounds)) => {
                self.constrain(|arguments, level| arguments.restrict(id, bounds, level))
            }
            (Flaw::Hold(id), Resolver::Book) => self.book(id),
            (Flaw::Hold(_) | Flaw::Level(..), &Resolver::Order(first, second)) => self.order_uses(flaw, first, second),
            (Flaw::Level(..), &Resolver::TopUp(id, amount)) => self.top_up(id, amount),
            (Flaw::Level(.., time), &Resolver::Supply { supplier, after, before }) => {
                self.supply(time, supplier, after, before)
            }
            (Flaw::Orphan(id), Resolver::Discard) => self.discard(id),
            (Flaw::Orphan(_), Resolver::Keep) => Ok(()),
            (Flaw::Differences, Resolver::Decide) => self.decide_differences(),
            _ => unreachable!("a resolver is made for its flaw"),
        }?;
        self.wait_for_windows()?;
        self.follow_moves();
        Ok(())
    }

    /// Adds to the culprits what left `flaw` with just the resolvers that it had.
    pub fn blame(&mut self, Posted { flaw, level }: Posted) {
        self.network.culprits.push(level);
        match flaw {
            Flaw::Firing { .. } | Flaw::Orphan(_) | Flaw::Tail(_) | Flaw::Differences => {}
            Flaw::Witness { token, .. } | Flaw::Place(token) | Flaw::Gap(token) => self.blame_timeline(token),
            Flaw::Amount(_) | Flaw::Argument(_) => self.blame_arguments(),
            Flaw::Hold(id) => self.blame_resource(self[id].resource, Some(id)),
            Flaw::Level(resource, ..) => self.blame_resource(resource, None),
        }
    }
}
