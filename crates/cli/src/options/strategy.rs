//! How to search.

use std::fmt;
use std::num::NonZeroUsize;
use std::thread;

use clap::{Args, ValueEnum};
use strongline::{EncodingOptions, Quantifiers, SearchOptions, Strategy};

use super::count;
use crate::supervision::Console;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum StrategyName {
    /// Strongline's own search
    Auto,
    /// The paper's formula, all at once
    Monolithic,
    /// The paper's formula, for a growing number of tokens
    Incremental,
}

impl fmt::Display for StrategyName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_possible_value().map_or(Ok(()), |value| out.pad(value.get_name()))
    }
}

#[derive(Args, Debug)]
#[command(next_help_heading = "Search")]
pub struct StrategyOptions {
    /// How to search
    #[arg(long, value_name = "NAME", default_value = "auto")]
    strategy: StrategyName,
    /// The most threads for `auto`; with 1, every run gives the same output [default: the number of cores]
    #[arg(long, short, value_name = "N", value_parser = count)]
    jobs: Option<NonZeroUsize>,
    /// Make `auto` search exhaustively, without its shortcuts, as a cross-check
    #[arg(long)]
    no_pruning: bool,
    #[command(flatten)]
    pub encoding: EncodingFlags,
}

impl StrategyOptions {
    /// The strategy, with a warning for each flag that it has no use for.
    pub fn strategy(&self, console: &Console) -> Strategy {
        let (flags, is_auto) = (&self.encoding, self.is_auto());
        let idle = [
            ("--no-pruning", self.no_pruning && !is_auto),
            ("--quantified", flags.quantified && is_auto),
            ("--no-rewriting", flags.no_rewriting && is_auto),
            ("--size-limit", flags.size_limit.is_some() && is_auto),
        ];
        for (flag, _) in idle.into_iter().filter(|(_, is_idle)| *is_idle) {
            console.warn(&format!("{flag} has no effect with --strategy {}", self.strategy));
        }
        match self.strategy {
            StrategyName::Auto => Strategy::Auto(self.search_options()),
            StrategyName::Monolithic => Strategy::Monolithic(flags.options()),
            StrategyName::Incremental => Strategy::Incremental(flags.options()),
        }
    }

    pub fn is_auto(&self) -> bool {
        self.strategy == StrategyName::Auto
    }

    fn search_options(&self) -> SearchOptions {
        let jobs = self.jobs.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
        SearchOptions { jobs, token_limit: self.encoding.token_limit.map(NonZeroUsize::get), pruning: !self.no_pruning }
    }
}

#[derive(Args, Debug)]
pub struct EncodingFlags {
    /// The most tokens to try exhaustively on one timeline; where more might make a plan, the verdict is `unknown`
    #[arg(long, value_name = "N", value_parser = count)]
    token_limit: Option<NonZeroUsize>,
    /// Leave the quantifier in the paper's formula, for a solver that takes it (z3, cvc5)
    #[arg(long)]
    pub quantified: bool,
    /// Keep one quantifier over the whole of the paper's formula, not one for each conjunct
    #[arg(long)]
    no_rewriting: bool,
    /// Give up when the paper's formula has this many terms
    #[arg(long, value_name = "TERMS")]
    size_limit: Option<u64>,
}

impl EncodingFlags {
    pub fn options(&self) -> EncodingOptions {
        EncodingOptions {
            token_limit: self.token_limit.map(NonZeroUsize::get),
            quantifiers: if self.quantified { Quantifiers::Native } else { Quantifiers::Eliminate },
            distribute: !self.no_rewriting,
            size_limit: self.size_limit.unwrap_or(EncodingOptions::DEFAULT_SIZE_LIMIT),
        }
    }
}
