//! Requires a bound on a difference of two times in every outcome.
//!
//! `a - b <= k` holds in all outcomes if it holds between the latest `a` and the earliest `b` (Vidal and Fargier,
//! 1999). That asks too much of two points in one run of uncontrollable ends. Those move together, so for them the
//! shortest and the longest outcome suffice.

use strongline_model::{Boundary, Side};

use super::network::{Conflict, Instant};
use super::partial::{Change, PartialPlan};
use super::token::{Difference, Link, Point, Status, TokenId};

impl PartialPlan<'_> {
    pub fn require(&mut self, difference: Difference) -> Result<(), Conflict> {
        let [(later, lead), (earlier, lag)] =
            [difference.later, difference.earlier].map(|point| point.map(|point| self.followed(point)).unzip());
        let difference = Difference { later, earlier, limit: difference.limit - lead.unwrap_or(0) + lag.unwrap_or(0) };
        if difference.later.into_iter().chain(difference.earlier).any(|(id, _)| self[id].status == Status::Removed) {
            return Ok(());
        }
        for (id, _) in difference.later.into_iter().chain(difference.earlier) {
            if self[id].status == Status::Demanded {
                self.mentions[id.0 as usize].push(difference);
                self.trail.push(Change::Mentioned(id));
            }
        }
        let (later, earlier) = self.points(difference);
        let Some(((one, _), (other, _))) = difference.later.zip(difference.earlier) else {
            return self.require_apart(difference);
        };
        let timeline = |id: TokenId| self[id].value.map(|(timeline, _)| timeline);
        let may_move_together = timeline(one).zip(timeline(other)).is_none_or(|(one, other)| one == other);
        if !may_move_together || later.is_certain() || earlier.is_certain() {
            return self.require_apart(difference);
        }
        if self[one].known.is_some() && self[other].known.is_some() {
            return self.require_of_known(difference);
        }
        self.undecided.push(difference);
        self.network.order(later.early, earlier.early.plus(difference.limit))?;
        self.network.order(later.late, earlier.late.plus(difference.limit))
    }

    fn points(&self, difference: Difference) -> (Point, Point) {
        let point = |point: Option<_>| point.map_or(Point::certain(Instant::at(0)), |point| self.point(point));
        (point(difference.later), point(difference.earlier))
    }

    fn require_apart(&mut self, difference: Difference) -> Result<(), Conflict> {
        let (later, earlier) = self.points(difference);
        self.network.order(later.late, earlier.early.plus(difference.limit))
    }

    /// Both points are uncertain ends of one known timeline.
    fn require_of_known(&mut self, difference: Difference) -> Result<(), Conflict> {
        let lead = || {
            let end = |(id, side): (TokenId, Side)| Some(self[id].known? as usize - usize::from(side == Side::Start));
            let known = self.domain.task.known(self.value(difference.later?.0).0)?;
            known.greatest_lead(end(difference.later?)?, end(difference.earlier?)?)
        };
        lead().filter(|lead| *lead <= self.domain.grid.number(difference.limit)).map(drop).ok_or(Conflict)
    }

    /// Settles the undecided differences. Every token has its place by now, and every gap is closed.
    pub fn decide_differences(&mut self) -> Result<(), Conflict> {
        while let Some(&difference) = self.undecided.get(self.progress.decided) {
            self.progress.decided += 1;
            let Some((later, earlier)) = difference.later.zip(difference.earlier) else { continue };
            // One that named a token which was then merged has been required anew.
            let is_placed = |(id, _): (TokenId, Side)| self[id].status == Status::Placed;
            if is_placed(later) && is_placed(earlier) && !self.bind_run(later, earlier) {
                self.network.culprits.extend([self[later.0].level, self[earlier.0].level]);
                self.require_apart(difference)?;
            }
        }
        Ok(())
    }

    /// Whether only uncontrollable durations lie between two points. If so, it stays that way.
    fn bind_run(&mut self, one: (TokenId, Side), other: (TokenId, Side)) -> bool {
        let (Some((timeline, _)), Some((other_timeline, _))) = (self[one.0].value, self[other.0].value) else {
            return one.0 == other.0 && one.1 == other.1;
        };
        if one.0 == other.0 || timeline != other_timeline || !self.domain.is_sequence(timeline) {
            // An uncertain end is an uncontrollable one.
            return one.0 == other.0;
        }
        let mut ends = [one, other].map(|(id, side)| (self.position(id), side));
        ends.sort_unstable();
        let [(first, first_side), (last, last_side)] = ends;
        let row = &self.rows[timeline.0].tokens;
        let between = &row[first + usize::from(first_side == Side::End)..last + usize::from(last_side == Side::End)];
        if between.iter().any(|&id| self.domain.state(timeline, self.value(id).1).is_controllable) {
            return false;
        }
        (first + 1..=last).for_each(|position| self.glue(self.rows[timeline.0].tokens[position]));
        true
    }

    /// Keeps a token and the one before it neighbours.
    pub fn glue(&mut self, id: TokenId) {
        debug_assert!(self[id].link != Link::Open);
        self.update(id, |token| (token.link, token.needs) = (Link::Glued, token.needs + 1));
    }

    /// Requires that a token counts in every outcome.
    pub fn require_counting(&mut self, id: TokenId) -> Result<(), Conflict> {
        let (side, limit) = match self.domain.boundary() {
            Boundary::EndsBy => (Side::End, self.domain.horizon),
            Boundary::StartsBefore => (Side::Start, self.domain.horizon - 1),
            Boundary::Inside => return Ok(()),
        };
        self.require(Difference { later: Some((id, side)), earlier: None, limit })
    }

    /// Requires that a token counts in no outcome.
    pub fn require_escape(&mut self, id: TokenId) -> Result<(), Conflict> {
        let (side, time) = match self.domain.boundary() {
            Boundary::EndsBy => (Side::End, self.domain.horizon + 1),
            Boundary::StartsBefore => (Side::Start, self.domain.horizon),
            Boundary::Inside => return Err(Conflict),
        };
        self.update(id, |token| token.escapes = true);
        self.require(Difference { later: None, earlier: Some((id, side)), limit: -time })
    }
}
