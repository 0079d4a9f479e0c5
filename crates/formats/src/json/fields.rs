//! Typed views of JSON nodes. Each reports what it finds wrong, and then gives nothing.

use strongline_model::{Interval, Number, Origin};

use super::tree::{Content, Node};
use crate::ddl;
use crate::names::{Name, nearest};
use crate::reporter::Reporter;
use crate::resolve::{self, Atom, ConstraintSyntax, Term};

/// An object whose keys have been checked.
pub(super) struct Fields<'a> {
    noun: &'static str,
    keys: &'static [&'static str],
    entries: &'a [(Name, Node)],
    pub origin: &'a Origin,
}

impl<'a> Fields<'a> {
    /// The value of `key`, unless it is absent or `null`.
    pub fn get(&self, key: &str) -> Option<&'a Node> {
        debug_assert!(self.keys.contains(&key), "{key} is not listed for {}", self.noun);
        let entry = self.entries.iter().find(|(name, _)| name.text == key);
        entry.map(|(_, node)| node).filter(|node| !matches!(node.content, Content::Null))
    }

    pub fn required(&self, key: &str, reporter: &mut Reporter) -> Option<&'a Node> {
        let is_misspelt = || self.unknown_keys().take(20).any(|name| self.nearest(name) == Some(key));
        if let (None, Some((_, null))) = (self.get(key), self.entries.iter().find(|(name, _)| name.text == key)) {
            reporter.error(&null.origin, format!("`{key}` may not be `null`"));
        } else if self.get(key).is_none() && !(reporter.errors() > 0 && is_misspelt()) {
            reporter
                .error(self.origin, format!("{} needs the key `{key}`", self.noun))
                .help(format!("add \"{key}\": …"));
        }
        self.get(key)
    }

    pub fn name(&self, key: &str, reporter: &mut Reporter) -> Option<Name> {
        self.required(key, reporter)?.name(reporter)
    }

    /// The items of a list that may be left out.
    pub fn list(&self, key: &str, reporter: &mut Reporter) -> &'a [Node] {
        self.get(key).and_then(|node| node.list(reporter)).unwrap_or_default()
    }

    pub fn required_list(&self, key: &str, reporter: &mut Reporter) -> &'a [Node] {
        self.required(key, reporter).and_then(|node| node.list(reporter)).unwrap_or_default()
    }

    pub fn names(&self, key: &str, reporter: &mut Reporter) -> Vec<Name> {
        self.list(key, reporter).iter().filter_map(|node| node.name(reporter)).collect()
    }

    pub fn flag(&self, key: &str, reporter: &mut Reporter) -> bool {
        match self.get(key) {
            Some(Node { content: Content::Boolean(flag), .. }) => *flag,
            other => other.and_then(|node| node.mismatch("`true` or `false`", reporter)).unwrap_or(false),
        }
    }

    pub fn choice<T: Copy>(&self, key: &str, noun: &str, choices: &[(&str, T)], reporter: &mut Reporter) -> Option<T> {
        self.get(key)?.name(reporter)?.choose(noun, choices, reporter)
    }

    /// An interval that is no limit where it is left out.
    pub fn window(&self, key: &str, reporter: &mut Reporter) -> Interval {
        self.get(key).and_then(|node| node.interval(reporter)).unwrap_or(Interval::ALL)
    }

    pub fn arguments(&self, key: &str, reporter: &mut Reporter) -> Option<Vec<Vec<Term>>> {
        let arguments = self.get(key)?.list(reporter)?.iter();
        Some(arguments.map(|node| node.argument(reporter).into_iter().collect()).collect())
    }

    pub fn constraints(&self, reporter: &mut Reporter) -> Vec<ConstraintSyntax> {
        self.names("where", reporter).iter().filter_map(|text| ddl::read_constraint(text, reporter)).collect()
    }

    /// Reports those of `keys` that are present, as they do not go with `other`.
    pub fn refuse(&self, keys: &[&str], other: &str, reporter: &mut Reporter) {
        for (key, node) in keys.iter().filter_map(|key| Some((key, self.get(key)?))) {
            reporter.error(&node.origin, format!("`{key}` does not go with `{other}`")).help("remove one of the two");
        }
    }

    pub fn unknown_keys(&self) -> impl Iterator<Item = &'a Name> {
        self.entries.iter().map(|(name, _)| name).filter(|name| !self.keys.contains(&name.text.as_str()))
    }

    pub fn nearest(&self, key: &Name) -> Option<&'static str> {
        nearest(&key.text, self.keys.iter().copied())
    }

    pub fn refuse_unknown_keys(&self, reporter: &mut Reporter) {
        for key in self.unknown_keys() {
            key.report_unknown(&format!("a key of {}", self.noun), self.keys.iter().copied(), reporter);
        }
    }
}

impl Node {
    pub fn mismatch<T>(&self, expected: &str, reporter: &mut Reporter) -> Option<T> {
        let found = match &self.content {
            Content::Null => "`null`".to_owned(),
            Content::Boolean(flag) => format!("`{flag}`"),
            Content::Number(_) => "a number".to_owned(),
            Content::String(_) => "a string".to_owned(),
            Content::List(items) => format!("a list of {}", items.len()),
            Content::Object(_) => "an object".to_owned(),
        };
        reporter.fail(&self.origin, format!("expected {expected}, found {found}"))
    }

    pub fn entries(&self, noun: &str, reporter: &mut Reporter) -> Option<&[(Name, Node)]> {
        match &self.content {
            _ if reporter.is_full() => None,
            Content::Object(entries) => Some(entries),
            _ => self.mismatch(&format!("{noun}, in braces"), reporter),
        }
    }

    /// An object that may have keys beyond `keys`.
    pub fn open_object(
        &self,
        noun: &'static str,
        keys: &'static [&'static str],
        reporter: &mut Reporter,
    ) -> Option<Fields<'_>> {
        Some(Fields { noun, keys, entries: self.entries(noun, reporter)?, origin: &self.origin })
    }

    pub fn object(
        &self,
        noun: &'static str,
        keys: &'static [&'static str],
        reporter: &mut Reporter,
    ) -> Option<Fields<'_>> {
        self.open_object(noun, keys, reporter).inspect(|fields| fields.refuse_unknown_keys(reporter))
    }

    pub fn list(&self, reporter: &mut Reporter) -> Option<&[Node]> {
        if let Content::List(items) = &self.content {
            Some(items)
        } else {
            self.mismatch("a list, in square brackets", reporter)
        }
    }

    pub fn name(&self, reporter: &mut Reporter) -> Option<Name> {
        let Content::String(text) = &self.content else { return self.mismatch("a string", reporter) };
        Some(Name { text: text.clone(), origin: self.origin.clone() })
    }

    pub fn number(&self, reporter: &mut Reporter) -> Option<Number> {
        match &self.content {
            Content::String(text) if text.trim_start_matches(['+', '-']).to_lowercase().starts_with("inf") => {
                reporter
                    .error(&self.origin, format!("`{text}` is not a number"))
                    .help("an absent bound is written `null`");
                None
            }
            Content::Number(text) | Content::String(text) => resolve::number(text, &self.origin, reporter),
            _ => self.mismatch("a number", reporter),
        }
    }

    pub fn integer(&self, reporter: &mut Reporter) -> Option<i64> {
        resolve::integer(&self.number(reporter)?, &self.origin, reporter)
    }

    pub fn pair(&self, reporter: &mut Reporter) -> Option<[&Node; 2]> {
        match &self.content {
            Content::List(items) if items.len() == 2 => Some([&items[0], &items[1]]),
            _ => self.mismatch("an interval, written [low, high]", reporter),
        }
    }

    pub fn interval(&self, reporter: &mut Reporter) -> Option<Interval> {
        let [low, high] = self.pair(reporter)?.map(|bound| match bound.content {
            Content::Null => Some(None),
            _ => bound.number(reporter).map(Some),
        });
        resolve::interval(low?, high?, &self.origin, reporter)
    }

    /// A term of a pattern or a transition, where a variable must be no more than a name.
    pub fn argument(&self, reporter: &mut Reporter) -> Option<Term> {
        match &self.content {
            Content::String(text) if text.strip_prefix('?').is_some_and(|name| !ddl::is_word(name)) => {
                let help = "give just the variable here, and put any arithmetic or binding under `where`";
                reporter.error(&self.origin, format!("`{text}` is not the name of a variable")).help(help);
                // The variable that was meant is still declared, so that its other uses are no errors.
                let meant = text.split([' ', '=', '+', '*']).next().unwrap_or_default().to_owned();
                Some(Term { factor: 1, atom: Atom::Variable(meant), origin: self.origin.clone() })
            }
            _ => self.term(reporter),
        }
    }

    /// A variable, a symbol or a whole number.
    pub fn term(&self, reporter: &mut Reporter) -> Option<Term> {
        let (factor, atom) = match &self.content {
            Content::String(text) if text.starts_with('?') => (1, Atom::Variable(text.clone())),
            Content::String(text) => (1, Atom::Symbol(text.clone())),
            _ => (self.integer(reporter)?, Atom::One),
        };
        Some(Term { factor, atom, origin: self.origin.clone() })
    }
}
