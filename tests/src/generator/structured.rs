//! Problems for what the relaxation works out ahead: values that occur once, rules that recur, and arguments.

use strongline_model::RelationKind::{After, Before, Contains, During, EndEnd, Equals, Meets, MetBy, StartStart};
use strongline_model::{
    Argument, Comparison, Constraint, Domain, Effect, Interval, Neighbour, ParameterType, ParameterTypeId, Pattern,
    Problem, Relation, ResourceKind, Statement, Subject, Target, Tie, TimelineKind, Value,
};

use super::shaped::{slack_boundary, task, with_idle};
use crate::build::{Build, controllable, exclusive, from_trigger, initially, pattern, statement, trigger_is, using};
use crate::dice::Dice;

/// Jobs that wait, take one of two ways, and wait again, so that most values can occur only once.
pub fn one_way(dice: &mut Dice) -> Problem {
    let mut problem = Problem::new(dice.roll(4..=10), slack_boundary(dice));
    let machines = [1, dice.roll(1..=2)].map(|capacity| problem.resource(ResourceKind::Renewable { capacity }));
    let mut jobs: Vec<Vec<Target>> = Vec::new();
    for _ in 0..2 {
        let skips = if dice.chance(20) { &[3, 2][..] } else { &[3] };
        let loops = if dice.chance(15) { &[1][..] } else { &[] };
        let waits = [controllable(dice.roll(0..=1).., &[1, 2]), controllable(dice.roll(0..=1).., loops)];
        let [first, last] = waits;
        let values =
            problem.timeline_of(TimelineKind::Sequential, vec![first, task(dice, skips), task(dice, &[3]), last]);
        for &way in &values[1..3] {
            let mut alternatives =
                vec![trigger_is(Equals, using(dice.pick(&machines), Effect::Requirement, dice.pick(&[1, 1, 1, 2])))];
            if let Some(other) = jobs.last().filter(|_| dice.chance(30)) {
                let tie = dice.pick(&[Tie::Ordinary, Tie::Exclusive]);
                alternatives.push(trigger_is(
                    dice.pick(&[After, Before, During]),
                    Pattern { tie, ..pattern(dice.pick(other)) },
                ));
            }
            problem.rule(way, alternatives);
        }
        for (&value, percent) in values.iter().zip([75, 15, 15, 85]) {
            if dice.chance(percent) {
                let tie = dice.pick(&[Tie::Ordinary, Tie::Ordinary, Tie::Exclusive, Tie::Given]);
                problem.goal(Pattern { tie, ..pattern(value) });
            }
        }
        jobs.push(values);
    }
    if dice.chance(40) {
        let (trigger, witness) = (dice.pick(&jobs[0]), pattern(dice.pick(&jobs[1])));
        problem.rule(trigger, [trigger_is(dice.pick(&[After, Before, Contains, MetBy]), witness)]);
    }
    problem
}

/// Rules that lead back to their triggers, often with no end in one direction of time.
pub fn recurrent(dice: &mut Dice) -> Problem {
    let mut problem = Problem::new(dice.roll(4..=7), slack_boundary(dice));
    let mut values = Vec::new();
    for _ in 0..dice.count(1..=2) {
        let work = if dice.chance(20) { controllable(0..=2, &[0]) } else { task(dice, &[0]) };
        values.extend(with_idle(&mut problem, 1, vec![work]));
    }
    for (index, &trigger) in values.iter().enumerate() {
        let next = values[(index + 1) % values.len()];
        let kind = dice.pick(&[Before, After, StartStart, StartStart, EndEnd, During, Contains, Meets]);
        let mut relation = from_trigger(kind, 0);
        if matches!(kind, StartStart | EndEnd) {
            relation = Relation { bounds: vec![dice.interval(-2..=1, 0..=4)], ..relation };
        }
        let way_out = dice.chance(25).then(|| {
            let window = if dice.chance(50) { Interval::at_least(2) } else { Interval::at_most(1) };
            trigger_is(Equals, Pattern { start: window, ..pattern(trigger) })
        });
        problem.rule(trigger, [statement([pattern(next)], [relation])].into_iter().chain(way_out));
    }
    problem.goal(dice.pick(&[pattern, exclusive, initially])(values[0]));
    if dice.chance(40) {
        let given = dice.pick(&[pattern, initially])(dice.pick(&values));
        problem.goal(Pattern { tie: Tie::Given, ..given });
    }
    problem
}

/// Witnesses of one value, which only their arguments and windows tell apart.
pub fn arguments(dice: &mut Dice) -> Problem {
    let mut problem = Problem::new(dice.roll(4..=10), slack_boundary(dice));
    problem.parameter_types.push(ParameterType { name: "n".to_owned(), domain: Domain::Range(0, 2) });
    let with_argument = |value| Value { parameters: vec![ParameterTypeId(0)], ..value };
    let mut values = [with_argument(controllable(1.., &[1])), with_argument(task(dice, &[0]))];
    for value in &mut values {
        if dice.chance(50) {
            value.next[0].constraints.push(constraint(dice, &[Neighbour::Earlier, Neighbour::Later]));
        }
    }
    let [_, work] = problem.timeline(values);
    let [holder] = problem.timeline([with_argument(controllable(1.., &[]))]);
    let witnesses = (0..dice.count(2..=3)).map(|_| match dice.roll(1..=5) {
        1 => Pattern { start: dice.interval(0..=4, 0..=2), ..pattern(work) },
        _ => pattern(work),
    });
    let witnesses: Vec<Pattern> = witnesses.collect();
    let subjects: Vec<Subject> = (0..witnesses.len()).map(Subject::Pattern).chain([Subject::Trigger]).collect();
    let constraints = (0..dice.count(2..=3)).map(|index| {
        let pair = [subjects[index], dice.pick(&subjects)];
        let size = dice.count(1..=2);
        constraint(dice, &pair[..size])
    });
    let (constraints, inside) =
        (constraints.collect(), (0..witnesses.len()).map(|index| from_trigger(Contains, index)));
    problem.rule(holder, [Statement { constraints, ..statement(witnesses, inside) }]);
    problem.goal(pattern(holder));
    problem
}

fn constraint<Owner: Copy>(dice: &mut Dice, owners: &[Owner]) -> Constraint<Owner> {
    use Comparison::{AtLeast, AtMost, Equal, Greater, Less, NotEqual};
    let terms = owners.iter().map(|&of| (dice.pick(&[1, 1, 1, -1, 2]), Argument { of, position: 0 })).collect();
    let comparison = dice.pick(&[Equal, Equal, Equal, NotEqual, Less, AtMost, Greater, AtLeast]);
    Constraint { terms, comparison, constant: dice.roll(0..=2) }
}
