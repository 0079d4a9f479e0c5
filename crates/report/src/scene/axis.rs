//! A stretch of time, mapped to a drawing.

use strongline_model::Number;

/// The times from `from` to `to`, which is later.
#[derive(Clone, Debug)]
pub(crate) struct Axis {
    pub from: Number,
    pub to: Number,
}

impl Axis {
    /// A stretch between round times, about `span` long, that begins just before `time`.
    pub fn about(time: &Number, span: &Number) -> Self {
        let step = round_step(&(span / Number::from(20)));
        let from = (((time / &step).ceil() - Number::ONE) * &step).max(Number::ZERO).min(time.clone());
        Self { to: &from + (span / &step).floor() * &step, from }
    }

    pub fn span(&self) -> Number {
        &self.to - &self.from
    }

    pub fn shows(&self, time: &Number) -> bool {
        self.from <= *time && *time <= self.to
    }

    /// How far along `time` lies, from 0 to 1. The division is exact, so times too large for a float are drawn too.
    pub fn share(&self, time: &Number) -> f64 {
        ((time - &self.from) / self.span()).approximate().clamp(0.0, 1.0)
    }

    /// Round times that split the axis into at most `parts` parts.
    pub fn ticks(&self, parts: usize) -> Vec<Number> {
        let step = round_step(&(self.span() / Number::from(parts.max(1))));
        let first = (&self.from / &step).ceil() * &step;
        std::iter::successors(Some(first), |tick| Some(tick + &step)).take_while(|tick| *tick <= self.to).collect()
    }
}

/// The least of 1, 2 or 5 times a power of ten that reaches `least`, which is positive.
fn round_step(least: &Number) -> Number {
    let (mut power, ten) = (Number::ONE, Number::from(10));
    while power > *least {
        power = power / &ten;
    }
    while &power * &ten <= *least {
        power = power * &ten;
    }
    [1, 2, 5].into_iter().map(|digit| &power * Number::from(digit)).find(|step| step >= least).unwrap_or(power * ten)
}
