//! Facts and synchronizations, lowered to one kind of rule whose relations are bounds on differences.

use std::collections::BTreeSet;

use strongline_model::{Interval, Number, Point, Problem, RuleId, Side, Statement, Subject, Target};

/// A fact or a synchronization.
pub struct Rule<'p> {
    pub id: RuleId,
    pub trigger: Option<Target>,
    pub assumed: bool,
    pub clauses: Vec<Clause<'p>>,
}

/// One alternative of a rule.
pub struct Clause<'p> {
    pub statement: &'p Statement,
    /// Its relations and windows.
    pub gaps: Vec<Gap>,
    /// What involves no pattern.
    pub checks: Checks,
    /// Its patterns, in groups that nothing joins.
    pub branches: Vec<Branch>,
}

/// `later - earlier <= limit`. An absent point is time 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Gap {
    pub later: Option<Point>,
    pub earlier: Option<Point>,
    pub limit: Number,
}

/// A pattern in a depth-first tree of its statement. Once it has a token, its children can find theirs apart, so the
/// formula grows with the width of the tree and not with the number of names.
pub struct Branch {
    pub pattern: usize,
    /// What can be checked once this pattern and those above it have tokens.
    pub checks: Checks,
    /// The patterns above that this branch depends on.
    pub context: Vec<usize>,
    pub children: Vec<Branch>,
}

/// Positions in [`Clause::gaps`] and [`Statement::constraints`].
#[derive(Clone, Default)]
pub struct Checks {
    pub gaps: Vec<usize>,
    pub constraints: Vec<usize>,
}

impl<'p> Rule<'p> {
    pub fn new(problem: &'p Problem, id: RuleId) -> Self {
        let clauses = problem.alternatives(id).iter().map(Clause::new).collect();
        Self { id, trigger: problem.trigger(id), assumed: problem.is_assumed(id), clauses }
    }

    /// Its trigger, and what its patterns look for.
    pub fn targets(&self) -> impl Iterator<Item = Target> {
        let patterns = self.clauses.iter().flat_map(|clause| &clause.statement.patterns);
        patterns.map(|pattern| pattern.target).chain(self.trigger)
    }

    /// What `subject` stands for in `clause`.
    pub fn target(&self, clause: &Clause, subject: Subject) -> Option<Target> {
        match subject {
            Subject::Trigger => self.trigger,
            Subject::Pattern(pattern) => Some(clause.statement.patterns[pattern].target),
        }
    }
}

impl Gap {
    pub fn subjects(&self) -> impl Iterator<Item = Subject> {
        self.later.into_iter().chain(self.earlier).map(|point| point.of)
    }
}

impl<'p> Clause<'p> {
    fn new(statement: &'p Statement) -> Self {
        let gaps = gaps(statement);
        let mut search = TreeSearch::new(statement, &gaps);
        let mut roots: Vec<usize> = (0..statement.patterns.len()).collect();
        roots.sort_by_key(|&pattern| std::cmp::Reverse(search.neighbours[pattern].len()));
        let branches = roots.into_iter().filter_map(|root| search.visit(root)).collect();
        let checks = Checks {
            gaps: (0..gaps.len()).filter(|&gap| search.gap_patterns[gap].is_empty()).collect(),
            constraints: (0..statement.constraints.len())
                .filter(|&constraint| search.constraint_patterns[constraint].is_empty())
                .collect(),
        };
        Self { statement, gaps, checks, branches }
    }

    /// The tightest stated bound on `later - earlier`.
    pub fn limit(&self, later: Point, earlier: Point) -> Option<&Number> {
        let matching = self.gaps.iter().filter(|gap| gap.later == Some(later) && gap.earlier == Some(earlier));
        matching.map(|gap| &gap.limit).min()
    }

    /// Whether the relations put `inner` within `outer`.
    pub fn encloses(&self, outer: Subject, inner: Subject) -> bool {
        let no_later = |later, earlier, side| {
            self.limit(Point { of: later, side }, Point { of: earlier, side }).is_some_and(|limit| !limit.is_positive())
        };
        outer != inner && no_later(outer, inner, Side::Start) && no_later(inner, outer, Side::End)
    }

    /// Whether any constraint mentions an argument of `subject`.
    pub fn constrains(&self, subject: Subject) -> bool {
        self.statement.constraints.iter().flat_map(|each| &each.terms).any(|(_, argument)| argument.of == subject)
    }
}

fn gaps(statement: &Statement) -> Vec<Gap> {
    let mut gaps = Vec::new();
    let mut bound = |later: Option<Point>, earlier: Option<Point>, bounds: &Interval| {
        gaps.extend(bounds.high.iter().map(|high| Gap { later, earlier, limit: high.clone() }));
        gaps.extend(bounds.low.iter().map(|low| Gap { later: earlier, earlier: later, limit: -low }));
    };
    for (index, pattern) in statement.patterns.iter().enumerate() {
        let [start, end] = [Side::Start, Side::End].map(|side| Some(Point { of: Subject::Pattern(index), side }));
        bound(start, None, &pattern.start);
        bound(end, None, &pattern.end);
        bound(end, start, &pattern.duration);
    }
    for difference in statement.relations.iter().flat_map(|relation| relation.differences()) {
        bound(Some(difference.later), Some(difference.earlier), &difference.bounds);
    }
    // No time is negative.
    gaps.retain(|gap| gap.later.is_some() || gap.limit.is_negative());
    gaps
}

struct TreeSearch {
    gap_patterns: Vec<Vec<usize>>,
    constraint_patterns: Vec<Vec<usize>>,
    involving: Vec<Checks>,
    neighbours: Vec<BTreeSet<usize>>,
    visited: Vec<bool>,
}

impl TreeSearch {
    fn new(statement: &Statement, gaps: &[Gap]) -> Self {
        fn patterns(subjects: impl Iterator<Item = Subject>) -> Vec<usize> {
            subjects
                .filter_map(|subject| if let Subject::Pattern(index) = subject { Some(index) } else { None })
                .collect()
        }
        let count = statement.patterns.len();
        let gap_patterns: Vec<_> = gaps.iter().map(|gap| patterns(gap.subjects())).collect();
        let constraint_patterns: Vec<_> = statement
            .constraints
            .iter()
            .map(|each| patterns(each.terms.iter().map(|(_, argument)| argument.of)))
            .collect();
        let mut involving = vec![Checks::default(); count];
        for (gap, joined) in gap_patterns.iter().enumerate() {
            joined.iter().for_each(|&pattern| involving[pattern].gaps.push(gap));
        }
        for (constraint, joined) in constraint_patterns.iter().enumerate() {
            joined.iter().for_each(|&pattern| involving[pattern].constraints.push(constraint));
        }
        let mut neighbours = vec![BTreeSet::new(); count];
        for joined in gap_patterns.iter().chain(&constraint_patterns) {
            for &pattern in joined {
                neighbours[pattern].extend(joined.iter().filter(|&&other| other != pattern));
            }
        }
        Self { gap_patterns, constraint_patterns, involving, neighbours, visited: vec![false; count] }
    }

    fn visit(&mut self, pattern: usize) -> Option<Branch> {
        if std::mem::replace(&mut self.visited[pattern], true) {
            return None;
        }
        let mut checks = std::mem::take(&mut self.involving[pattern]);
        let all_visited = |joined: &[usize]| joined.iter().all(|&other| self.visited[other]);
        checks.gaps.dedup();
        checks.gaps.retain(|&gap| all_visited(&self.gap_patterns[gap]));
        checks.constraints.dedup();
        checks.constraints.retain(|&constraint| all_visited(&self.constraint_patterns[constraint]));

        let (mut context, below): (Vec<usize>, Vec<usize>) =
            self.neighbours[pattern].iter().partition(|&&other| self.visited[other]);
        let children: Vec<Branch> = below.into_iter().filter_map(|child| self.visit(child)).collect();
        context.extend(children.iter().flat_map(|child| &child.context).filter(|&&above| above != pattern));
        context.sort_unstable();
        context.dedup();
        Some(Branch { pattern, checks, context, children })
    }
}
