//! A solver's replies, and what they mean.

use std::collections::HashMap;
use std::fmt;

use strongline_model::Number;

use super::Reader;
use super::script::NEGATION;
use crate::{Answer, Constant, Literal, SolverFault, Variable};

/// One s-expression from a solver.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reply {
    /// A symbol, without any bars, a keyword or a number.
    Word(String),
    /// A string, without its quotes.
    Text(String),
    /// A list.
    List(Vec<Reply>),
}

impl std::str::FromStr for Reply {
    type Err = SolverFault;

    /// Reads a text that holds exactly one reply.
    fn from_str(text: &str) -> Result<Self, SolverFault> {
        let mut reader = Reader::default();
        reader.expect_items(text.len());
        reader.feed(text.as_bytes())?;
        reader.feed(b"\n")?;
        match (reader.next_reply(), reader.next_reply()) {
            (Some(reply), None) => Ok(reply),
            _ => Err(SolverFault::Garbled(format!("expected one reply, but got `{}`", SolverFault::excerpt(text)))),
        }
    }
}

impl Reply {
    /// Whether this is the bare `word`.
    pub fn is(&self, word: &str) -> bool {
        matches!(self, Self::Word(own) if own == word)
    }

    /// The reply to a check. `None` stands for `unknown`.
    pub fn answer(&self) -> Result<Option<Answer>, SolverFault> {
        match self {
            _ if self.is("sat") => Ok(Some(Answer::Sat)),
            _ if self.is("unsat") => Ok(Some(Answer::Unsat)),
            _ if self.is("unknown") => Ok(None),
            _ => Err(self.instead_of("sat or unsat")),
        }
    }

    /// The reply to `get-value` for `variables`.
    pub fn values(&self, variables: &[Variable]) -> Result<Vec<Constant>, SolverFault> {
        let pairs = self.items().filter(|pairs| pairs.len() == variables.len() && self.error().is_none());
        let pairs = pairs.ok_or_else(|| self.instead_of(&format!("{} values", variables.len())))?;
        let value = |(pair, variable): (&Reply, &Variable)| match pair.items() {
            Some([name, value]) if name.is(variable.name()) => value.constant(),
            _ => Err(pair.instead_of(&format!("the value of {}", variable.name()))),
        };
        pairs.iter().zip(variables).map(value).collect()
    }

    /// A truth value or a number, in any solver's spelling.
    pub fn constant(&self) -> Result<Constant, SolverFault> {
        if self.is("true") || self.is("false") {
            return Ok(Constant::Boolean(self.is("true")));
        }
        self.number().map(Constant::Number).ok_or_else(|| self.instead_of("a value"))
    }

    /// The reply to `get-unsat-assumptions`, after a check under `assumptions`.
    pub fn core(&self, assumptions: &[Literal]) -> Result<Vec<Literal>, SolverFault> {
        let items = self.items().filter(|_| self.error().is_none()).ok_or_else(|| self.instead_of("a core"))?;
        let by_name: HashMap<_, _> =
            assumptions.iter().map(|literal| ((literal.variable.name(), literal.positive), literal)).collect();
        let literal = |item: &Reply| {
            let found = match (item, item.items()) {
                (Self::Word(name), _) => match name.strip_prefix(NEGATION) {
                    Some(negated) => by_name.get(&(negated, false)),
                    None => by_name.get(&(name.as_str(), true)),
                },
                (_, Some([not, Self::Word(name)])) if not.is("not") => by_name.get(&(name.as_str(), false)),
                _ => None,
            };
            found.map(|&literal| literal.clone()).ok_or_else(|| item.instead_of("one of the assumptions"))
        };
        items.iter().map(literal).collect()
    }

    /// The fault that this reply shows, given that `expected` was due.
    pub fn instead_of(&self, expected: &str) -> SolverFault {
        match self.error() {
            Some(message) => SolverFault::Reported(SolverFault::excerpt(message)),
            None if self.is("unsupported") => SolverFault::Reported("a command is unsupported".to_owned()),
            None => {
                let got = SolverFault::excerpt(&self.to_string());
                SolverFault::Garbled(format!("expected {expected}, but got `{got}`"))
            }
        }
    }

    /// The value in a reply to `get-info` about `keyword`.
    pub(super) fn information(&self, keyword: &str) -> Option<&str> {
        match self.items()? {
            [key, Self::Word(value) | Self::Text(value)] if key.is(keyword) => Some(value),
            _ => None,
        }
    }

    fn error(&self) -> Option<&str> {
        match self.items()? {
            [head, Self::Text(message), ..] if head.is("error") => Some(message),
            _ => None,
        }
    }

    fn items(&self) -> Option<&[Reply]> {
        if let Self::List(items) = self { Some(items) } else { None }
    }

    fn number(&self) -> Option<Number> {
        match (self, self.items()) {
            (Self::Word(digits), _) => digits.parse().ok(),
            (_, Some([operator, operand])) if operator.is("-") => Some(-operand.number()?),
            (_, Some([operator, operand])) if operator.is("to_real") => operand.number(),
            (_, Some([operator, above, below])) if operator.is("/") => {
                Some(above.number()? / below.number().filter(|below| !below.is_zero())?)
            }
            _ => None,
        }
    }
}

impl fmt::Display for Reply {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let needs_bars = |each: char| each.is_ascii_whitespace() || "()\";".contains(each);
        match self {
            Self::Word(word) if word.is_empty() || word.contains(needs_bars) => write!(out, "|{word}|"),
            Self::Word(word) => out.write_str(word),
            Self::Text(text) => write!(out, "\"{}\"", text.replace('"', "\"\"")),
            Self::List(items) => {
                out.write_str("(")?;
                for (place, item) in items.iter().enumerate() {
                    write!(out, "{}{item}", if place == 0 { "" } else { " " })?;
                }
                out.write_str(")")
            }
        }
    }
}
