//! The uses of resources that a plan may have, and the times that each may take.

use strongline_model::timing::{Pin, Timing};
use strongline_model::{Effect, Interval, Limit, Moment, Problem, ResourceId, TokenId, UseOwner};
use strongline_smt::{Linear, Sort, Term, Variable};

use super::outcome::Token;
use super::point::{Extent, Granted, Point};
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
    pub times: [Time; 2],
    pub extent: Extent,
    /// The tokens that it follows only because of a rule that the use fires.
    pub by_rule: Vec<TokenId>,
    /// Whether it starts from 0 on and ends no earlier, in this outcome.
    pub is_in_order: Formula,
}

/// The start or the end of a use.
#[derive(Clone)]
pub(super) enum Time {
    Pinned(Moment),
    Fixed(Variable),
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

    /// Lets the use have any of `timings`. `tokens` lists those that a pin may follow, and a fixed time is within `span`.
    pub(super) fn place<'a>(
        &mut self,
        timings: &[&Timing],
        tokens: impl Fn(&Pin) -> &'a [Token],
        span: &Interval,
        formulas: &mut Formulas,
    ) -> Result<(), Limit> {
        let ids = |pin: &Pin| tokens(pin).iter().map(|token| token.id).collect();
        let ways: Vec<_> = timings.iter().flat_map(|timing| timing.placements(ids)).collect();
        let fixed = [(0, "StartOfUse"), (1, "EndOfUse")].map(|(side, hint)| {
            ways.iter().any(|way| way.tokens[side].is_none()).then(|| {
                let variable = formulas.draft.fresh(hint, Sort::Real);
                formulas.draft.assert(Linear::from(&variable).within(span));
                let point = Point::new(formulas.free_time(&variable, span.clone()), span.clone(), None);
                (variable, point)
            })
        });
        if let [Some((start, _)), Some((end, _))] = &fixed {
            formulas.draft.assert(Linear::from(start).at_most(end));
        }
        let (is_only, mut placements) = (ways.len() == 1, Vec::new());
        for way in ways {
            formulas.check()?;
            let chosen = if is_only { self.exists.clone() } else { formulas.draft.boolean("Placed") };
            let token = |id: TokenId, pin| &tokens(pin)[tokens(pin).partition_point(|token| token.id < id)];
            way.followed().for_each(|(id, pin)| formulas.draft.assert(chosen.implies(token(id, pin).holds.clone())));
            let [(from, start), (until, end)] =
                [0, 1].map(|side| match way.tokens[side].zip(way.timing.pins[side].as_ref()) {
                    Some((id, pin)) => (
                        Time::Pinned(Moment::after(id, pin.side, pin.offset.clone())),
                        Point { offset: pin.offset.clone(), ..token(id, pin).extent.point(pin.side).clone() },
                    ),
                    None => {
                        let (variable, point) = fixed[side].clone().expect("each side with no pin has a variable");
                        (Time::Fixed(variable), point)
                    }
                });
            let gaps = [(&start, &Point::ZERO), (&end, &start)].into_iter();
            let gaps = gaps.filter(|_| !way.timing.is_fixed() && !way.timing.is_whole_token());
            let gaps = gaps.map(|(later, earlier)| {
                later.within(earlier, &Interval::NON_NEGATIVE, Granted::AllDurations, formulas)
            });
            let gaps: Vec<Formula> = gaps.collect();
            placements.push(Placement {
                chosen,
                times: [from, until],
                extent: Extent { start, end, arguments: vec![self.amount.clone()] },
                by_rule: way.followed().filter(|(_, pin)| pin.name.is_none()).map(|(id, _)| id).collect(),
                is_in_order: formulas.and(gaps),
            });
        }
        if !is_only {
            let choices: Vec<Term> = placements.iter().map(|placement| placement.chosen.clone()).collect();
            formulas.draft.at_most_one(&choices);
            formulas.draft.assert(self.exists.iff(&Term::any(choices)));
        }
        self.placements = placements;
        Ok(())
    }

    /// That it starts from 0 on and ends no earlier, wherever it takes effect.
    pub(super) fn orderings(&self, formulas: &mut Formulas) -> Vec<Formula> {
        let orderings = self.placements.iter().filter(|each| each.is_in_order != Formula::TRUE).map(|placement| {
            let chosen = formulas.opaque(&placement.chosen);
            let takes_effect = formulas.and([self.takes_effect, chosen]);
            formulas.implies(takes_effect, placement.is_in_order)
        });
        orderings.collect()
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
