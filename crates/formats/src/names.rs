//! Tables of declared names, and suggestions for names that are not in them.

use std::collections::BTreeMap;

use itertools::Itertools;
use strongline_model::Origin;

use crate::limits;
use crate::reporter::Reporter;

/// A name as it stands in a file.
#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub text: String,
    pub origin: Origin,
}

impl Name {
    /// Whether this is `keyword`, in any case, and with `_` for `-`.
    pub fn is(&self, keyword: &str) -> bool {
        is_keyword(&self.text, keyword)
    }

    /// The choice whose keyword this is.
    pub fn choose<T: Copy>(&self, noun: &str, choices: &[(&str, T)], reporter: &mut Reporter) -> Option<T> {
        let chosen = choices.iter().find(|(keyword, _)| self.is(keyword));
        if chosen.is_none() {
            self.report_unknown(noun, choices.iter().map(|(keyword, _)| *keyword), reporter);
        }
        chosen.map(|(_, choice)| *choice)
    }

    /// Like `choose`, for a tag. Other tools pass over a tag that they do not know, so only a near miss is an error.
    pub fn choose_tag<T: Copy>(&self, noun: &str, choices: &[(&str, T)], reporter: &mut Reporter) -> Option<T> {
        let keywords = choices.iter().map(|(keyword, _)| *keyword);
        let is_known = keywords.clone().any(|keyword| self.is(keyword));
        if is_known || nearest(&self.text, keywords.clone().filter(|keyword| keyword.len() > 1)).is_some() {
            return self.choose(noun, choices, reporter);
        }
        let help =
            format!("the tags that mean something here are {}", keywords.map(|tag| format!("`{tag}`")).join(", "));
        reporter.warning(&self.origin, format!("the tag `{}` has no effect", self.text)).help(help);
        None
    }

    pub fn report_unknown<'a>(
        &self,
        noun: &str,
        known: impl Iterator<Item = &'a str> + Clone,
        reporter: &mut Reporter,
    ) {
        if !reporter.is_full() {
            reporter.error(&self.origin, format!("`{}` is not {noun}", self.text)).help(suggestion(&self.text, known));
        }
    }
}

pub(crate) fn is_keyword(text: &str, keyword: &str) -> bool {
    let plain = |byte: u8| if byte == b'_' { b'-' } else { byte.to_ascii_lowercase() };
    text.bytes().map(plain).eq(keyword.bytes().map(plain))
}

/// The known name that `text` is most likely a slip for.
pub(crate) fn nearest<'a>(text: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    // Edit distance is quadratic, so long names and long lists are cut.
    let folded = |name: &str| name.chars().take(48).collect::<String>().to_lowercase();
    let text = folded(text);
    let distances = known.take(2000).map(|name| (strsim::osa_distance(&text, &folded(name)), name));
    distances.min().filter(|(distance, _)| *distance <= text.chars().count().div_ceil(3)).map(|(_, name)| name)
}

pub(crate) fn suggestion<'a>(text: &str, known: impl Iterator<Item = &'a str> + Clone) -> String {
    const LISTED: usize = 20;
    if let Some(name) = nearest(text, known.clone()) {
        return format!("did you mean `{name}`?");
    }
    let listed = known.clone().take(LISTED).map(|name| format!("`{name}`")).join(", ");
    match known.take(LISTED + 1).count() {
        0 => "none is declared".to_owned(),
        1 => format!("expected {listed}"),
        2..=LISTED => format!("expected one of {listed}"),
        _ => format!("expected one of {listed}, …"),
    }
}

/// What each declared name of one kind stands for.
#[derive(Clone)]
pub(crate) struct Names<T> {
    /// Such as "a timeline".
    noun: String,
    meanings: BTreeMap<String, T>,
}

impl<T: Copy> Names<T> {
    pub fn new(noun: impl Into<String>) -> Self {
        Self { noun: noun.into(), meanings: BTreeMap::new() }
    }

    /// The table of names that are known to be distinct.
    pub fn of<'a>(noun: impl Into<String>, meanings: impl Iterator<Item = (&'a str, T)>) -> Self {
        Self { noun: noun.into(), meanings: meanings.map(|(name, meaning)| (name.to_owned(), meaning)).collect() }
    }

    pub fn declare(&mut self, name: &Name, meaning: T, reporter: &mut Reporter) -> Option<()> {
        check_name(name, reporter)?;
        if self.meanings.contains_key(&name.text) {
            let message = format!("`{}` is already {}", name.text, self.noun);
            reporter.error(&name.origin, message).help("rename or remove one of the two");
            return None;
        }
        self.meanings.insert(name.text.clone(), meaning);
        Some(())
    }

    pub fn get(&self, text: &str) -> Option<T> {
        self.meanings.get(text).copied()
    }

    pub fn find(&self, name: &Name, reporter: &mut Reporter) -> Option<T> {
        let meaning = self.get(&name.text);
        if meaning.is_none() {
            name.report_unknown(&self.noun, self.meanings.keys().map(String::as_str), reporter);
        }
        meaning
    }
}

pub(crate) fn check_name(name: &Name, reporter: &mut Reporter) -> Option<()> {
    match name.text.chars().count() {
        0 => reporter.fail(&name.origin, "a name may not be empty"),
        1..=limits::NAME_LENGTH => Some(()),
        _ => reporter.fail(&name.origin, format!("this name is past the limit of {} characters", limits::NAME_LENGTH)),
    }
}
