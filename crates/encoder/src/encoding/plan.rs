//! Reads a plan from a model of the formula.

use strongline_model::{Plan, Span, TimelinePlan, Token, Use};
use strongline_smt::{Assignment, Halt, Linear, Variable};

use super::Encoding;
use super::row::{Choice, Row, Slot};
use super::uses::{PossibleUse, Times};

impl Encoding<'_> {
    pub fn read_plan(&self, uses: &[PossibleUse], model: &Assignment) -> Result<Plan, Halt> {
        let timelines = self.rows.iter().map(|row| read_timeline(row, model)).collect::<Result<_, _>>()?;
        let uses =
            uses.iter().filter(|possible| model.holds(&possible.exists)).map(|possible| read_use(possible, model));
        Ok(Plan { timelines, uses: Some(uses.collect::<Result<_, _>>()?) })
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

fn read_use(possible: &PossibleUse, model: &Assignment) -> Result<Use, Halt> {
    let placement = possible.placements.iter().find(|placement| model.holds(&placement.chosen));
    let span = match &placement.ok_or_else(|| Halt::Internal("a use of a resource has no times".to_owned()))?.times {
        Times::Follows(token) => Span::Follows(*token),
        Times::Fixed(start, end) => Span::Fixed(model.number(&start.into()), model.number(&end.into())),
    };
    let amount = whole(&possible.amount, model)?;
    Ok(Use { resource: possible.resource, effect: possible.effect, amount, span, owner: possible.owner })
}

fn whole(sum: &Linear, model: &Assignment) -> Result<i64, Halt> {
    let number = model.number(sum);
    number.to_i64().ok_or_else(|| Halt::Internal(format!("the argument {number} is not a whole number in range")))
}
