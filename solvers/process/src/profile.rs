//! What is known about each well-known solver.

use std::fmt;

use strongline_smt::Logic;
use strongline_smt::smtlib::Dialect;

/// A well-known solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Profile {
    /// Z3.
    Z3,
    /// cvc5.
    Cvc5,
    /// Yices 2.
    Yices,
    /// MathSAT 5.
    MathSat,
}

/// A name that is no [`Profile`]'s.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown solver `{0}`: expected z3, cvc5, yices or mathsat")]
pub struct UnknownProfile(String);

impl Profile {
    /// Every profile.
    pub const ALL: &[Self] = &[Self::Z3, Self::Cvc5, Self::Yices, Self::MathSat];

    /// The name in flags and messages.
    pub fn name(self) -> &'static str {
        match self {
            Self::Z3 => "z3",
            Self::Cvc5 => "cvc5",
            Self::Yices => "yices",
            Self::MathSat => "mathsat",
        }
    }

    /// The name of the executable, without any `.exe`.
    pub fn executable(self) -> &'static str {
        if self == Self::Yices { "yices-smt2" } else { self.name() }
    }

    /// Whether the solver decides quantified formulas.
    pub fn takes_quantifiers(self) -> bool {
        matches!(self, Self::Z3 | Self::Cvc5)
    }

    /// How to get the solver, for a message.
    pub fn remedy(self) -> &'static str {
        match self {
            Self::Z3 | Self::Cvc5 | Self::Yices => "run `strongline solvers install`",
            Self::MathSat => {
                "its licence forbids us to install it, so get MathSAT 5.6 from its makers at mathsat.fbk.eu and put it on PATH"
            }
        }
    }

    pub(crate) fn arguments(self) -> &'static [&'static str] {
        match self {
            Self::Z3 => &["-in", "-smt2"],
            Self::Cvc5 => &["--incremental", "--lang=smt2"],
            Self::Yices => &["--incremental"],
            Self::MathSat => &["-input=smt2"],
        }
    }

    pub(crate) fn version_flag(self) -> &'static str {
        if self == Self::MathSat { "-version" } else { "--version" }
    }

    /// The dialect, unless it differs between versions and must be probed.
    pub(crate) fn dialect(self, logic: Logic) -> Option<Dialect> {
        let mut dialect = Dialect::standard(logic.name());
        dialect.acknowledged = false;
        if self == Self::Z3 && logic.quantifiers {
            // After a push, Z3 would keep to an engine that cannot decide quantifiers.
            dialect.options = &[":combined_solver.solver2_timeout 1", ":combined_solver.solver2_unknown 2"];
        }
        (self != Self::MathSat).then_some(dialect)
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

impl std::str::FromStr for Profile {
    type Err = UnknownProfile;

    fn from_str(name: &str) -> Result<Self, UnknownProfile> {
        let found = Self::ALL.iter().find(|profile| profile.name().eq_ignore_ascii_case(name));
        found.copied().ok_or_else(|| UnknownProfile(name.to_owned()))
    }
}
