//! Random plans, most of which meet their durations, transitions and horizon.

use strongline_model::{
    Argument, Boundary, Interval, Neighbour, Number, Plan, Problem, Timeline, TimelineKind, TimelinePlan, Token,
    ValueId,
};

use crate::dice::Dice;

/// A well-formed plan for `problem` that lists no uses and pays no heed to the rules.
pub fn random_plan(problem: &Problem, seed: u64) -> Plan {
    const MOST_ATTEMPTS: usize = 12;
    let mut walk = Walk { problem, dice: Dice::new(seed, u64::MAX) };
    let mut plan = Plan { uses: None, ..Plan::empty(problem) };
    for (timeline, row) in problem.timelines.iter().zip(&mut plan.timelines) {
        match timeline.kind {
            TimelineKind::Observed(_) => {}
            TimelineKind::Overlapping => row.tokens = walk.scatter(timeline),
            TimelineKind::Sequential => {
                let attempts = if walk.dice.chance(5) { 1 } else { MOST_ATTEMPTS };
                (0..attempts).any(|_| walk.sequence(timeline, row));
            }
        }
    }
    plan
}

struct Walk<'a> {
    problem: &'a Problem,
    dice: Dice,
}

impl Walk<'_> {
    /// Fills `row`, and says whether its durations, transitions and end are as they should be.
    fn sequence(&mut self, timeline: &Timeline, row: &mut TimelinePlan) -> bool {
        const MOST_TOKENS: usize = 7;
        let (horizon, inside) = (&self.problem.horizon, self.problem.boundary == Boundary::Inside);
        let start = Number::from(if inside { self.dice.pick(&[0, 0, 0, 1, 2]) } else { 0 });
        *row = TimelinePlan { start: start.clone(), tokens: Vec::new() };
        let (mut window, mut fits) = (Interval::exactly(start), true);
        let mut choices: Vec<ValueId> = timeline.each_value().map(|(id, _)| id).collect();
        while row.tokens.len() < MOST_TOKENS && !choices.is_empty() && (inside || window.least() < *horizon) {
            let value = self.dice.pick(&choices);
            let (token, end, fitting) = self.token(timeline, value, &window);
            if inside && !Interval::at_most(horizon.clone()).encloses(&end) && self.dice.chance(97) {
                break;
            }
            choices = timeline.successors(value).map(|step| step.to).collect();
            if self.dice.chance(1) {
                choices.push(value);
            }
            fits &= row.tokens.last().is_none_or(|last| may_follow(timeline, last, &token));
            row.tokens.push(token);
            (window, fits) = (end, fits && fitting);
        }
        fits && (inside || window.least() >= *horizon)
    }

    fn scatter(&mut self, timeline: &Timeline) -> Vec<Token> {
        let token = |_| {
            let (value, start) = (ValueId(self.dice.count(0..=timeline.values.len() - 1)), self.dice.roll(0..=4));
            Token { commanded_start: Some(start.into()), ..self.token(timeline, value, &Interval::exactly(start)).0 }
        };
        let tokens: Vec<Token> = (0..3).map(token).collect();
        let horizon = Interval::at_most(self.problem.horizon.clone());
        tokens
            .into_iter()
            .filter(|token| token.commanded_end.as_ref().is_none_or(|end| horizon.contains(end)))
            .collect()
    }

    /// A token that starts within `start`, the window of its end, and whether its duration is always within bounds.
    fn token(&mut self, timeline: &Timeline, id: ValueId, start: &Interval) -> (Token, Interval, bool) {
        let value = &timeline[id];
        let bounds = value.parameters.iter().map(|&kind| self.problem[kind].domain.bounds());
        let arguments = bounds.map(|(least, greatest)| self.dice.roll(least..=greatest)).collect();
        let mut token = Token { value: id, arguments, commanded_start: None, commanded_end: None };
        if value.is_uncontrollable() {
            return (token, start.plus(&value.duration), true);
        }
        let soonest = start.high.clone().unwrap_or_else(|| start.least()) + value.duration.least();
        let wanted = &soonest + Number::from(self.dice.pick(&[0, 0, 1, 2, 2, 4, 6, 8])) / Number::from(2);
        let end = value.duration.high.as_ref().map_or(wanted.clone(), |most| wanted.min(start.least() + most));
        let fits = start.high.is_some() && end >= soonest;
        token.commanded_end = Some(end.clone());
        (token, Interval::exactly(end), fits)
    }
}

fn may_follow(timeline: &Timeline, earlier: &Token, later: &Token) -> bool {
    let argument =
        |at: Argument<Neighbour>| if at.of == Neighbour::Earlier { earlier } else { later }.arguments[at.position];
    let mut steps = timeline.successors(earlier.value).filter(|step| step.to == later.value);
    steps.any(|step| step.constraints.iter().all(|constraint| constraint.holds(argument)))
}
