//! Solves a set of differences exactly, by Bellman and Ford's relaxation. A strict one adds an infinitesimal.

use std::collections::BTreeMap;

use strongline_model::{Limit, Number};
use strongline_smt::{Budget, Variable};

/// `later - earlier` is at most `most`, or less if it is strict. An absent variable is 0.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Bound {
    pub later: Option<Variable>,
    pub earlier: Option<Variable>,
    pub most: Number,
    pub is_strict: bool,
}

impl Bound {
    pub fn negated(&self) -> Self {
        Self { later: self.earlier.clone(), earlier: self.later.clone(), most: -&self.most, is_strict: !self.is_strict }
    }
}

/// A value for each variable, or the places of some bounds that cannot all hold.
pub type Solution<'b> = Result<Vec<(&'b Variable, Number)>, Vec<usize>>;

pub fn solve<'b>(bounds: &'b [Bound], budget: &Budget) -> Result<Solution<'b>, Limit> {
    let mut nodes = BTreeMap::from([(None, 0)]);
    let mut node = |variable: &'b Option<Variable>| {
        let count = nodes.len();
        *nodes.entry(variable.as_ref()).or_insert(count)
    };
    // Each bound pushes its earlier side up, from its later one.
    let arcs: Vec<[usize; 2]> = bounds.iter().map(|bound| [node(&bound.later), node(&bound.earlier)]).collect();
    let mut times = vec![(Number::ZERO, 0); nodes.len()];
    let mut pushed_by = vec![None; nodes.len()];
    let mut has_moved = true;
    while std::mem::take(&mut has_moved) {
        budget.spend(arcs.len() as u64)?;
        for (place, (bound, &[from, to])) in bounds.iter().zip(&arcs).enumerate() {
            let least = (&times[from].0 - &bound.most, times[from].1 + i64::from(bound.is_strict));
            if least > times[to] {
                (times[to], pushed_by[to], has_moved) = (least, Some(place), true);
            }
        }
        if let Some(cycle) = cycle(&arcs, &pushed_by) {
            return Ok(Err(cycle));
        }
    }
    // No time has more infinitesimals than there are nodes, so together they use up no slack.
    let slacks = bounds.iter().zip(&arcs).map(|(bound, &[from, to])| &times[to].0 - &times[from].0 + &bound.most);
    let least_slack = slacks.filter(Number::is_positive).fold(Number::ONE, Number::min);
    let infinitesimal = least_slack / Number::from(nodes.len() as i64 + 1);
    let time = |node: usize| &times[node].0 + &infinitesimal * Number::from(times[node].1);
    Ok(Ok(nodes.into_iter().filter_map(|(variable, node)| Some((variable?, time(node) - time(0)))).collect()))
}

/// A cycle among the last pushes. It gains on each lap, and one turns up whenever the bounds have such a cycle.
fn cycle(arcs: &[[usize; 2]], pushed_by: &[Option<usize>]) -> Option<Vec<usize>> {
    let mut walked_from = vec![None; pushed_by.len()];
    (0..pushed_by.len()).find_map(|first| {
        let mut node = first;
        while walked_from[node].is_none() {
            walked_from[node] = Some(first);
            node = arcs[pushed_by[node]?][0];
        }
        let before = |&place: &usize| pushed_by[arcs[place][0]].filter(|_| arcs[place][0] != node);
        (walked_from[node] == Some(first)).then(|| std::iter::successors(pushed_by[node], before).collect())
    })
}
