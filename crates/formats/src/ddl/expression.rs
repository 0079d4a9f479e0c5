//! Parses arguments and linear constraints. JSON spells its constraints the same way.

use strongline_model::Comparison;

use super::lexer::{self, Kind};
use super::stream::Parser;
use crate::names::Name;
use crate::reporter::Reporter;
use crate::resolve::{self, ArgumentSyntax, Atom, ConstraintSyntax, Term};
use crate::text::Cursor;

const COMPARISONS: [Comparison; 6] = [
    Comparison::Equal,
    Comparison::NotEqual,
    Comparison::Less,
    Comparison::AtMost,
    Comparison::Greater,
    Comparison::AtLeast,
];

/// Reads the constraint in a JSON string.
pub(crate) fn read_constraint(string: &Name, reporter: &mut Reporter) -> Option<ConstraintSyntax> {
    let mut origin = string.origin.clone();
    origin.column += 1;
    let text = string.text.replace('\n', " ");
    let lexemes = lexer::lex(Cursor::new(&text, origin), reporter)?;
    let comment_marks = |text: &str| text.matches("//").count() + text.matches("/*").count();
    let quoted = lexemes.iter().map(|each| if let Kind::Quoted(name) = &each.kind { comment_marks(name) } else { 0 });
    if comment_marks(&text) > quoted.sum() {
        return reporter.fail(&string.origin, "a constraint takes no division and no comment");
    }
    let mut parser = Parser::new(lexemes, reporter);
    let constraint = parser.constraint()?;
    if parser.is_done() { Some(constraint) } else { parser.unexpected("the end of the constraint", &[]) }
}

impl Parser<'_, '_> {
    pub fn at_constraint(&self) -> bool {
        matches!(self.peek(0), Kind::Variable(_) | Kind::Number(_) | Kind::Sign("+" | "-"))
    }

    pub fn constraint(&mut self) -> Option<ConstraintSyntax> {
        let (origin, left) = (self.origin(), self.sum()?);
        let Some(comparison) = COMPARISONS.into_iter().find(|comparison| self.eat(comparison.symbol())) else {
            return self.unexpected("`=`, `!=`, `<`, `<=`, `>` or `>=`", &[]);
        };
        Some(ConstraintSyntax { left, comparison, right: self.sum()?, origin })
    }

    /// `?x`, `?x = constant`, or a constant.
    pub fn argument(&mut self) -> Option<ArgumentSyntax> {
        let mut terms = vec![self.term()?];
        if self.eat("=") {
            terms.push(self.term()?);
        }
        match terms.iter().find(|term| term.variable().is_some() && term.factor != 1) {
            Some(term) => self
                .reporter
                .fail(&term.origin, "an argument is a variable or a constant; arithmetic goes in a constraint"),
            None => Some(terms),
        }
    }

    fn sum(&mut self) -> Option<Vec<Term>> {
        let mut terms = vec![self.term()?];
        while self.at("+") || self.at("-") {
            terms.push(self.term()?);
        }
        self.reporter.grow(&terms[0].origin, terms.len())?;
        Some(terms)
    }

    /// With the sign before it, which may be doubled as in `?a + -2`.
    fn term(&mut self) -> Option<Term> {
        let origin = self.origin();
        if self.is_name(0) {
            return Some(Term { factor: 1, atom: Atom::Symbol(self.name("a symbol")?.text), origin });
        }
        let negated = self.is_negated() != self.is_negated();
        let (size, atom) = match self.peek(0) {
            Kind::Number(_) => (self.unsigned()?, if self.eat("*") { self.variable()? } else { Atom::One }),
            _ => {
                let atom = self.variable()?;
                (if self.eat("*") { self.integer()?.into() } else { 1.into() }, atom)
            }
        };
        Some(Term {
            factor: resolve::integer(&if negated { -size } else { size }, &origin, self.reporter)?,
            atom,
            origin,
        })
    }

    fn variable(&mut self) -> Option<Atom> {
        let Kind::Variable(name) = *self.peek(0) else {
            return self.unexpected("a variable such as `?x`, or a number", &[]);
        };
        self.advance();
        Some(Atom::Variable(name.to_owned()))
    }
}
