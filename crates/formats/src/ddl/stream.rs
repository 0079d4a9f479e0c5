//! The parser's primitives: looking ahead, expecting, lists, and recovery after an error.

use strongline_model::{Interval, Number, Origin};

use super::hints::{MissingSign, suggest_signs};
use super::lexer::{Kind, Lexeme};
use super::parser::DECLARATIONS;
use super::syntax::Files;
use crate::names::{Name, is_keyword, nearest};
use crate::reporter::Reporter;
use crate::resolve;

pub(super) struct Parser<'a, 'r> {
    /// The last is [`Kind::End`], and is never passed.
    lexemes: Vec<Lexeme<'a>>,
    pub position: usize,
    missing_signs: Vec<MissingSign>,
    pub reporter: &'r mut Reporter,
}

impl<'a, 'r> Parser<'a, 'r> {
    pub fn new(lexemes: Vec<Lexeme<'a>>, reporter: &'r mut Reporter) -> Self {
        Self { lexemes, position: 0, missing_signs: Vec::new(), reporter }
    }

    /// Adds what the whole text holds to `files`.
    pub fn read(mut self, files: &mut Files) {
        self.file(files);
        suggest_signs(&self.lexemes, &self.missing_signs, self.reporter);
    }

    /// The words and signs that were passed from the position `start` on.
    pub fn passed_since(&self, start: usize) -> Vec<Kind<'a>> {
        self.lexemes[start..self.position].iter().map(|lexeme| lexeme.kind.clone()).collect()
    }

    pub fn peek(&self, ahead: usize) -> &Kind<'a> {
        self.lexemes.get(self.position + ahead).map_or(&Kind::End, |lexeme| &lexeme.kind)
    }

    pub fn origin(&self) -> Origin {
        self.lexemes[self.position].origin.clone()
    }

    pub fn advance(&mut self) {
        self.position = (self.position + 1).min(self.lexemes.len() - 1);
    }

    pub fn is_done(&self) -> bool {
        *self.peek(0) == Kind::End || self.reporter.is_full()
    }

    /// Whether the sign or keyword `wanted` comes next.
    pub fn at(&self, wanted: &str) -> bool {
        match self.peek(0) {
            Kind::Sign(sign) => *sign == wanted,
            Kind::Word(word) => is_keyword(word, wanted) && wanted != "-",
            _ => false,
        }
    }

    pub fn eat(&mut self, wanted: &str) -> bool {
        let found = self.at(wanted);
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, wanted: &'static str) -> Option<()> {
        if self.eat(wanted) { Some(()) } else { self.unexpected(&format!("`{wanted}`"), &[wanted]) }
    }

    /// Reports what comes next, with the nearest of `candidates` as the likely fix.
    pub fn unexpected<T>(&mut self, expected: &str, candidates: &[&'static str]) -> Option<T> {
        let found = match self.peek(0) {
            Kind::Word(text) | Kind::Variable(text) | Kind::Number(text) | Kind::Sign(text) => format!("`{text}`"),
            Kind::Quoted(text) => format!("\"{text}\""),
            Kind::End => "the end of the text".to_owned(),
        };
        let is_sign = |text: &str| !text.starts_with(char::is_alphabetic);
        let help = match (self.peek(0), candidates) {
            (Kind::End, _) => Some("the text may be cut short, or a closing bracket is missing".to_owned()),
            (_, &[sign]) if is_sign(sign) => {
                self.missing_signs.push(MissingSign { sign, position: self.position });
                None
            }
            (Kind::Word(word), [_, ..]) if DECLARATIONS.contains(word) || *word == "PROBLEM" => {
                Some("a block before this may lack its `}`, or have one too many".to_owned())
            }
            (Kind::Word(word), _) => {
                nearest(word, candidates.iter().copied()).map(|near| format!("did you mean `{near}`?"))
            }
            _ => None,
        };
        let error = self.reporter.error(&self.origin(), format!("expected {expected}, found {found}"));
        help.into_iter().for_each(|help| error.help(help));
        None
    }

    pub fn is_name(&self, ahead: usize) -> bool {
        matches!(self.peek(ahead), Kind::Word(_) | Kind::Quoted(_))
    }

    pub fn name(&mut self, noun: &str) -> Option<Name> {
        let text = match self.peek(0) {
            Kind::Word(word) => (*word).to_owned(),
            Kind::Quoted(text) => text.to_string(),
            _ => return self.unexpected(noun, &[]),
        };
        let name = Name { text, origin: self.origin() };
        self.advance();
        crate::names::check_name(&name, self.reporter).map(|()| name)
    }

    /// Whether a `-` came next, which is passed, as a `+` is.
    pub fn is_negated(&mut self) -> bool {
        !self.eat("+") && self.eat("-")
    }

    pub fn unsigned(&mut self) -> Option<Number> {
        let origin = self.origin();
        if self.at("INF") {
            self.reporter.error(&origin, "this number must be finite").help("only a time or a duration may be `INF`");
            return None;
        }
        let Kind::Number(digits) = *self.peek(0) else { return self.unexpected("a number", &[]) };
        self.advance();
        let next = self.origin();
        let touches = (next.line, next.column as usize) == (origin.line, origin.column as usize + digits.len());
        match *self.peek(0) {
            Kind::Word(suffix) if touches => self.suffixed(digits, suffix, &origin),
            Kind::Word(unit) if is_unit(unit) && matches!(self.peek(1), Kind::Sign("," | "]")) => {
                self.suffixed(digits, unit, &origin)
            }
            _ => resolve::number(digits, &origin, self.reporter),
        }
    }

    fn suffixed(&mut self, digits: &str, suffix: &str, origin: &Origin) -> Option<Number> {
        let (message, help) = if is_unit(suffix) {
            let help = "count all times of the model in one unit, and leave it out: in seconds, 4 minutes are `240`";
            (format!("`{digits}` is followed by `{suffix}`, but a number takes no unit"), help)
        } else {
            let help = "a number is digits, as in `1500`, `2.5` or `1/3`, and a name that starts with a digit goes in double quotes";
            (format!("`{digits}{suffix}` is neither a number nor a name"), help)
        };
        self.reporter.error(origin, message).help(help);
        None
    }

    pub fn integer(&mut self) -> Option<i64> {
        let (origin, negated) = (self.origin(), self.is_negated());
        let size = self.unsigned()?;
        resolve::integer(&if negated { -size } else { size }, &origin, self.reporter)
    }

    /// `[low, high]`. A reversed one is reported, and reading goes on.
    pub fn range(&mut self) -> Option<Interval> {
        let origin = self.origin();
        self.expect("[")?;
        let low = self.bound(true)?;
        self.expect(",")?;
        let high = self.bound(false)?;
        self.expect("]")?;
        Some(resolve::interval(low, high, &origin, self.reporter).unwrap_or(Interval::ALL))
    }

    fn bound(&mut self, is_lower: bool) -> Option<Option<Number>> {
        let (origin, negated) = (self.origin(), self.is_negated());
        if matches!(self.peek(0), Kind::Word(_)) && !self.at("INF") {
            return self.unexpected("a number or `INF`", &["INF"]);
        } else if !self.eat("INF") {
            return self.unsigned().map(|size| Some(if negated { -size } else { size }));
        }
        if negated != is_lower {
            self.reporter
                .error(&origin, "this interval is empty")
                .help("`-INF` is a lower bound, and `+INF` an upper one");
        }
        Some(None)
    }

    /// Items between brackets, parted by commas. A last comma is allowed.
    pub fn list<T>(
        &mut self,
        [opener, closer]: [&'static str; 2],
        mut item: impl FnMut(&mut Self) -> Option<T>,
    ) -> Option<Vec<T>> {
        self.expect(opener)?;
        let mut items = Vec::new();
        while !self.eat(closer) {
            items.push(item(self)?);
            if !self.eat(",") && !self.at(closer) {
                return self.unexpected(&format!("`,` or `{closer}`"), &[]);
            }
        }
        Some(items)
    }

    /// Items between braces. After one that has an error, reading goes on with the next.
    pub fn block(&mut self, starters: &[&str], mut item: impl FnMut(&mut Self) -> Option<()>) -> Option<()> {
        self.expect("{")?;
        while !self.eat("}") {
            if self.is_done() {
                return if self.reporter.errors() > 0 { None } else { self.expect("}") };
            }
            let start = self.position;
            if !self.eat(";") && item(self).is_none() {
                self.recover(start, starters);
            }
        }
        Some(())
    }

    /// The `;` after an item, which the last of a block may lack.
    pub fn end_item(&mut self) -> Option<()> {
        if self.at("}") { Some(()) } else { self.expect(";") }
    }

    /// Moves to the end of the block, or to the next item: one of `starters` or, with none, what follows a `;`.
    fn recover(&mut self, start: usize, starters: &[&str]) {
        let nesting = |kind: &Kind| isize::from(*kind == Kind::Sign("{")) - isize::from(*kind == Kind::Sign("}"));
        let mut depth: isize = self.lexemes[start..self.position].iter().map(|lexeme| nesting(&lexeme.kind)).sum();
        while !self.is_done() {
            let at_starter = self.position > start && starters.iter().any(|starter| self.at(starter));
            if depth <= 0 && (at_starter || self.at("}") || (starters.is_empty() && self.eat(";"))) {
                return;
            }
            depth += nesting(self.peek(0));
            self.advance();
        }
    }
}

/// Whether `word` looks like a unit of time, perhaps with more to follow, as in `1h30m`.
fn is_unit(word: &str) -> bool {
    const SHORT: [&str; 11] = ["ns", "us", "µs", "ms", "s", "m", "h", "hr", "hrs", "d", "w"];
    const STEMS: [&str; 6] = ["milli", "sec", "min", "hour", "day", "week"];
    let letters = word.split(|character: char| !character.is_alphabetic()).next().unwrap_or(word).to_lowercase();
    SHORT.contains(&letters.as_str()) || STEMS.iter().any(|stem| letters.starts_with(stem))
}
