//! Comparisons of times, in one outcome or in all of them.

use strongline_model::{Boundary, Number, TokenId};
use strongline_schedule::Model;
use strongline_smt::{Linear, Sign, Sort, Term};

use super::layout::{Rows, Slot};
use super::spans::{UseSpan, UseTime};

/// The outcomes in which to compare times.
pub enum Clock {
    /// Every choice of durations, as if nothing were assumed.
    Every,
    /// The outcome with these ends, by timeline and position.
    One(Vec<Vec<Linear>>),
}

/// A time that the plan or the environment picks.
#[derive(Clone)]
pub(super) enum Moment {
    Fixed(Linear),
    /// So long after the end of a token.
    End(TokenId, Number),
}

impl Rows<'_> {
    pub(super) fn shortest_outcome(&self) -> Clock {
        Clock::One(
            self.rows.iter().map(|row| row.slots.iter().map(|slot| slot.end.earliest.clone()).collect()).collect(),
        )
    }

    /// The shortest outcome of the problem before any widening.
    pub(super) fn stated_outcome(&self) -> Clock {
        let end = |slot: &Slot| slot.stated_end.as_ref().unwrap_or(&slot.end).earliest.clone();
        Clock::One(self.rows.iter().map(|row| row.slots.iter().map(end).collect()).collect())
    }

    pub(super) fn longest_outcome(&self) -> Clock {
        Clock::One(self.rows.iter().map(|row| row.slots.iter().map(|slot| slot.end.latest.clone()).collect()).collect())
    }

    /// An outcome with a variable for each end, defined in `model` to respect the durations.
    pub(super) fn any_outcome(&self, model: &mut Model) -> Clock {
        let mut ends = Vec::new();
        for ((id, timeline), row) in self.task.problem.each_timeline().zip(&self.rows) {
            let mut row_ends: Vec<Linear> = Vec::new();
            for (position, slot) in row.slots.iter().enumerate() {
                if let (true, Some(commanded)) = (slot.uncontrollable.is_false(), &slot.commanded_end) {
                    row_ends.push(commanded.clone());
                    continue;
                }
                let variable = model.fresh("outcome", Sort::Real);
                let end = Linear::from(&variable);
                let duration = &end - slot.commanded_start.as_ref().or(row_ends.last()).unwrap_or(&row.start);
                let definition = if let Some(known) = self.task.known(id) {
                    // The windows are exact, so any start within its own leaves some end within this one.
                    duration.within(&known.durations[position]) & end.within(&known.ends[position])
                } else {
                    let uncertain = slot.candidates.iter().filter(|each| timeline[each.value].is_uncontrollable());
                    let picked = uncertain.map(|each| &each.holds & duration.within(&timeline[each.value].duration));
                    let commanded = end.equals(slot.commanded_end.clone().unwrap_or_default());
                    Term::any(picked) | !&slot.uncontrollable & commanded
                };
                model.define(variable, definition);
                row_ends.push(end);
            }
            ends.push(row_ends);
        }
        Clock::One(ends)
    }

    pub(super) fn span(&self, token: TokenId) -> [Moment; 2] {
        let start = match (&self.slot(token).commanded_start, token.position.checked_sub(1)) {
            (Some(start), _) => Moment::Fixed(start.clone()),
            (None, None) => Moment::Fixed(self.rows[token.timeline.0].start.clone()),
            (None, Some(position)) => Moment::End(TokenId { position, ..token }, Number::ZERO),
        };
        [start, Moment::End(token, Number::ZERO)]
    }

    /// Whether `token` lasts from `from` until `until`, or longer, in the longest outcome.
    pub fn covers(&self, token: TokenId, from: &Number, until: &Number) -> Term {
        let [start, end] = self.span(token).map(|moment| match moment {
            Moment::Fixed(time) => time,
            Moment::End(token, offset) => &self.slot(token).end.latest + offset,
        });
        start.at_most(from) & end.at_least(until)
    }

    pub(super) fn use_span(&self, span: &UseSpan) -> [Moment; 2] {
        span.times.each_ref().map(|time| match time {
            UseTime::Fixed(time) => Moment::Fixed(time.clone()),
            UseTime::Pinned(pinned) => {
                let (token, side) = pinned.point.expect("a pinned time has a point");
                match &self.span(token)[side as usize] {
                    Moment::Fixed(time) => Moment::Fixed(time + &pinned.offset),
                    Moment::End(token, _) => Moment::End(*token, pinned.offset.clone()),
                }
            }
        })
    }

    /// Whether `token` counts in all the outcomes of `clock`, or if `counts` is false, in none of them.
    pub(super) fn surely_counts(&self, clock: &Clock, token: TokenId, counts: bool) -> Term {
        let (horizon, [start, end]) = (Moment::Fixed(self.horizon.clone()), self.span(token));
        match (self.task.problem.boundary, counts) {
            (Boundary::Inside, _) => Term::constant(counts),
            (Boundary::EndsBy, true) => self.precedes(clock, &end, &horizon, false),
            (Boundary::EndsBy, false) => self.precedes(clock, &horizon, &end, true),
            (Boundary::StartsBefore, true) => self.precedes(clock, &start, &horizon, true),
            (Boundary::StartsBefore, false) => self.precedes(clock, &horizon, &start, false),
        }
    }

    pub(super) fn precedes(&self, clock: &Clock, first: &Moment, second: &Moment, strictly: bool) -> Term {
        self.leads(clock, first, second, &Number::ZERO, if strictly { Sign::Negative } else { Sign::NotPositive })
    }

    /// Whether `later - earlier <= limit` in all the outcomes of `clock`.
    pub(super) fn within(&self, clock: &Clock, later: &Moment, earlier: &Moment, limit: &Number) -> Term {
        self.leads(clock, later, earlier, limit, Sign::NotPositive)
    }

    fn leads(&self, clock: &Clock, later: &Moment, earlier: &Moment, limit: &Number, sign: Sign) -> Term {
        let offset = |moment: &Moment| if let Moment::End(_, offset) = moment { offset.clone() } else { Number::ZERO };
        let limit = limit + offset(earlier) - offset(later);
        let holds = |lead: Linear| Term::compare(lead - &limit, sign);
        if let Clock::One(ends) = clock {
            let time = |moment: &Moment| match moment {
                Moment::Fixed(time) => time.clone(),
                Moment::End(token, _) => ends[token.timeline.0][token.position].clone(),
            };
            return holds(time(later) - time(earlier));
        }
        let earliest = match earlier {
            Moment::Fixed(time) => time,
            Moment::End(token, _) => &self.slot(*token).end.earliest,
        };
        let token = match later {
            Moment::Fixed(time) => return holds(time - earliest),
            Moment::End(token, _) => *token,
        };
        let other = match earlier {
            Moment::End(other, _) if *other == token => return holds(Linear::default()),
            Moment::End(other, _) if other.timeline == token.timeline && !self.task.is_overlapping(token.timeline) => {
                Some(*other)
            }
            _ => None,
        };
        if let Some(known) = self.task.known(token.timeline) {
            let lead = match other {
                Some(other) => known.greatest_lead(token.position, other.position).map(Linear::from),
                None => known.ends[token.position].high.as_ref().map(|latest| Linear::from(latest) - earliest),
            };
            return lead.map_or(Term::constant(false), holds);
        }
        let window = &self.slot(token).end;
        let apart = !&window.unbounded & holds(&window.latest - earliest);
        let Some(other) = other else { return apart };

        // Two ends in one run of uncontrollable ones move together.
        let (low, high) = (token.position.min(other.position), token.position.max(other.position));
        let between = &self.rows[token.timeline.0].slots[low + 1..=high];
        let together = Term::all(between.iter().map(|slot| slot.uncontrollable.clone()));
        apart
            | if token.position > other.position {
                together & !&window.unbounded & holds(&window.latest - &self.slot(other).end.latest)
            } else {
                together & holds(&window.earliest - earliest)
            }
    }
}
