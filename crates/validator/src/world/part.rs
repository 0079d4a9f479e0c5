//! Statements, split into parts whose tokens can be found apart from each other.

use strongline_model::{Argument, Constraint, Interval, Number, Side, Statement, Subject, Target};

/// A position among the names of a [`Part`]: time 0, the trigger, and then its patterns.
type Name = usize;

const ZERO: Name = 0;
const TRIGGER: Name = 1;

/// The name of a part's first pattern.
pub const FIRST_PATTERN: Name = 2;

/// One condition on the items found for some names.
pub enum Check {
    /// `later - earlier <= most`
    Gap {
        later: (Name, Side),
        earlier: (Name, Side),
        most: Number,
    },
    Counts(Name),
    Arguments(Constraint<Name>),
}

impl Check {
    /// The names that it reads, each once.
    fn names(&self) -> Vec<Name> {
        let mut names = match self {
            Self::Gap { later, earlier, .. } => vec![later.0, earlier.0],
            Self::Counts(name) => vec![*name],
            Self::Arguments(constraint) => constraint.terms.iter().map(|(_, argument)| argument.of).collect(),
        };
        names.sort_unstable();
        names.dedup();
        names
    }
}

/// Patterns that relations or constraints join, other than through the trigger.
#[derive(Default)]
pub struct Part {
    /// Their positions in the statement.
    pub patterns: Vec<usize>,
    /// Gaps come first, as they narrow by bisection.
    pub checks: Vec<Check>,
    /// For each check, the names that it reads.
    pub names_of: Vec<Vec<Name>>,
    /// For each name, the checks that read it.
    pub checks_on: Vec<Vec<usize>>,
}

impl Part {
    /// The parts of `statement`. There is always one, which also takes what concerns the trigger alone.
    pub fn split(statement: &Statement, trigger: Option<Target>) -> Vec<Self> {
        let mut splitter = Splitter::new(statement);
        for (index, pattern) in statement.patterns.iter().enumerate() {
            let (part, name) = splitter.places[index];
            let (start, end, zero) = ((name, Side::Start), (name, Side::End), (ZERO, Side::Start));
            splitter.parts[part].bound(start, zero, &pattern.start);
            splitter.parts[part].bound(end, zero, &pattern.end);
            splitter.parts[part].bound(end, start, &pattern.duration);
            if let Target::Use(..) = pattern.target {
                splitter.parts[part].keep_in_order(name);
            }
        }
        if let Some(Target::Use(..)) = trigger {
            splitter.parts[0].keep_in_order(TRIGGER);
        }
        for difference in statement.relations.iter().flat_map(|relation| relation.differences()) {
            let [later, earlier] = [difference.later, difference.earlier].map(|at| (splitter.name(at.of), at.side));
            splitter.part_of([difference.later.of, difference.earlier.of]).bound(later, earlier, &difference.bounds);
        }
        for (pattern, &(part, name)) in statement.patterns.iter().zip(&splitter.places) {
            if matches!(pattern.target, Target::Value(..)) {
                splitter.parts[part].checks.push(Check::Counts(name));
            }
        }
        for constraint in &statement.constraints {
            let renamed = |at: Argument<Subject>| Argument { of: splitter.name(at.of), position: at.position };
            let terms = constraint.terms.iter().map(|&(factor, at)| (factor, renamed(at))).collect();
            let check = Constraint { terms, comparison: constraint.comparison, constant: constraint.constant };
            splitter.part_of(constraint.terms.iter().map(|(_, at)| at.of)).checks.push(Check::Arguments(check));
        }
        splitter.parts.into_iter().map(Self::indexed).collect()
    }

    fn bound(&mut self, later: (Name, Side), earlier: (Name, Side), bounds: &Interval) {
        self.checks.extend(bounds.high.clone().map(|most| Check::Gap { later, earlier, most }));
        self.checks.extend(bounds.low.as_ref().map(|low| Check::Gap { later: earlier, earlier: later, most: -low }));
    }

    /// A use that follows two points need not start from 0 on, nor end after it starts, unless that is asked of it.
    fn keep_in_order(&mut self, name: Name) {
        self.bound((name, Side::Start), (ZERO, Side::Start), &Interval::NON_NEGATIVE);
        self.bound((name, Side::End), (name, Side::Start), &Interval::NON_NEGATIVE);
    }

    fn indexed(mut self) -> Self {
        self.names_of = self.checks.iter().map(Check::names).collect();
        self.checks_on = vec![Vec::new(); FIRST_PATTERN + self.patterns.len()];
        for (check, names) in self.names_of.iter().enumerate() {
            names.iter().for_each(|&name| self.checks_on[name].push(check));
        }
        self
    }
}

struct Splitter {
    parts: Vec<Part>,
    /// For each pattern, its part and its name there.
    places: Vec<(usize, Name)>,
}

impl Splitter {
    fn new(statement: &Statement) -> Self {
        let mut neighbours = vec![Vec::new(); statement.patterns.len()];
        let related = statement.relations.iter().map(|relation| vec![relation.from, relation.to]);
        let compared = statement.constraints.iter().map(|each| each.terms.iter().map(|(_, at)| at.of).collect());
        for subjects in related.chain(compared) {
            let patterns: Vec<usize> = subjects.into_iter().filter_map(pattern_index).collect();
            for pair in patterns.windows(2) {
                neighbours[pair[0]].push(pair[1]);
                neighbours[pair[1]].push(pair[0]);
            }
        }
        let mut parts: Vec<Part> = Vec::new();
        let mut part_of = vec![None; neighbours.len()];
        let mut places = Vec::new();
        for pattern in 0..neighbours.len() {
            let part = part_of[pattern].unwrap_or(parts.len());
            if part == parts.len() {
                parts.push(Part::default());
                let mut waiting = vec![pattern];
                while let Some(reached) = waiting.pop() {
                    if part_of[reached].replace(part).is_none() {
                        waiting.extend(&neighbours[reached]);
                    }
                }
            }
            places.push((part, FIRST_PATTERN + parts[part].patterns.len()));
            parts[part].patterns.push(pattern);
        }
        if parts.is_empty() {
            parts.push(Part::default());
        }
        Self { parts, places }
    }

    fn name(&self, subject: Subject) -> Name {
        pattern_index(subject).map_or(TRIGGER, |pattern| self.places[pattern].1)
    }

    fn part_of(&mut self, subjects: impl IntoIterator<Item = Subject>) -> &mut Part {
        let part = subjects.into_iter().find_map(pattern_index).map_or(0, |pattern| self.places[pattern].0);
        &mut self.parts[part]
    }
}

fn pattern_index(subject: Subject) -> Option<usize> {
    if let Subject::Pattern(index) = subject { Some(index) } else { None }
}
