//! One statement as a formula: its windows, the paper's `ξ` for its relations, and its constraints on arguments.

use itertools::Itertools;
use strongline_model::{Constraint, Difference, Limit, Pattern, Statement, Subject};
use strongline_smt::{Linear, Term};

use super::join::Join;
use super::point::{Extent, Granted, Point};
use crate::formula::{Formula, Formulas};

/// A token or use that could serve a pattern.
pub(super) struct Candidate<'a> {
    pub extent: &'a Extent,
    /// Whether it is there, and meets all that involves no other pattern.
    pub serves: Formula,
}

/// The candidates of one pattern.
pub(super) struct Candidates<'a> {
    pub each: Vec<Candidate<'a>>,
    /// For a pattern that the plan ties: whether it ties each candidate. At most one holds.
    pub ties: Option<Vec<Formula>>,
}

enum Condition<'a> {
    Difference(Difference),
    Arguments(&'a Constraint<Subject>),
}

/// A statement, for one trigger.
pub(super) struct Instance<'a> {
    trigger: Option<&'a Extent>,
    granted: Granted,
    /// Each condition with the patterns that it mentions, in order.
    conditions: Vec<(Vec<usize>, Condition<'a>)>,
}

impl<'a> Instance<'a> {
    pub fn new(statement: &'a Statement, trigger: Option<&'a Extent>, granted: Granted) -> Self {
        let differences = statement.relations.iter().flat_map(|relation| relation.differences());
        let differences =
            differences.map(|each| (patterns([each.later.of, each.earlier.of]), Condition::Difference(each)));
        let constraints = statement.constraints.iter().map(|constraint| {
            (patterns(constraint.terms.iter().map(|(_, argument)| argument.of)), Condition::Arguments(constraint))
        });
        Self { trigger, granted, conditions: differences.chain(constraints).collect() }
    }

    /// `extent` as a candidate for the pattern at `index`, unless it can never serve.
    pub fn candidate<'b>(
        &self,
        formulas: &mut Formulas,
        (index, pattern): (usize, &Pattern),
        extent: &'b Extent,
        is_there: Formula,
    ) -> Option<Candidate<'b>> {
        let parts = [
            is_there,
            extent.start.within(&Point::ZERO, &pattern.start, self.granted, formulas),
            extent.end.within(&Point::ZERO, &pattern.end, self.granted, formulas),
            extent.end.within(&extent.start, &pattern.duration, self.granted, formulas),
            self.conditions_on(formulas, &[index], |_| extent),
        ];
        let serves = formulas.and(parts);
        (serves != Formula::FALSE).then_some(Candidate { extent, serves })
    }

    /// Whether the statement holds, given the candidates of each pattern.
    pub fn formula(&self, formulas: &mut Formulas, candidates: &[Candidates]) -> Result<Formula, Limit> {
        let mut join = Join::new(candidates.iter().map(|pattern| pattern.each.len()).collect());
        for (index, pattern) in candidates.iter().enumerate() {
            join.require(formulas, vec![index], |_, picks| pattern.each[picks[index]].serves)?;
        }
        for names in self.conditions.iter().map(|(names, _)| names).filter(|names| names.len() != 1).unique() {
            join.require(formulas, names.clone(), |formulas, picks| {
                self.conditions_on(formulas, names, |index| candidates[index].each[picks[index]].extent)
            })?;
        }
        let ties: Vec<_> = candidates.iter().map(|pattern| pattern.ties.clone()).collect();
        join.formula(formulas, &ties)
    }

    /// The conditions that mention exactly the patterns `names`.
    fn conditions_on<'b>(
        &'b self,
        formulas: &mut Formulas,
        names: &[usize],
        found: impl Fn(usize) -> &'b Extent,
    ) -> Formula {
        let extent = |subject| match subject {
            Subject::Trigger => self.trigger,
            Subject::Pattern(index) => Some(found(index)),
        };
        let conditions = self.conditions.iter().filter(|(own, _)| own == names);
        let parts = conditions.map(|(_, condition)| match condition {
            Condition::Difference(Difference { later, earlier, bounds }) => {
                match (extent(later.of), extent(earlier.of)) {
                    (Some(to), Some(from)) => {
                        to.point(later.side).within(from.point(earlier.side), bounds, self.granted, formulas)
                    }
                    _ => Formula::FALSE,
                }
            }
            Condition::Arguments(constraint) => {
                formulas.opaque(&comparison(constraint, |of| extent(of).map_or(&[], |extent| &extent.arguments)))
            }
        });
        let parts: Vec<Formula> = parts.collect();
        formulas.and(parts)
    }
}

fn patterns(subjects: impl IntoIterator<Item = Subject>) -> Vec<usize> {
    let indices = subjects.into_iter().filter_map(|subject| match subject {
        Subject::Trigger => None,
        Subject::Pattern(index) => Some(index),
    });
    indices.sorted().dedup().collect()
}

/// `constraint` as a term, given the arguments of each token.
pub(super) fn comparison<'a, Owner: Copy>(
    constraint: &Constraint<Owner>,
    arguments: impl Fn(Owner) -> &'a [Linear],
) -> Term {
    let terms = constraint
        .terms
        .iter()
        .map(|(factor, argument)| &arguments(argument.of)[argument.position] * &(*factor).into());
    terms.sum::<Linear>().compared(constraint.comparison, constraint.constant)
}
