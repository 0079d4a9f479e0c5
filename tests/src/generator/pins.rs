//! Uses whose start or end the relations pin to a token's, in many spellings.

use strongline_model::RelationKind::{
    Before, During, EndEnd, EndStart, EndsDuring, StartEnd, StartStart, StartsDuring,
};
use strongline_model::{Interval, Pattern, Point, Relation, Side, Statement, Subject, Target};

use crate::build::{exclusive, from_trigger, pattern, statement};
use crate::dice::Dice;

/// A statement in which `used` is pinned to the trigger, to a token of one of `others`, or to both.
pub fn usage(dice: &mut Dice, used: Pattern, others: &[Target]) -> Statement {
    let (own, mut usage) = (Subject::Pattern(0), statement([used, witness(dice, others)], []));
    if dice.chance(50) {
        usage.relations.push(from_trigger(dice.pick(&[Before, Before, During]), 1));
    }
    let names = [Subject::Trigger, Subject::Pattern(1)];
    let free = pin_sides(dice, &mut usage, own, &names);
    if free.is_some() {
        usage.patterns[0].duration = dice.pick(&[Interval::ALL, Interval::at_least(1), Interval::exactly(2)]);
    }
    if !usage.relations.iter().any(|relation| [relation.from, relation.to].contains(&names[1])) {
        usage.patterns.pop();
    }
    usage
}

/// An alternative of a rule on a use, which pins that use to tokens of `others`.
pub fn of_trigger(dice: &mut Dice, others: &[Target]) -> Statement {
    let count = dice.pick(&[1, 1, 1, 2]);
    let mut rule = statement((0..count).map(|_| witness(dice, others)).collect::<Vec<_>>(), []);
    pin_sides(dice, &mut rule, Subject::Trigger, &Vec::from_iter((0..count).map(Subject::Pattern)));
    rule
}

fn witness(dice: &mut Dice, others: &[Target]) -> Pattern {
    let target = dice.pick(others);
    if dice.chance(40) { exclusive(target) } else { pattern(target) }
}

/// Pins one side of `used` or both. Returns any that it leaves free.
fn pin_sides(dice: &mut Dice, statement: &mut Statement, used: Subject, names: &[Subject]) -> Option<Side> {
    let free = dice.pick(&[None, None, Some(Side::Start), Some(Side::End)]);
    for side in Side::BOTH.into_iter().filter(|&side| Some(side) != free) {
        let to = Point { of: dice.pick(names), side: if dice.chance(70) { side } else { dice.pick(&Side::BOTH) } };
        let offset = dice.pick(&[0, 0, 0, 0, 1, -1, 2]);
        statement.relations.extend(spelt(dice, Point { of: used, side }, to, offset));
    }
    free
}

/// Relations which say that `later` comes exactly `offset` after `earlier`.
fn spelt(dice: &mut Dice, later: Point, earlier: Point, offset: i64) -> Vec<Relation> {
    match dice.roll(1..=4) {
        1 => vec![apart(later, earlier, Interval::exactly(offset))],
        2 => vec![apart(earlier, later, Interval::exactly(-offset))],
        3 => {
            vec![apart(later, earlier, Interval::at_least(offset)), apart(earlier, later, Interval::at_least(-offset))]
        }
        _ => {
            let bounds = match earlier.side {
                Side::Start => vec![Interval::exactly(offset), Interval::ALL],
                Side::End => vec![Interval::ALL, Interval::exactly(-offset)],
            };
            let kind = if later.side == Side::Start { StartsDuring } else { EndsDuring };
            vec![Relation { bounds, ..Relation::new(later.of, kind, earlier.of) }]
        }
    }
}

fn apart(later: Point, earlier: Point, bounds: Interval) -> Relation {
    let kind = [[StartStart, StartEnd], [EndStart, EndEnd]][earlier.side as usize][later.side as usize];
    Relation { bounds: vec![bounds], ..Relation::new(earlier.of, kind, later.of) }
}
