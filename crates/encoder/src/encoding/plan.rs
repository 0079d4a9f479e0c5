//! Reads a plan from a model of the formula.

use strongline_model::{FullPlan, Moment, Plan, TimedUse, TimelinePlan, Token};
use strongline_smt::{Assignment, Halt, Linear, Variable};

use super::Encoding;
use super::row::{Choice, Row, Slot};
use super::uses::{PossibleUse, Time};

impl Encoding<'_> {
    pub fn read_plan(&self, uses: &[PossibleUse], model: &Assignment) -> Result<FullPlan, Halt> {
        let timelines = self.rows.iter().map(|row| read_timeline(row, model)).collect::<Result<_, _>>()?;
        let uses =
            uses.iter().filter(|possible| model.holds(&possible.exists)).map(|possible| read_use(possible, model));
        Ok(FullPlan::simplified(self.problem, Plan { timelines, uses: None }, uses.collect::<Result<_, _>>()?))
    }
}

fn read_timeline(row: &Row, model: &Assignment) -> Result<TimelinePlan, Halt> {
    let chosen = row.slots.iter().map_while(|slot| {
        slot.choices.iter().find(|choice| model.holds(&choice.holds)).map(|choice| read_token(slot, choice, model))
    });
    let tokens: Vec<Token> = chosen.collect::<Result<_, _>>()?;
    let start = row.start.as_ref().filter(|_| !tokens.is_empty()).map(|start| model.number(&start.into()));
    Ok(TimelinePlan { start: start.unwrap_or_default(), tokens })
}

fn read_token(slot: &Slot, choice: &Choice, model: &Assignment) -> Result<Token, Halt> {
    let time = |variable: &Variable| model.number(&variable.into());
    Ok(Token {
        value: choice.value,
        arguments: choice.arguments.iter().map(|argument| whole(argument, model)).collect::<Result<_, _>>()?,
        commanded_start: slot.start_of.as_ref().map(time),
        commanded_end: (!choice.reach.uncontrollable).then(|| time(&slot.end_of)),
    })
}

fn read_use(possible: &PossibleUse, model: &Assignment) -> Result<TimedUse, Halt> {
    let placement = possible.placements.iter().find(|placement| model.holds(&placement.chosen));
    let placement = placement.ok_or_else(|| Halt::Internal("a use of a resource has no times".to_owned()))?;
    let span = placement.times.each_ref().map(|time| match time {
        Time::Pinned(moment) => moment.clone(),
        Time::Fixed(time) => Moment::fixed(model.number(&time.into())),
    });
    let amount = whole(&possible.amount, model)?;
    Ok(TimedUse::new(possible.resource, possible.effect, amount, span, possible.owner))
}

fn whole(sum: &Linear, model: &Assignment) -> Result<i64, Halt> {
    let number = model.number(sum);
    number.to_i64().ok_or_else(|| Halt::Internal(format!("the argument {number} is not a whole number in range")))
}
