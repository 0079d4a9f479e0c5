//! One machine's share of a campaign.

use std::fmt;
use std::str::FromStr;

use crate::Error;

/// Share `I` of `N`, written `I/N`. The default is the whole campaign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    /// Whether this share has the run at `position`, in a campaign with `configurations` runs for each problem.
    pub(crate) fn has(self, position: usize, configurations: usize) -> bool {
        self == Self::of_run(position, configurations, self.count)
    }

    /// The one of `count` shares that has it.
    ///
    /// Runs are dealt out in turn. The order turns by one whenever the deal would repeat, so that a slow
    /// configuration does not fall to one shard alone.
    pub(crate) fn of_run(position: usize, configurations: usize, count: usize) -> Self {
        let (problem, configuration) = (position / configurations, position % configurations);
        let common =
            (1..=configurations).rfind(|&factor| configurations.is_multiple_of(factor) && count.is_multiple_of(factor));
        let problems_per_deal = count / common.unwrap_or(1);
        let turned = (configuration + problem / problems_per_deal) % configurations;
        Self { index: (problem * configurations + turned) % count, count }
    }

    pub(crate) fn index(self) -> usize {
        self.index
    }

    pub(crate) fn count(self) -> usize {
        self.count
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}/{}", self.index + 1, self.count)
    }
}

impl Default for Shard {
    fn default() -> Self {
        Self { index: 0, count: 1 }
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (number, count) = text.split_once('/').ok_or(Error::Shard)?;
        match (number.parse::<usize>(), count.parse()) {
            (Ok(number), Ok(count)) if (1..=count).contains(&number) => Ok(Self { index: number - 1, count }),
            _ => Err(Error::Shard),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shards_share_out_every_run_once_and_evenly() {
        for (count, configurations) in itertools::iproduct!(1..=8, 1..=6) {
            let runs = 0..count * configurations * configurations;
            let shards: Vec<Shard> = (0..count).map(|index| Shard { index, count }).collect();
            for position in runs.clone() {
                assert_eq!(shards.iter().filter(|shard| shard.has(position, configurations)).count(), 1);
            }
            for shard in shards {
                let of_first = runs.clone().step_by(configurations).filter(|&run| shard.has(run, configurations));
                assert_eq!(of_first.count(), configurations, "{shard:?} with {configurations} configurations");
            }
        }
    }

    #[test]
    fn shards_count_from_one() {
        assert_eq!("2/8".parse::<Shard>().unwrap(), Shard { index: 1, count: 8 });
        for text in ["0/2", "3/2", "1/0", "1", "a/b", "-1/2"] {
            assert!(text.parse::<Shard>().is_err(), "{text}");
        }
    }
}
