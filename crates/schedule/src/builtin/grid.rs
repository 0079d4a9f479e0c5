//! Real variables as whole numbers, with nothing lost.
//!
//! Times are counted in units of one over the common denominator of all constants, so each difference has a whole
//! bound. If none is strict, the earliest solution of any set of them is whole. Otherwise note that a difference with a
//! whole bound depends only on the whole parts of two times, and on the order of their fractions. With `n` times and 0
//! there are at most `n + 1` fractions, so a unit that is cut into more than `n` ticks has room for any order of them.

use strongline_model::Number;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grid {
    denominator: Number,
    /// In each unit.
    ticks: i64,
}

impl Default for Grid {
    fn default() -> Self {
        Self { denominator: Number::ONE, ticks: 1 }
    }
}

impl Grid {
    /// `time` in ticks, or a finer grid if it is no whole number of units.
    pub fn measure(&self, time: &Number) -> Result<Number, Grid> {
        let units = time * &self.denominator;
        if units.is_integer() {
            return Ok(units * Number::from(self.ticks));
        }
        Err(Self { denominator: units.denominator() * &self.denominator, ..*self })
    }

    /// The ticks up to `time`, which need not lie on the grid.
    pub fn approximate(&self, time: &Number) -> Number {
        (time * &self.denominator * Number::from(self.ticks)).floor()
    }

    /// Succeeds if strict differences among `times` variables are exact, or gives a grid with room to grow.
    pub fn separates(&self, times: usize) -> Result<(), Grid> {
        const HEADROOM: usize = 8;
        if self.ticks > times as i64 {
            return Ok(());
        }
        Err(Self { ticks: (HEADROOM * (times + 4)).next_power_of_two() as i64, ..self.clone() })
    }

    /// Times that meet the same differences as `counts` of ticks do. Their fractions are spread evenly over the unit,
    /// which keeps their denominators small.
    pub fn times(&self, counts: &[i64]) -> Vec<Number> {
        let mut fractions: Vec<i64> = counts.iter().map(|count| count.rem_euclid(self.ticks)).chain([0]).collect();
        fractions.sort_unstable();
        fractions.dedup();
        let parts = fractions.len().next_power_of_two() as i64;
        let per_time = Number::from(parts) * &self.denominator;
        let time = |count: &i64| {
            let rank = fractions.partition_point(|&fraction| fraction < count.rem_euclid(self.ticks));
            Number::from(count.div_euclid(self.ticks) * parts + rank as i64) / &per_time
        };
        counts.iter().map(time).collect()
    }
}
