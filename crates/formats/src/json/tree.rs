//! A JSON parser that keeps the place of every key and value, the digits of every number, and repeated keys apart.

use std::collections::HashMap;

use strongline_model::Origin;

use crate::limits;
use crate::names::Name;
use crate::reporter::Reporter;
use crate::text::{Cursor, Text, is_blank};

pub(super) struct Node {
    pub content: Content,
    pub origin: Origin,
}

pub(super) enum Content {
    Null,
    Boolean(bool),
    Number(String),
    String(String),
    List(Vec<Node>),
    Object(Vec<(Name, Node)>),
}

/// Goes on past an error wherever the shape of the document stays plain.
pub(super) fn parse(text: &Text, reporter: &mut Reporter) -> Option<Node> {
    let mut parser = Parser { cursor: text.cursor(), reporter, items: 0 };
    let root = parser.node(0)?;
    parser.skip_blanks();
    if parser.cursor.peek().is_some() {
        return parser.unexpected("the end of the file");
    }
    Some(root)
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    reporter: &'a mut Reporter,
    items: usize,
}

impl Parser<'_> {
    fn skip_blanks(&mut self) {
        self.cursor.take_while(is_blank);
        while let Some(closer) = [("//", "\n"), ("/*", "*/")]
            .iter()
            .find_map(|(opener, closer)| self.cursor.rest().starts_with(opener).then_some(closer))
        {
            self.reporter.error(&self.cursor.origin(), "JSON has no comments").help("remove the comment");
            let rest = self.cursor.rest();
            let end = rest.find(closer).filter(|_| !self.reporter.is_full());
            self.cursor.take(end.map_or(rest.len(), |end| end + closer.len()));
            self.cursor.take_while(is_blank);
        }
    }

    fn unexpected<T>(&mut self, expected: &str) -> Option<T> {
        let next = self.cursor.peek();
        let found = next.map_or("the end of the file".to_owned(), |character| format!("`{character}`"));
        let error = self.reporter.error(&self.cursor.origin(), format!("expected {expected}, found {found}"));
        match next {
            None => error.help("the file may be cut short, or a closing bracket is missing"),
            Some('\'' | '“' | '”' | '‘' | '’') => error.help("JSON strings take straight double quotes"),
            Some(_) => error.help("look for a missing or stray comma, quote or bracket just before this"),
        }
        None
    }

    fn node(&mut self, depth: usize) -> Option<Node> {
        self.skip_blanks();
        let origin = self.cursor.origin();
        self.items += 1;
        if self.items > limits::FILE_ITEMS {
            return self.reporter.fail(&origin, format!("the file is past the limit of {} values", limits::FILE_ITEMS));
        }
        let content = match self.cursor.peek() {
            Some('[' | '{') if depth == limits::NESTING => {
                return self.reporter.fail(&origin, format!("this is past the nesting limit of {depth} levels"));
            }
            Some('[') => Content::List(self.sequence("]", |parser| parser.node(depth + 1))?),
            Some('{') => self.object(depth)?,
            Some('"') => Content::String(self.string()?.text),
            _ => self.word(&origin)?,
        };
        Some(Node { content, origin })
    }

    fn word(&mut self, origin: &Origin) -> Option<Content> {
        match self.cursor.take_while(|character| character.is_alphanumeric() || "+-._".contains(character)) {
            "" => self.unexpected("a value"),
            "null" => Some(Content::Null),
            "true" => Some(Content::Boolean(true)),
            "false" => Some(Content::Boolean(false)),
            _ if self.cursor.peek() == Some('/')
                && self.cursor.rest()[1..].starts_with(|next: char| next.is_ascii_digit()) =>
            {
                self.reporter.fail(origin, "a fraction is written in quotes, as \"1/3\"")
            }
            digits if digits.trim_start_matches(['+', '-', '.']).starts_with(|first: char| first.is_ascii_digit()) => {
                Some(Content::Number(digits.to_owned()))
            }
            word => {
                let help = "put a string in double quotes; the other words are `true`, `false`, and `null` for an absent bound";
                self.reporter.error(origin, format!("`{word}` is not a JSON value")).help(help);
                None
            }
        }
    }

    fn string(&mut self) -> Option<Name> {
        let origin = self.cursor.origin();
        match self.cursor.quoted() {
            Ok(text) => Some(Name { text, origin }),
            Err(cause) => self.reporter.fail(&origin, cause),
        }
    }

    fn object(&mut self, depth: usize) -> Option<Content> {
        let mut entries = self.sequence("}", |parser| {
            let key = if parser.cursor.peek() == Some('"') {
                parser.string()?
            } else {
                parser.unexpected("a key in double quotes")?
            };
            parser.skip_blanks();
            if !parser.cursor.eat(":") {
                return parser.unexpected("`:`");
            }
            Some((key, parser.node(depth + 1)?))
        })?;
        let mut first_lines = HashMap::new();
        entries.retain(|(key, _)| {
            let Some(line) = first_lines.insert(key.text.clone(), key.origin.line) else { return true };
            let help = format!("it is also on line {line}; keep one of the two");
            self.reporter.error(&key.origin, format!("the key `{}` is repeated", key.text)).help(help);
            false
        });
        Some(Content::Object(entries))
    }

    /// The items from an opening bracket to `closer`.
    fn sequence<T>(&mut self, closer: &str, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        self.cursor.take(1);
        let mut items = Vec::new();
        self.skip_blanks();
        while !self.cursor.eat(closer) {
            items.push(item(self)?);
            self.skip_blanks();
            let comma = self.cursor.origin();
            let has_comma = self.cursor.eat(",");
            self.skip_blanks();
            match (has_comma, self.cursor.rest().starts_with(closer)) {
                (true, true) => self
                    .reporter
                    .error(&comma, format!("JSON allows no comma before `{closer}`"))
                    .help("remove the comma"),
                (false, false) => return self.unexpected(&format!("`,` or `{closer}`")),
                _ => {}
            }
        }
        items.shrink_to_fit();
        Some(items)
    }
}
