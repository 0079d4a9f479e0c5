//! Seeded random choices.

use std::ops::RangeInclusive;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use strongline_model::Interval;

pub struct Dice {
    seed: u64,
    random: ChaCha8Rng,
}

impl Dice {
    /// Dice whose throws depend on `seed`, and are unrelated to those of another `stream`.
    pub fn new(seed: u64, stream: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        random.set_stream(stream);
        Self { seed, random }
    }

    /// The seed that these dice were made with.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    pub fn roll(&mut self, range: RangeInclusive<i64>) -> i64 {
        self.random.random_range(range)
    }

    pub fn count(&mut self, range: RangeInclusive<usize>) -> usize {
        self.random.random_range(range)
    }

    pub fn chance(&mut self, percent: i64) -> bool {
        self.roll(1..=100) <= percent
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.random.random_range(0..items.len())].clone()
    }

    /// An interval with a lower bound and a width from these ranges.
    pub fn interval(&mut self, low: RangeInclusive<i64>, width: RangeInclusive<i64>) -> Interval {
        let low = self.roll(low);
        Interval::new(low, low + self.roll(width))
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        items.shuffle(&mut self.random);
    }
}
