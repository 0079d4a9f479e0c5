//! Variables and their sorts.

use std::sync::Arc;

/// What a variable ranges over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sort {
    /// True or false.
    Boolean,
    /// The whole numbers.
    Integer,
    /// The rationals.
    Real,
}

/// A variable of one formula. Variables from different [`Variables`] must not be mixed.
#[derive(Clone)]
pub struct Variable {
    index: u32,
    sort: Sort,
    name: Arc<str>,
}

impl Variable {
    /// Its place in the order of creation, from 0.
    pub fn index(&self) -> usize {
        self.index as usize
    }

    /// What it ranges over.
    pub fn sort(&self) -> Sort {
        self.sort
    }

    /// A unique SMT-LIB symbol that needs no quoting.
    pub fn name(&self) -> &str {
        &self.name
    }
}

impl PartialEq for Variable {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

impl Eq for Variable {}

impl PartialOrd for Variable {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Variable {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.index.cmp(&other.index)
    }
}

impl std::hash::Hash for Variable {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}

impl std::fmt::Debug for Variable {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&self.name)
    }
}

/// Hands out distinct variables.
#[derive(Clone, Debug, Default)]
pub struct Variables {
    count: u32,
}

impl Variables {
    /// A new variable named after `hint`, which may be any text: only its ASCII letters and digits are kept.
    pub fn fresh(&mut self, hint: &str, sort: Sort) -> Variable {
        const LONGEST_HINT: usize = 60;
        let lead = if hint.starts_with(|first: char| first.is_ascii_alphabetic()) { "" } else { "v" };
        let kept: String =
            hint.chars().take(LONGEST_HINT).map(|each| if each.is_ascii_alphanumeric() { each } else { '_' }).collect();
        let index = self.count;
        self.count += 1;
        Variable { index, sort, name: format!("{lead}{kept}!{index}").into() }
    }
}
