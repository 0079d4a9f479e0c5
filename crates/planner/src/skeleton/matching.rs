//! Matches tokens to the known windows that must hold them. That settles pigeonhole problems, which a solver does not.

use itertools::Itertools;
use strongline_model::{Limit, Number};
use strongline_smt::Term;

use super::demands::DemandId;
use super::order::Sequence;
use crate::formula::Meter;

/// From one time to another.
pub type Stretch = (Number, Number);

/// A token that every plan has, and the stretches of which one holds it in all outcomes.
struct Job {
    id: DemandId,
    length: Number,
    stretches: Vec<Stretch>,
}

impl Sequence<'_> {
    /// A guess at where each such token lies, or `None` if they cannot all be placed.
    pub fn match_windows(&self, meter: &Meter) -> Result<Option<Term>, Limit> {
        let is_job = |&id: &DemandId| self.tokens[id].needed.is_true() && self.stretches(id).is_some();
        let members = self.members.iter().copied().filter(is_job).collect_vec();
        meter.scan(4 * members.len() * members.len())?;
        Ok(self.match_group(&self.surely_different(members)))
    }

    fn match_group(&self, group: &[DemandId]) -> Option<Term> {
        let Some(approach) = group.iter().map(|&member| self.least_approach(group, member)).min() else {
            return Some(Term::constant(true));
        };
        let jobs = group.iter().filter_map(|&id| {
            let (length, mut stretches) = (self.tokens.least_length(id), self.stretches(id)?);
            stretches.retain(|(from, until)| until - from >= length);
            Some(Job { id, length, stretches })
        });
        let jobs: Vec<Job> = jobs.collect();

        let bins = joined(jobs.iter().flat_map(|job| job.stretches.iter().cloned()));
        let fitting = |job: &Job| {
            let holding = |(from, until): &Stretch| {
                let first = bins.partition_point(|bin| bin.1 < *until);
                (first..bins.len()).take_while(|&bin| bins[bin].0 <= *from).collect_vec()
            };
            job.stretches.iter().flat_map(holding).dedup().collect()
        };
        let choices: Vec<Vec<usize>> = jobs.iter().map(fitting).collect();
        let mut lengths = vec![Vec::new(); bins.len()];
        for (job, bins) in jobs.iter().zip(&choices) {
            bins.iter().for_each(|&bin| lengths[bin].push(&job.length));
        }
        let capacities = bins.iter().zip(lengths).map(|((from, until), lengths)| {
            let mut room = until - from + &approach;
            let fits = |length: &&Number| {
                room -= &(*length + &approach);
                !room.is_negative()
            };
            lengths.into_iter().sorted().take_while(fits).count()
        });

        let held = assign(&choices, &capacities.collect_vec())?;
        Some(Term::all(bins.iter().zip(held).flat_map(|((from, until), held)| {
            let placements = held.into_iter().map(|job| &self.tokens[jobs[job].id].extent);
            placements.map(move |token| token.start.earliest.at_least(from) & token.end.latest.at_most(until))
        })))
    }

    /// Where a demand can lie, if its rules put it within tokens of known timelines.
    fn stretches(&self, id: DemandId) -> Option<Vec<Stretch>> {
        let (context, demands) = (self.tokens.context, self.tokens.demands);
        let (mut constraints, never) = (Vec::new(), context.task.past_horizon());
        for firing in self.tokens.firings_of(id).filter(|firing| matches!(&firing.taken[..], [only] if only.is_true()))
        {
            let alternative = &firing.expansion.alternatives[0];
            for (pattern, &outer) in alternative.witnesses.iter().enumerate() {
                if let Some(known) = demands[outer].value().and_then(|(timeline, _)| context.task.known(timeline))
                    && context.surely_holds_trigger(firing.expansion.rule, alternative.index, pattern)
                {
                    let sure = |&position: &usize| (known.latest(position, &never).0, known.ends[position].least());
                    constraints.push(demands[outer].candidates.iter().map(sure).collect_vec());
                }
            }
        }
        constraints.into_iter().reduce(|one, other| common(&one, &other))
    }
}

/// What two lists of stretches share. Each is in time order, and its stretches at most touch.
pub fn common(one: &[Stretch], other: &[Stretch]) -> Vec<Stretch> {
    let shared = one.iter().flat_map(|(from, until)| {
        let meeting =
            other[other.partition_point(|(_, end)| end < from)..].iter().take_while(move |(start, _)| start <= until);
        meeting.map(move |(start, end)| (from.max(start).clone(), until.min(end).clone()))
    });
    shared.filter(|(from, until)| from <= until).collect()
}

/// `stretches` in time order, with those that overlap joined.
pub fn joined(stretches: impl Iterator<Item = Stretch>) -> Vec<Stretch> {
    let mut bins: Vec<Stretch> = Vec::new();
    for (from, until) in stretches.sorted().dedup() {
        match bins.last_mut().filter(|(_, end)| from < *end) {
            Some((_, end)) => *end = until.max(end.clone()),
            None => bins.push((from, until)),
        }
    }
    bins
}

/// The jobs in each bin, if every job can have one of its choices. By augmenting paths, earliest bins first.
fn assign(choices: &[Vec<usize>], capacities: &[usize]) -> Option<Vec<Vec<usize>>> {
    fn admit(
        job: usize,
        choices: &[Vec<usize>],
        capacities: &[usize],
        held: &mut [Vec<usize>],
        tried: &mut [bool],
    ) -> bool {
        if let Some(&free) = choices[job].iter().find(|&&bin| held[bin].len() < capacities[bin]) {
            held[free].push(job);
            return true;
        }
        for &bin in &choices[job] {
            if std::mem::replace(&mut tried[bin], true) {
                continue;
            }
            for place in 0..held[bin].len() {
                if admit(held[bin][place], choices, capacities, held, tried) {
                    held[bin][place] = job;
                    return true;
                }
            }
        }
        false
    }
    let mut held = vec![Vec::new(); capacities.len()];
    (0..choices.len())
        .all(|job| admit(job, choices, capacities, &mut held, &mut vec![false; capacities.len()]))
        .then_some(held)
}
