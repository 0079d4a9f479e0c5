//! Parameters of values, and linear constraints on their arguments.
//!
//! Every argument is a whole number. A symbol stands for its position in its enumeration.

use crate::Number;

/// A position in [`Problem::parameter_types`](crate::Problem::parameter_types).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ParameterTypeId(pub usize);

/// A named, finite set of arguments.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParameterType {
    /// The name in the user's model.
    pub name: String,
    /// The arguments allowed.
    pub domain: Domain,
}

/// The arguments that a parameter allows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Domain {
    /// One of these symbols.
    Enumeration(Vec<String>),
    /// A whole number from the first to the second, inclusive.
    Range(i64, i64),
}

impl Domain {
    /// The least and the greatest argument.
    pub fn bounds(&self) -> (i64, i64) {
        match self {
            Self::Enumeration(symbols) => (0, symbols.len() as i64 - 1),
            Self::Range(low, high) => (*low, *high),
        }
    }

    /// The symbol that `argument` stands for, if this is an enumeration that has it.
    pub fn symbol(&self, argument: i64) -> Option<&str> {
        let Self::Enumeration(symbols) = self else { return None };
        symbols.get(usize::try_from(argument).ok()?).map(String::as_str)
    }

    /// `argument` as the user would write it.
    pub fn spell(&self, argument: i64) -> String {
        self.symbol(argument).map_or_else(|| argument.to_string(), str::to_owned)
    }
}

/// How two numbers compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Comparison {
    /// `=`
    Equal,
    /// `!=`
    NotEqual,
    /// `<`
    Less,
    /// `<=`
    AtMost,
    /// `>`
    Greater,
    /// `>=`
    AtLeast,
}

impl Comparison {
    /// Whether `left` and `right` compare so.
    pub fn holds<T: Ord>(self, left: &T, right: &T) -> bool {
        match self {
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            Self::Less => left < right,
            Self::AtMost => left <= right,
            Self::Greater => left > right,
            Self::AtLeast => left >= right,
        }
    }

    /// The operator as both input formats write it.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "=",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Greater => ">",
            Self::AtLeast => ">=",
        }
    }
}

/// One of the two tokens of a transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Neighbour {
    /// The token that ends.
    Earlier,
    /// The token that starts.
    Later,
}

/// One argument of one token. A use of a resource has a single argument: its amount.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Argument<Owner> {
    /// The token.
    pub of: Owner,
    /// Which of its arguments, from 0.
    pub position: usize,
}

/// A sum of multiples of arguments, compared with a constant.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Constraint<Owner> {
    /// Each coefficient with its argument.
    pub terms: Vec<(i64, Argument<Owner>)>,
    /// How the sum compares with the constant.
    pub comparison: Comparison,
    /// The right side.
    pub constant: i64,
}

impl<Owner: Copy> Constraint<Owner> {
    /// Whether this holds, given what each argument is.
    pub fn holds(&self, argument: impl Fn(Argument<Owner>) -> i64) -> bool {
        let sum: Number =
            self.terms.iter().map(|&(factor, of)| Number::from(factor) * Number::from(argument(of))).sum();
        self.comparison.holds(&sum, &self.constant.into())
    }
}
