//! `∀U. Γ → Ψ`, whole or conjunct by conjunct, eliminated or left to the solver.

use std::collections::BTreeSet;

use itertools::Itertools;
use strongline_model::Limit;
use strongline_smt::Term;

use crate::elimination::{Eliminator, Prefix};
use crate::formula::{Formula, Formulas, Level, Lowering};
use crate::{Options, Quantifiers};

/// Asserts that `requirements` hold in every outcome that meets `assumptions`. The caller asserts that there is one.
pub(super) fn require_always(
    formulas: &mut Formulas,
    lowering: &mut Lowering,
    prefix: &Prefix,
    assumptions: &[Formula],
    requirements: &[Formula],
    options: &Options,
) -> Result<(), Limit> {
    let groups = independent_groups(formulas, prefix, assumptions)?;
    let whole = formulas.and(requirements.iter().copied());
    let conjuncts = if options.distribute { formulas.conjuncts(whole) } else { vec![whole] };
    let mut eliminator = Eliminator::new(prefix, options.distribute);
    for conjunct in conjuncts {
        formulas.check()?;
        // An outcome exists, so the assumptions on times that the conjunct does not depend on can always be met.
        let mut support = prefix.support(formulas, conjunct);
        let relevant: Vec<&Group> = groups.iter().filter(|group| !group.support.is_disjoint(&support)).collect();
        support.extend(relevant.iter().flat_map(|group| &group.support));
        let premises: Vec<Formula> = relevant.iter().flat_map(|group| &group.assumptions).copied().collect();
        let term = if options.quantifiers == Quantifiers::Native && !support.is_empty() {
            quantified(formulas, prefix, &support, premises, conjunct)?
        } else {
            let failure = formulas.and(premises.into_iter().chain([!conjunct]));
            let can_fail = eliminator.exists(formulas, failure)?;
            lowering.term(formulas, !can_fail)?
        };
        let is_hopeless = term.is_false();
        formulas.draft.assert(term);
        if is_hopeless {
            break;
        }
    }
    Ok(())
}

/// Assumptions, and the bound times that they depend on.
struct Group {
    assumptions: Vec<Formula>,
    support: BTreeSet<Level>,
}

/// Splits `assumptions` into groups that share no bound time.
fn independent_groups(formulas: &Formulas, prefix: &Prefix, assumptions: &[Formula]) -> Result<Vec<Group>, Limit> {
    let mut groups: Vec<Group> = Vec::new();
    for &assumption in assumptions.iter().filter(|&&assumption| formulas.level(assumption) > 0) {
        formulas.check()?;
        let mut merged = Group { assumptions: vec![assumption], support: prefix.support(formulas, assumption) };
        for group in groups.extract_if(.., |group| !group.support.is_disjoint(&merged.support)).collect_vec() {
            merged.assumptions.extend(group.assumptions);
            merged.support.extend(group.support);
        }
        groups.push(merged);
    }
    Ok(groups)
}

fn quantified(
    formulas: &mut Formulas,
    prefix: &Prefix,
    support: &BTreeSet<Level>,
    mut premises: Vec<Formula>,
    conclusion: Formula,
) -> Result<Term, Limit> {
    let domains = support.iter().map(|&level| prefix.domain(level));
    let cases = domains.clone().flat_map(|domain| &domain.cases);
    premises.extend(cases.map(|case| formulas.implies(case.condition, case.range)));
    Lowering::for_all(formulas, &domains.map(|domain| domain.time).collect_vec(), &premises, conclusion)
}
