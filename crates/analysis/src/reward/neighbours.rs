//! Looks for cores among goals that are near in time. Most cores are, and a question about a few goals is far quicker
//! than one about all.

use itertools::Itertools;
use strongline_model::{Number, Pattern};
use strongline_smt::Halt;

use super::goals::{Goals, members};
use super::search::Search;

/// How many of its nearest neighbours a goal is tried with, in turn.
const NEIGHBOURS: [usize; 3] = [1, 3, MOST_NEIGHBOURS];
const MOST_NEIGHBOURS: usize = 7;
/// The bound is worked out again after this many cores.
const CORES_AT_A_TIME: usize = 100;

/// The goals that have a place in time.
pub struct Neighbours {
    /// In time order.
    places: Vec<(Number, usize)>,
    /// By goal: whether its neighbours have been tried in vain.
    is_spent: Vec<bool>,
}

impl Neighbours {
    pub fn new(goals: &Goals) -> Self {
        let place = |pattern: &Pattern| {
            let bounds = [&pattern.start, &pattern.end].into_iter().flat_map(|window| [&window.low, &window.high]);
            bounds.flatten().minmax().into_option().map(|(first, last)| (first + last) / Number::from(2))
        };
        let places = goals.request.optional_goals().iter().enumerate();
        let places =
            places.filter_map(|(at, goal)| Some((goals.request.patterns_of(goal).iter().find_map(place)?, at)));
        // A few goals with no plan would say nothing of a set that has a goal which may help.
        let places = if goals.may_help.contains(&true) { Vec::new() } else { places.sorted().collect() };
        Self { places, is_spent: vec![false; goals.len()] }
    }

    /// The goals of `wanted` that are nearest to the one at `position`, nearest first.
    fn around(&self, position: usize, wanted: &[bool]) -> Vec<usize> {
        let is_wanted = |(_, goal): &&(Number, usize)| wanted[*goal];
        let before = self.places[..position].iter().rev().filter(is_wanted).take(MOST_NEIGHBOURS);
        let after = self.places[position + 1..].iter().filter(is_wanted).take(MOST_NEIGHBOURS);
        let distance = |time: &Number| (time - &self.places[position].0).abs();
        before.merge_by(after, |one, other| distance(&one.0) <= distance(&other.0)).map(|&(_, goal)| goal).collect()
    }
}

impl Search<'_> {
    /// Tries each goal of `wanted` that the best plan drops with its neighbours. Whether that rules `wanted` out.
    pub(super) fn probe(&mut self, neighbours: &mut Neighbours, wanted: &[bool]) -> Result<bool, Halt> {
        let (mut wanted, mut cores) = (wanted.to_vec(), 0);
        if members(&wanted).count() <= MOST_NEIGHBOURS {
            return Ok(false);
        }
        for position in 0..neighbours.places.len() {
            let goal = neighbours.places[position].1;
            if !wanted[goal] || neighbours.is_spent[goal] || self.best.as_ref().is_none_or(|best| best.kept[goal]) {
                continue;
            }
            let Some(core) = self.core_among(goal, &neighbours.around(position, &wanted))? else {
                neighbours.is_spent[goal] = true;
                continue;
            };
            self.drop_cheapest(&core, &mut wanted);
            cores += 1;
            if cores == CORES_AT_A_TIME {
                break;
            }
        }
        Ok(cores > 0)
    }

    fn core_among(&mut self, goal: usize, nearest: &[usize]) -> Result<Option<Vec<usize>>, Halt> {
        let mut few = vec![false; self.goals.len()];
        few[goal] = true;
        for count in NEIGHBOURS {
            nearest.iter().take(count).for_each(|&other| few[other] = true);
            match self.ask(&few)? {
                Some(true) => {}
                Some(false) => return Ok(Some([self.core(&few, Some(goal))?, vec![goal]].concat())),
                None => break,
            }
        }
        Ok(None)
    }
}
