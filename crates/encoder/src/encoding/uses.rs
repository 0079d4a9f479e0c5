//! The uses of resources that a plan may have, and the times that each may take.

use strongline_model::{Effect, Interval, Problem, ResourceId, TokenId, UseOwner};
use strongline_smt::{Linear, Sort, Term, Variable};

use super::outcome::Token;
use super::point::{Extent, Point};
use crate::formula::{Formula, Formulas};

pub(crate) struct PossibleUse {
    pub(super) resource: ResourceId,
    pub(super) effect: Effect,
    pub(super) amount: Linear,
    pub(super) owner: Option<UseOwner>,
    /// Whether it is given, and so fires no rule.
    pub(super) is_given: bool,
    /// Whether the plan has it.
    pub(super) exists: Term,
    /// Whether the plan has it, and its owner counts.
    pub(super) takes_effect: Formula,
    /// Exactly one is chosen if the use exists, and none if not.
    pub(super) placements: Vec<Placement>,
}

pub(super) struct Placement {
    pub chosen: Term,
    pub times: Times,
    pub extent: Extent,
}

pub(super) enum Times {
    Follows(TokenId),
    Fixed(Variable, Variable),
}

impl PossibleUse {
    /// A use with no owner and no placement yet.
    pub(super) fn new(
        problem: &Problem,
        (resource, effect): (ResourceId, Effect),
        amount: Option<i64>,
        exists: Term,
        formulas: &mut Formulas,
    ) -> Self {
        let (least, most) = amount.map_or((0, problem[resource].range().max(0)), |amount| (amount, amount));
        let amount = formulas.draft.integer(&format!("AmountOf {}", problem[resource].name), least, most);
        let takes_effect = formulas.opaque(&exists);
        Self { resource, effect, amount, owner: None, is_given: false, exists, takes_effect, placements: Vec::new() }
    }

    /// Lets the use follow any of `tokens`, or have times of its own within `span` if that is present.
    pub(super) fn place(&mut self, tokens: &[&Token], span: Option<Interval>, formulas: &mut Formulas) {
        let is_only = tokens.len() + usize::from(span.is_some()) == 1;
        let choose =
            |formulas: &mut Formulas| if is_only { self.exists.clone() } else { formulas.draft.boolean("Placed") };
        let arguments = vec![self.amount.clone()];
        let mut placements = Vec::new();
        for token in tokens {
            let chosen = choose(formulas);
            formulas.draft.assert(chosen.implies(token.holds.clone()));
            let extent = Extent { arguments: arguments.clone(), ..token.extent.clone() };
            placements.push(Placement { chosen, times: Times::Follows(token.id), extent });
        }
        if let Some(span) = span {
            let [(start_of, start), (end_of, end)] = ["StartOfUse", "EndOfUse"].map(|hint| {
                let variable = formulas.draft.fresh(hint, Sort::Real);
                formulas.draft.assert(Linear::from(&variable).within(&span));
                let time = formulas.free_time(&variable, span.clone());
                (variable, Point { time, window: span.clone(), place: None })
            });
            formulas.draft.assert(Linear::from(&start_of).at_most(&end_of));
            let (times, extent) = (Times::Fixed(start_of, end_of), Extent { start, end, arguments });
            placements.push(Placement { chosen: choose(formulas), times, extent });
        }
        if !is_only {
            let choices: Vec<Term> = placements.iter().map(|placement| placement.chosen.clone()).collect();
            formulas.draft.at_most_one(&choices);
            formulas.draft.assert(self.exists.iff(&Term::any(choices)));
        }
        self.placements = placements;
    }

    /// Each placement's times, with whether the use takes effect there.
    pub(super) fn effects(&self, formulas: &mut Formulas) -> Vec<(Formula, &Extent)> {
        let effects = self.placements.iter().map(|placement| {
            let chosen = formulas.opaque(&placement.chosen);
            (formulas.and([self.takes_effect, chosen]), &placement.extent)
        });
        effects.filter(|(takes_effect, _)| *takes_effect != Formula::FALSE).collect()
    }
}
