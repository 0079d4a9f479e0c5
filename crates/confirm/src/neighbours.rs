//! A sequential timeline has no gaps: each token is outermost, or adjoins one that a transition joins it to.

use itertools::Itertools;
use strongline_model::{Boundary, Neighbour, Pattern, Side, Target, Timeline, TimelineId, TimelineKind, ValueId};
use strongline_smt::{Assignment, Term};

use crate::conditions::Conditions;
use crate::outcomes::compare;
use crate::tokens::TokenId;

impl Conditions<'_> {
    /// Adds the tokens before those of `solution` that can only be reached through a value with rules.
    pub fn add_causes(&mut self, solution: &Assignment) -> bool {
        let open = self.open_at(Side::Start, solution).into_iter().filter(|&id| self.follows_a_rule(id)).collect_vec();
        open.iter().for_each(|&id| self.add_neighbours(id, Side::Start));
        !open.is_empty()
    }

    /// Adds the neighbours of all tokens of `solution`, and a first token to each timeline that has none.
    pub fn close_gaps(&mut self, solution: &Assignment) -> bool {
        let (size, reaches_horizon) = (self.session.assertions().len(), self.problem.boundary != Boundary::Inside);
        let sides = [Side::Start].into_iter().chain(reaches_horizon.then_some(Side::End));
        let open =
            sides.flat_map(|side| self.open_at(side, solution).into_iter().map(move |id| (id, side))).collect_vec();
        let is_empty =
            |id: &TimelineId| self.tokens_on(*id).iter().all(|(token, _)| !solution.holds(&self.tokens[*token].needed));
        let timelines = self.problem.each_timeline().map(|(id, _)| id);
        let empty = timelines.filter(|&id| reaches_horizon && self.has_neighbours(id)).filter(is_empty).collect_vec();
        open.into_iter().for_each(|(id, side)| self.add_neighbours(id, side));
        empty.into_iter().for_each(|id| self.add_opening(id));
        self.session.assertions().len() > size
    }

    fn has_neighbours(&self, timeline: TimelineId) -> bool {
        self.problem[timeline].kind == TimelineKind::Sequential && !self.rows.contains_key(&timeline)
    }

    fn open_at(&self, side: Side, solution: &Assignment) -> Vec<TokenId> {
        let open = self.tokens.iter().positions(|token| {
            let is_sequential = token.value().is_some_and(|(timeline, _)| self.has_neighbours(timeline));
            is_sequential && !token.has_neighbour_posted[side as usize] && solution.holds(&token.distinct)
        });
        open.collect()
    }

    fn follows_a_rule(&self, id: TokenId) -> bool {
        let token = &self.tokens[id];
        let Some((timeline, own)) = token.value().filter(|_| !token.is_initial) else { return false };
        let only_before =
            |&value: &ValueId| adjoining(&self.problem[timeline], value, Side::Start).into_iter().exactly_one().ok();
        let chain = std::iter::successors(only_before(&own), only_before).take(self.problem[timeline].values.len());
        let is_new =
            |target: &Target| *target != token.target && self.ancestors(id).all(|above| above.target != *target);
        chain.map(|value| Target::Value(timeline, value)).take_while(is_new).any(|target| self.has_rules(target))
    }

    fn add_neighbours(&mut self, id: TokenId, side: Side) {
        let Some((on, own)) = self.tokens[id].value() else { return };
        self.tokens[id].has_neighbour_posted[side as usize] = true;
        let (timeline, extent) = (&self.problem[on], self.tokens[id].extent.clone());
        let values = adjoining(timeline, own, side);
        let options = self.options("adjoins", &self.tokens[id].distinct.clone(), values.len() + 1);
        let is_outermost = match side {
            Side::Start => extent.start.late.at_most(&self.beginnings[on.0]),
            Side::End => extent.end.early.at_least(&self.horizon),
        };
        self.require_if(&options[0], is_outermost);
        for (value, picked) in values.into_iter().zip(&options[1..]) {
            let neighbour = self.add(&Pattern::new("neighbour", Target::Value(on, value)), picked, Some(id));
            let mut pair = [(own, &extent), (value, &self.tokens[neighbour].extent)];
            pair.rotate_left(usize::from(side == Side::Start));
            let [(from, earlier), (to, later)] = pair;
            let owner = |of| if of == Neighbour::Earlier { earlier } else { later };
            let steps = timeline.successors(from).filter(|step| step.to == to);
            let steps = steps.map(|step| Term::all(step.constraints.iter().map(|each| compare(each, owner))));
            let adjoins = earlier.end.equals(&later.start) & Term::any(steps);
            self.require_if(picked, adjoins);
        }
    }

    fn add_opening(&mut self, timeline: TimelineId) {
        let (values, begins) = (self.problem[timeline].values.len(), self.session.boolean("begins"));
        self.session.assert(begins.clone());
        for (value, picked) in self.options("opening", &begins, values).into_iter().enumerate() {
            let id = self.add(&Pattern::new("opening", Target::Value(timeline, ValueId(value))), &picked, None);
            self.require_if(&picked, self.tokens[id].extent.start.late.at_most(0));
        }
    }
}

/// The values that may adjoin a token with `own`, at `side` of it.
fn adjoining(timeline: &Timeline, own: ValueId, side: Side) -> Vec<ValueId> {
    let leads = |from, to| timeline.successors(from).any(|step| step.to == to);
    let values = timeline.each_value().map(|(value, _)| value);
    values.filter(|&other| if side == Side::Start { leads(other, own) } else { leads(own, other) }).collect()
}
