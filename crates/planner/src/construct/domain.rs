//! The task in ticks.

use std::collections::HashMap;

use itertools::Itertools;
use strongline_model::{Boundary, Effect, ResourceId, Target, TimelineId, ValueId};

use super::automaton::{Automaton, State};
use super::grid::{Grid, NEVER, Ticks};
use crate::task::{Branch, Clause, Rule, Task};

pub struct Domain<'t> {
    pub task: &'t Task<'t>,
    pub grid: Grid,
    pub horizon: Ticks,
    pub automata: Vec<Automaton<'t>>,
    /// By rule, alternative and gap.
    pub limits: Vec<Vec<Vec<Ticks>>>,
    /// By known timeline and position: the earliest and the latest end.
    pub known_ends: Vec<Vec<(Ticks, Ticks)>>,
    /// By rule and alternative. Only a fact has more than one.
    pub parts: Vec<Vec<Vec<Part>>>,
    suppliers: HashMap<Target, Vec<Supplier>>,
}

/// Patterns of a statement that have nothing to do with the others, and their gaps and constraints. All by position.
#[derive(Default)]
pub struct Part {
    pub patterns: Vec<usize>,
    pub gaps: Vec<usize>,
    pub constraints: Vec<usize>,
}

impl Part {
    /// The parts of each alternative. The trigger of a synchronization joins all its patterns.
    fn all(rule: &Rule) -> Vec<Vec<Self>> {
        let parts = |clause: &Clause| {
            let own = Self {
                patterns: Vec::new(),
                gaps: clause.checks.gaps.clone(),
                constraints: clause.checks.constraints.clone(),
            };
            let mut parts = vec![own];
            for branch in &clause.branches {
                if rule.trigger.is_none() && !parts[0].patterns.is_empty() {
                    parts.push(Self::default());
                }
                parts.last_mut().into_iter().for_each(|part| part.add(branch));
            }
            parts.iter_mut().for_each(|part| part.patterns.sort_unstable());
            parts
        };
        rule.clauses.iter().map(parts).collect()
    }

    fn add(&mut self, branch: &Branch) {
        self.patterns.push(branch.pattern);
        self.gaps.extend(&branch.checks.gaps);
        self.constraints.extend(&branch.checks.constraints);
        branch.children.iter().for_each(|child| self.add(child));
    }
}

/// A way to get a use that no goal asks for.
#[derive(Clone, Copy)]
pub enum Supplier {
    /// The plan adds a production.
    Added,
    /// The plan adds a token, and takes this alternative of this rule for it.
    Token { timeline: TimelineId, value: ValueId, rule: usize, alternative: usize },
}

impl<'t> Domain<'t> {
    /// `None` if the task's numbers do not fit the grid.
    pub fn new(task: &'t Task<'t>) -> Option<Self> {
        let grid = Grid::new(task);
        let horizon = grid.exactly(&task.problem.horizon)?;
        let timelines = || task.problem.each_timeline().map(|(id, _)| id);
        let automata = timelines().map(|id| Automaton::new(task, id, &grid, horizon)).collect::<Option<_>>()?;
        let limits = task.rules.iter().map(|rule| {
            let required = rule.clauses.iter().filter(|_| !rule.assumed);
            required.map(|clause| clause.gaps.iter().map(|gap| grid.at_most(&gap.limit)).collect()).collect()
        });
        let known_ends = timelines().map(|id| {
            let ends = task.known(id).into_iter().flat_map(|known| &known.ends);
            let latest = |high: Option<_>| high.and_then(|high| grid.exactly(high)).unwrap_or(NEVER);
            ends.map(|end| Some((grid.exactly(&end.least())?, latest(end.high.as_ref())))).collect()
        });
        let (limits, known_ends) = (limits.collect::<Option<_>>()?, known_ends.collect::<Option<_>>()?);
        Some(Self {
            task,
            grid,
            horizon,
            automata,
            limits,
            known_ends,
            parts: task.rules.iter().map(Part::all).collect(),
            suppliers: suppliers(task),
        })
    }

    pub fn state(&self, timeline: TimelineId, value: ValueId) -> &State<'t> {
        &self.automata[timeline.0].states[value.0]
    }

    pub fn boundary(&self) -> Boundary {
        self.task.problem.boundary
    }

    /// Whether the plan puts the tokens of `timeline` one after another.
    pub fn is_sequence(&self, timeline: TimelineId) -> bool {
        self.task.known(timeline).is_none() && !self.task.is_overlapping(timeline)
    }

    pub fn suppliers(&self, resource: ResourceId, effect: Effect) -> &[Supplier] {
        self.suppliers.get(&Target::Use(resource, effect)).map_or(&[], Vec::as_slice)
    }
}

fn suppliers(task: &Task) -> HashMap<Target, Vec<Supplier>> {
    let resources = (0..task.problem.resources.len()).map(ResourceId);
    let refillable = resources.filter(|&id| task.production_rules(id).next().is_some());
    let mut found = refillable.map(|id| (Target::Use(id, Effect::Production), Supplier::Added)).collect_vec();
    for (index, rule) in task.rules.iter().enumerate().filter(|(_, rule)| !rule.assumed) {
        let Some(Target::Value(timeline, value)) = rule.trigger else { continue };
        for (alternative, clause) in rule.clauses.iter().enumerate().filter(|_| task.known(timeline).is_none()) {
            let targets = clause.statement.patterns.iter().map(|pattern| pattern.target);
            let supplier = Supplier::Token { timeline, value, rule: index, alternative };
            found.extend(
                targets.filter(|target| matches!(target, Target::Use(..))).unique().map(|used| (used, supplier)),
            );
        }
    }
    found.into_iter().into_group_map()
}
