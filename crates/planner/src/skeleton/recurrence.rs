//! Rules that demand ever later tokens, or ever earlier ones, which no plan can meet.
//!
//! A plan is finite. Take any one of its outcomes, and a set of values in which each has a rule whose every alternative
//! demands a token of the set that starts strictly later. Of the tokens that fire those rules, one starts last, and it
//! has no witness. So no token of the set fires its rules. The same goes for ends, and for earlier in place of later.
//!
//! A witness that is only known to be no earlier will do as well, if such steps cannot go round in a circle. The set is
//! then the winning region of a Büchi game: the greatest from which a strict step into the set can be forced.

use std::collections::{BTreeMap, BTreeSet};

use itertools::{Itertools, iproduct};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use strongline_model::{Interval, Limit, Number, Pattern, Point, Side, Subject, Target, Tie};

use crate::formula::Meter;
use crate::task::{Clause, Rule, Task};

/// What is known of the rules that lead back to their own triggers. It holds in every outcome, whatever is assumed.
pub struct Recurrence {
    recursive: BTreeSet<Target>,
    /// No token of these fires its rules.
    endless: BTreeSet<Target>,
    /// Those of them that have no given token either.
    absent: BTreeSet<Target>,
}

/// A witness that is no nearer than its trigger, in one direction of time.
struct Step {
    to: Target,
    is_strict: bool,
}

impl Recurrence {
    pub fn new(task: &Task, meter: &Meter) -> Result<Self, Limit> {
        let mut found = Self { recursive: recursive_targets(task), endless: BTreeSet::new(), absent: BTreeSet::new() };
        if found.recursive.is_empty() {
            return Ok(found);
        }
        let patterns = task.problem.facts.iter().flat_map(|fact| &fact.statement.patterns);
        let given = patterns.filter(|pattern| pattern.tie == Tie::Given).into_group_map_by(|pattern| pattern.target);
        for (side, is_forward) in iproduct!([Side::Start, Side::End], [true, false]) {
            // A given token fires nothing, so it could end the chain, unless it starts at 0 and the witness cannot.
            let avoids_given = |step: &Step| {
                let is_late = step.is_strict && is_forward && side == Side::Start;
                let starts_at_zero = |pattern: &&Pattern| pattern.start.high == Some(Number::ZERO);
                given.get(&step.to).is_none_or(|given| is_late && given.iter().all(starts_at_zero))
            };
            let mut game = BTreeMap::new();
            for &target in &found.recursive {
                let rules = task.required_of(target).iter().map(|&rule| {
                    let rule = &task.rules[rule];
                    let alternatives = rule.clauses.iter().map(|clause| {
                        Ok(steps(task, rule, clause, (side, is_forward), meter)?
                            .into_iter()
                            .filter(avoids_given)
                            .collect())
                    });
                    alternatives.collect::<Result<Vec<Vec<Step>>, Limit>>()
                });
                game.insert(target, rules.collect::<Result<Vec<_>, Limit>>()?);
            }
            let region = winning_region(&game, meter)?;
            found.endless.extend(region);
        }
        // A rule of which every alternative needs an absent token cannot be fired either.
        while found.absent.len() < found.endless.iter().filter(|target| !given.contains_key(target)).count() {
            meter.add(task.rules.len())?;
            found.absent = found.endless.iter().copied().filter(|target| !given.contains_key(target)).collect();
            let unmet = task.rules.iter().filter(|rule| found.rules_out(rule)).filter_map(|rule| rule.trigger);
            found.endless.extend(unmet.collect_vec());
        }
        Ok(found)
    }

    /// Whether the rules of `target` can lead back to it.
    pub fn is_recursive(&self, target: Target) -> bool {
        self.recursive.contains(&target)
    }

    /// Whether no token of `target` can fire its rules.
    pub fn is_endless(&self, target: Target) -> bool {
        self.endless.contains(&target)
    }

    /// Whether `clause` needs a token that no plan has.
    pub fn defeats(&self, clause: &Clause) -> bool {
        clause.statement.patterns.iter().any(|pattern| self.absent.contains(&pattern.target))
    }

    /// Whether `rule` is required, and none of its alternatives can hold.
    pub fn rules_out(&self, rule: &Rule) -> bool {
        !rule.assumed && rule.clauses.iter().all(|clause| self.defeats(clause))
    }
}

fn recursive_targets(task: &Task) -> BTreeSet<Target> {
    let (mut graph, mut nodes) = (DiGraph::<Target, ()>::new(), BTreeMap::new());
    for (rule, trigger) in task.rules.iter().filter(|rule| !rule.assumed).filter_map(|rule| Some((rule, rule.trigger?)))
    {
        let targets = rule.clauses.iter().flat_map(|clause| &clause.statement.patterns).map(|pattern| pattern.target);
        for target in targets.filter(|&target| !task.required_of(target).is_empty()) {
            let [from, to] = [trigger, target].map(|each| *nodes.entry(each).or_insert_with(|| graph.add_node(each)));
            graph.add_edge(from, to, ());
        }
    }
    let cycles = kosaraju_scc(&graph).into_iter().filter(|all| all.len() > 1 || graph.contains_edge(all[0], all[0]));
    cycles.flatten().map(|node| graph[node]).collect()
}

/// By target, rule and alternative: the steps that its witnesses make.
type Game = BTreeMap<Target, Vec<Vec<Vec<Step>>>>;

fn winning_region(game: &Game, meter: &Meter) -> Result<BTreeSet<Target>, Limit> {
    let mut region: BTreeSet<Target> = game.keys().copied().collect();
    loop {
        let mut forced = BTreeSet::new();
        loop {
            let known = forced.len();
            for target in &region {
                meter.step()?;
                let wins = |step: &Step| if step.is_strict { &region } else { &forced }.contains(&step.to);
                if game[target].iter().any(|rule| rule.iter().all(|steps| steps.iter().any(wins))) {
                    forced.insert(*target);
                }
            }
            if forced.len() == known {
                break;
            }
        }
        if forced.len() == region.len() {
            return Ok(region);
        }
        region = forced;
    }
}

/// The witnesses of `clause` whose `side` is surely no earlier than the trigger's, or else no later. By Bellman-Ford
/// over its relations and durations: every path gives a valid bound, so it may stop early.
fn steps(
    task: &Task,
    rule: &Rule,
    clause: &Clause,
    (side, is_forward): (Side, bool),
    meter: &Meter,
) -> Result<Vec<Step>, Limit> {
    let patterns = &clause.statement.patterns;
    // Each says that `later - earlier <= limit`.
    let mut edges =
        clause.gaps.iter().filter_map(|gap| Some((gap.later?, gap.earlier?, gap.limit.clone()))).collect_vec();
    for of in (0..patterns.len()).map(Subject::Pattern).chain([Subject::Trigger]) {
        let duration = match rule.target(clause, of) {
            Some(Target::Value(timeline, value)) => &task.problem[timeline][value].duration,
            _ => &Interval::NON_NEGATIVE,
        };
        let [start, end] = [Side::Start, Side::End].map(|side| Point { of, side });
        edges.push((start, end, -duration.least()));
        edges.extend(duration.high.clone().map(|high| (end, start, high)));
    }
    let mut least_leads = BTreeMap::from([(Point { of: Subject::Trigger, side }, Number::ZERO)]);
    for _ in 0..2 * patterns.len() + 2 {
        meter.scan(4 * edges.len())?;
        let mut changed = false;
        for (later, earlier, limit) in &edges {
            let (from, to) = if is_forward { (later, earlier) } else { (earlier, later) };
            let lead = least_leads.get(from).map(|lead| lead - limit);
            if let Some(lead) = lead.filter(|lead| least_leads.get(to).is_none_or(|known| known < lead)) {
                least_leads.insert(*to, lead);
                changed = true;
            }
        }
        if !changed {
            break;
        }
    }
    let steps = patterns.iter().enumerate().filter_map(|(index, pattern)| {
        let lead = least_leads.get(&Point { of: Subject::Pattern(index), side }).filter(|lead| !lead.is_negative())?;
        Some(Step { to: pattern.target, is_strict: lead.is_positive() })
    });
    Ok(steps.collect())
}
