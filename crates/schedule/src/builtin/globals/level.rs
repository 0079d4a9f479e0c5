//! One bound of a reservoir.
//!
//! At any time the level is at least the changes towards the bound that have surely come, less those away from it that
//! may have. That lowest level must be within the room. Where one more change towards the bound would break it, that
//! change comes later or not at all. Where it rests on one change away, that change takes place by then.

use super::task::{resort, unsorted};
use crate::builtin::cdcl::{Advice, Conflict, Flag, Lit, Order, Propagator, Side, Split, Trail, Value};

#[derive(Clone, Copy)]
pub struct Shift {
    pub present: Flag,
    pub time: Value,
    pub amount: Value,
    pub is_towards: bool,
}

impl Shift {
    /// From when it counts in the lowest level.
    fn counts_from(&self, trail: &Trail) -> i64 {
        if self.is_towards { self.time.upper(trail) } else { self.time.lower(trail) }
    }

    /// What it adds to the lowest level.
    fn least(&self, trail: &Trail) -> i64 {
        match self.is_towards {
            true => self.amount.lower(trail) * i64::from(trail.is_true(self.present)),
            false => -self.amount.upper(trail) * i64::from(!trail.is_false(self.present)),
        }
    }
}

pub struct Level {
    shifts: Vec<Shift>,
    room: i64,
    by_certainty: Vec<(i64, usize)>,
    /// The times at which the lowest level changes, with its value from then on.
    profile: Vec<(i64, i64)>,
    /// The places in the profile where the largest change would not fit.
    tight: Vec<usize>,
    by_earliest: Vec<(i64, usize)>,
    /// When the earliest schedule last broke the bound, and by how much.
    breach: (i64, i64),
}

impl Level {
    /// The largest amounts add up to at most `WIDEST`.
    pub fn new(shifts: Vec<Shift>, room: i64) -> Self {
        let order = unsorted(shifts.len());
        Self {
            shifts,
            room,
            by_certainty: order.clone(),
            profile: Vec::new(),
            tight: Vec::new(),
            by_earliest: order,
            breach: (0, 0),
        }
    }

    /// Why the shifts other than `except` make the level at `time` as high as the profile has it, less `spare`.
    fn premises(&self, time: i64, except: Option<usize>, mut spare: i64, trail: &mut Trail) -> Vec<Lit> {
        trail.steps += 6 * self.shifts.len() as u64;
        let mut premises = Vec::new();
        for (_, shift) in self.shifts.iter().enumerate().filter(|&(index, _)| Some(index) != except) {
            let counted = if shift.counts_from(trail) <= time { shift.least(trail) } else { 0 };
            let at_root = if shift.is_towards { 0 } else { trail.root_lower(-shift.amount.side) - shift.amount.offset };
            if counted - at_root <= spare {
                spare -= counted - at_root;
            } else if shift.is_towards {
                premises.extend([shift.present.lit(), shift.time.at_most(time), shift.amount.at_least(counted)]);
            } else if trail.is_false(shift.present) {
                premises.push((!shift.present).lit());
            } else if shift.time.lower(trail) > time {
                premises.push(shift.time.at_least(time + 1));
            } else {
                premises.push(shift.amount.at_most(-counted));
            }
        }
        premises
    }

    /// Applies the rules to one shift.
    fn tighten(&self, index: usize, trail: &mut Trail) -> Result<(), Conflict> {
        let Shift { present, time, amount, is_towards } = self.shifts[index];
        let (earliest, latest, is_present) = (time.lower(trail), time.upper(trail), trail.is_true(present));
        let size = if is_towards { amount.lower(trail) } else { amount.upper(trail) };
        // A change that is sure to take place counts from its latest time on.
        let from = if is_towards && !is_present { latest } else { earliest };
        let first = self.tight.partition_point(|&place| self.profile.get(place + 1).is_some_and(|next| next.0 <= from));
        let end = self.tight.partition_point(|&place| !is_present || self.profile[place].0 < latest).max(first);
        let mut steps = 12;
        let mut places = self.tight[first..end].iter().copied().inspect(|_| steps += 1);
        let is_full = |&place: &usize| self.profile[place].1 + size > self.room;
        let found = if is_towards && is_present { places.rfind(is_full) } else { places.find(is_full) };
        trail.steps += steps;
        let Some(place) = found.filter(|_| !is_present || earliest < latest) else { return Ok(()) };
        let last_tick = self.profile.get(place + 1).map_or(i64::MAX, |next| next.0 - 1);
        let (moment, lit) = match (is_towards, is_present) {
            (true, true) => (last_tick.min(latest - 1), time.at_least(last_tick.min(latest - 1) + 1)),
            (true, false) => (self.profile[place].0.max(latest), (!present).lit()),
            (false, true) => (self.profile[place].0.max(earliest), time.at_most(self.profile[place].0.max(earliest))),
            (false, false) => (self.profile[place].0.max(earliest), present.lit()),
        };
        let mut premises = self.premises(moment, Some(index), self.profile[place].1 + size - self.room - 1, trail);
        if is_towards {
            premises.extend([amount.at_least(size), if is_present { present.lit() } else { time.at_most(moment) }]);
        }
        trail.infer(lit, &premises)
    }
}

impl Propagator for Level {
    fn variables(&self) -> Vec<Side> {
        self.shifts.iter().flat_map(|shift| [shift.present.side(), shift.time.side, shift.amount.side]).collect()
    }

    fn propagate(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        trail.steps += 3 * resort(&mut self.by_certainty, |index| self.shifts[index].counts_from(trail));
        self.profile.clear();
        self.profile.push((i64::MIN, 0));
        let (mut level, mut highest) = (0, 0);
        for together in self.by_certainty.chunk_by(|one, other| one.0 == other.0) {
            level += together.iter().map(|&(_, index)| self.shifts[index].least(trail)).sum::<i64>();
            if level > self.room {
                let premises = self.premises(together[0].0, None, level - self.room - 1, trail);
                return Err(trail.refute(&premises));
            }
            self.profile.push((together[0].0, level));
            highest = highest.max(level);
        }
        let largest = self.shifts.iter().map(|shift| shift.amount.upper(trail)).fold(0, i64::max);
        self.tight.clear();
        self.tight.extend((0..self.profile.len()).filter(|&place| self.profile[place].1 + largest > self.room));
        // A new bound can only raise the lowest level, so the profile stays sound.
        for (index, shift) in self.shifts.iter().enumerate() {
            if !trail.is_false(shift.present) && highest + shift.amount.upper(trail) > self.room {
                self.tighten(index, trail)?;
            }
        }
        Ok(())
    }

    fn violation(&mut self, trail: &mut Trail) -> Option<i64> {
        trail.steps += 3 * resort(&mut self.by_earliest, |index| self.shifts[index].time.lower(trail));
        let mut level = 0;
        let breach = self.by_earliest.chunk_by(|one, other| one.0 == other.0).find(|together| {
            let present =
                together.iter().map(|&(_, index)| &self.shifts[index]).filter(|shift| trail.is_true(shift.present));
            level +=
                present.map(|shift| shift.amount.lower(trail) * if shift.is_towards { 1 } else { -1 }).sum::<i64>();
            level > self.room
        });
        self.breach = (breach?[0].0, level - self.room);
        Some(self.breach.0)
    }

    /// Take the changes up to the breach. When the last of those towards the bound has come, the level is no lower
    /// than now, unless a change away is larger, or one more of them has come by then.
    fn split(&mut self, trail: &mut Trail, advice: &Advice) -> Result<Split, Conflict> {
        let (time, excess) = self.breach;
        trail.steps += 6 * self.shifts.len() as u64;
        let (mut premises, mut towards, mut later) = (Vec::new(), Vec::new(), Vec::new());
        for (at, shift) in self.by_earliest.iter().map(|&(at, index)| (at, &self.shifts[index])) {
            let (least, most) = (shift.amount.lower(trail), shift.amount.upper(trail));
            match (shift.is_towards, trail.is_true(shift.present), at <= time) {
                (true, true, true) if least > 0 => {
                    premises.extend([shift.present.lit(), shift.amount.at_least(least)]);
                    towards.push(shift);
                }
                (true, ..) => {}
                (false, false, _) => premises.push((!shift.present).lit()),
                (false, true, true) if least < most => {
                    return Ok(Split::Bound(shift.amount.at_least(most.min(least + excess))));
                }
                (false, true, true) => premises.push(shift.amount.at_most(most)),
                (false, true, false) => later.push(shift),
            }
        }
        for away in later {
            let options = towards.iter().map(|shift| Order::new(away.time, shift.time, [away.present, shift.present]));
            if let Some(split) = advice.choose(options, trail, &mut premises) {
                return Ok(split);
            }
        }
        Err(trail.refute(&premises))
    }
}
