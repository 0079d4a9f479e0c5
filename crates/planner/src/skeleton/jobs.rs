//! Each timeline as one machine, and each goal as a job on it: a relaxation that holds whichever goals are kept.
//!
//! A job stands for the token that serves a pattern in the longest outcome, and the least approach to that token. The
//! jobs of one machine are surely different tokens, so in any plan those of the goals that it keeps do not overlap.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;
use strongline_model::{Limit, Number, Pattern, Request, Side, Target, Tie, TimelineId, ValueId};

use super::bounds::Bounds;
use super::demands::{Demand, Role};
use super::matching::{Stretch, common, joined};
use super::{Context, can_prove};
use crate::formula::Meter;
use crate::task::Task;

/// What the goals of a request ask of its timelines.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Workload {
    /// Each runs one job at a time. An optional goal has at most one job in all.
    pub machines: Vec<Vec<Job>>,
    /// The positions of some optional goals that no plan can keep.
    pub impossible: Vec<usize>,
}

/// Work that cannot be interrupted. Its times leave out the stretches in which no job of its machine can run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Job {
    /// The position of the optional goal that needs it. With none, every plan does.
    pub goal: Option<usize>,
    /// Its earliest start.
    pub release: Number,
    /// Its latest end.
    pub deadline: Number,
    /// How long it takes.
    pub length: Number,
}

struct Candidate {
    goal: Option<usize>,
    value: ValueId,
    demand: Demand,
    /// One of them holds the token, cut to its least length. They are in time order, and there is at least one.
    stretches: Vec<Stretch>,
}

pub fn workload(task: &Task, request: &Request, meter: &Meter) -> Result<Workload, Limit> {
    let mut workload = Workload::default();
    if !can_prove(task) {
        return Ok(workload);
    }
    let context = Context::new(task, meter)?;
    let goals = request.optional_goals().iter().enumerate();
    let goals: HashMap<_, _> = goals.map(|(position, goal)| ((goal.fact, goal.pattern), position)).collect();
    let mut by_timeline: BTreeMap<TimelineId, Vec<Candidate>> = BTreeMap::new();
    let mut has_job = vec![false; goals.len()];
    for (fact, clause) in task.rules[..task.problem.facts.len()].iter().map(|rule| &rule.clauses[0]).enumerate() {
        let patterns = &clause.statement.patterns;
        // The relations and constraints of a fact count only if no pattern can take them away.
        let is_whole = (0..patterns.len()).all(|pattern| !goals.contains_key(&(fact, Some(pattern))));
        let together = is_whole.then(|| Bounds::of_witnesses(task, clause, None));
        for (position, pattern) in patterns.iter().enumerate() {
            let goal = goals.get(&(fact, None)).or(goals.get(&(fact, Some(position)))).copied();
            let Target::Value(timeline, value) = pattern.target else { continue };
            // An initial state takes next to no time, and would only shorten the approaches to the others.
            let is_initial = goal.is_none() && pattern.start.high == Some(Number::ZERO);
            if is_initial || !context.is_sequenced(timeline) || goal.is_some_and(|goal| has_job[goal]) {
                continue;
            }
            let bounds = match &together {
                Some(all) => all.as_ref().map(|all| all[position].clone()),
                None => alone(task, pattern),
            };
            goal.into_iter().for_each(|goal| has_job[goal] = true);
            let stretches = bounds.as_ref().map(|bounds| context.stretches(pattern.target, bounds, meter));
            match bounds.zip(stretches.transpose()?).filter(|(_, stretches)| !stretches.is_empty()) {
                Some((bounds, stretches)) => {
                    let demand =
                        Demand { tie: pattern.tie, ..Demand::new(pattern.target, Role::Witness, None, bounds) };
                    by_timeline.entry(timeline).or_default().push(Candidate { goal, value, demand, stretches });
                }
                None => workload.impossible.extend(goal),
            }
        }
    }
    for (timeline, candidates) in by_timeline {
        workload.machines.push(context.machine(timeline, &surely_different(candidates, meter)?, meter)?);
    }
    Ok(workload)
}

fn alone(task: &Task, pattern: &Pattern) -> Option<Bounds> {
    let mut bounds = Bounds::of_pattern(task, pattern)?;
    bounds.narrow(Side::Start, &pattern.start)?;
    bounds.narrow(Side::End, &pattern.end)?;
    Some(bounds)
}

/// Picked greedily, with the exclusive ones first.
fn surely_different(candidates: Vec<Candidate>, meter: &Meter) -> Result<Vec<Candidate>, Limit> {
    let mut by_value: BTreeMap<ValueId, Vec<Candidate>> = BTreeMap::new();
    for candidate in candidates.into_iter().sorted_by_key(|each| Reverse(each.demand.tie != Tie::Ordinary)) {
        let alike = by_value.entry(candidate.value).or_default();
        if candidate.demand.tie == Tie::Ordinary {
            meter.scan(alike.len())?;
            if alike.iter().any(|other| other.demand.may_coincide_with(&candidate.demand)) {
                continue;
            }
        }
        alike.push(candidate);
    }
    Ok(by_value.into_values().flatten().collect())
}

impl Context<'_> {
    /// Where a token that counts can lie: within its bounds, and within the known tokens that its rules put it in.
    fn stretches(&self, target: Target, bounds: &Bounds, meter: &Meter) -> Result<Vec<Stretch>, Limit> {
        let (task, length, never) = (self.task, bounds.length.least(), self.task.past_horizon());
        let latest_start = bounds.start.high.as_ref().unwrap_or(&never);
        let mut stretches = vec![(bounds.start.least(), latest_start + &length)];
        for &rule in task.required_of(target).iter().filter(|_| !self.given.contains(&target)) {
            let [only] = &task.rules[rule].clauses[..] else { continue };
            for (position, pattern) in only.statement.patterns.iter().enumerate() {
                if let Target::Value(timeline, value) = pattern.target
                    && let Some(known) = task.known(timeline)
                    && self.surely_holds_trigger(rule, 0, position)
                {
                    meter.scan(known.tokens.len())?;
                    let sure = |token: usize| (known.latest(token, &never).0, known.ends[token].least());
                    let windows = known.positions(value).map(sure).filter(|(from, until)| from <= until);
                    stretches = common(&stretches, &windows.collect_vec());
                }
            }
        }
        stretches.retain(|(from, until)| until - from >= length);
        Ok(stretches)
    }

    fn machine(&self, timeline: TimelineId, members: &[Candidate], meter: &Meter) -> Result<Vec<Job>, Limit> {
        let (moves, values) = (&self.moves[timeline.0], members.iter().map(|each| each.value).dedup().collect_vec());
        values.iter().try_for_each(|&value| meter.scan(moves.prepare_separations(value) + values.len()))?;
        let approach = |to| values.iter().filter_map(|&from| moves.separation(from, to)).min().cloned();
        let approaches: HashMap<_, _> = values.iter().map(|&to| (to, approach(to).unwrap_or_default())).collect();
        let widened = |member: &Candidate, (from, until): &Stretch| (from - &approaches[&member.value], until.clone());
        let open = joined(members.iter().flat_map(|member| member.stretches.iter().map(|each| widened(member, each))));
        let mut open_before = vec![Number::ZERO];
        for (position, (from, until)) in open.iter().enumerate() {
            open_before.push(&open_before[position] + (until - from));
        }
        let open_until = |time: &Number| {
            let position = open.partition_point(|(_, until)| until < time);
            &open_before[position] + (time - &open[position].0)
        };
        let jobs = members.iter().map(|member| Job {
            goal: member.goal,
            release: open_until(&widened(member, &member.stretches[0]).0),
            deadline: open_until(&member.stretches[member.stretches.len() - 1].1),
            length: member.demand.bounds.length.least() + &approaches[&member.value],
        });
        Ok(jobs.collect())
    }
}
