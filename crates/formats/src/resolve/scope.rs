//! Variables, and the linear constraints on arguments that they spell.

use std::collections::BTreeMap;

use strongline_model::{Argument, Comparison, Constraint, Origin, ParameterTypeId};

use super::{Catalog, Sort, constant};
use crate::names::{Name, suggestion};
use crate::reporter::Reporter;

/// What a term multiplies.
#[derive(Clone, Debug)]
pub(crate) enum Atom {
    One,
    /// With its question mark.
    Variable(String),
    Symbol(String),
}

#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub factor: i64,
    pub atom: Atom,
    pub origin: Origin,
}

impl Term {
    pub fn variable(&self) -> Option<&str> {
        if let Atom::Variable(name) = &self.atom { Some(name) } else { None }
    }
}

/// `?x`, `?x = 3` or `3`: terms that each equal the argument.
pub(crate) type ArgumentSyntax = Vec<Term>;

/// Two sums, compared.
#[derive(Clone, Debug)]
pub(crate) struct ConstraintSyntax {
    pub left: Vec<Term>,
    pub comparison: Comparison,
    pub right: Vec<Term>,
    pub origin: Origin,
}

impl ConstraintSyntax {
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.left.iter().chain(&self.right)
    }
}

#[derive(Clone, Copy)]
struct Slot<Owner> {
    argument: Argument<Owner>,
    sort: Sort,
}

/// The variables of one transition or statement, and the constraints found so far.
pub(crate) struct Scope<'a, Owner> {
    catalog: &'a Catalog,
    /// A variable of a token that had an error has no slot.
    variables: BTreeMap<&'a str, Option<Slot<Owner>>>,
    pub constraints: Vec<Constraint<Owner>>,
    /// Each later argument of a variable, with the first.
    pub shared: Vec<(Argument<Owner>, Argument<Owner>)>,
}

impl<'a, Owner: Copy + Ord> Scope<'a, Owner> {
    pub fn new(catalog: &'a Catalog) -> Self {
        Self { catalog, variables: BTreeMap::new(), constraints: Vec::new(), shared: Vec::new() }
    }

    /// Names the arguments of a token. A use of a resource has no `parameters`, and one argument.
    pub fn bind(
        &mut self,
        of: Owner,
        parameters: Option<&[ParameterTypeId]>,
        value: &Name,
        arguments: &'a [ArgumentSyntax],
        reporter: &mut Reporter,
    ) {
        let expected = parameters.map_or(1, <[_]>::len);
        if arguments.len() != expected {
            let message = super::wrong_arity(&value.text, expected, arguments.len());
            reporter.error(&value.origin, message).help("give one variable or constant for each parameter");
            return self.pass_over(arguments);
        }
        for (position, terms) in arguments.iter().enumerate() {
            let sort = parameters.map_or(Sort::Amount, |parameters| self.catalog.sort(parameters[position]));
            let slot = Slot { argument: Argument { of, position }, sort };
            for term in terms {
                self.equate(slot, term, reporter);
            }
        }
    }

    fn equate(&mut self, slot: Slot<Owner>, term: &'a Term, reporter: &mut Reporter) -> Option<()> {
        let Some(name) = term.variable() else { return self.compare(slot, Comparison::Equal, term, reporter) };
        if let Some(help) = self.subtraction_help(name).filter(|_| !self.knows(name)) {
            reporter.warning(&term.origin, format!("`{name}` is a new variable")).help(help);
        }
        let first = (*self.variables.entry(name).or_insert(Some(slot)))?;
        if first.argument == slot.argument {
            return Some(());
        }
        // Arguments that cannot be equal share a name by accident, as `?s` for both `size` and `speed`.
        if !self.are_comparable(first.sort, slot.sort, &term.origin, reporter)? {
            let [earlier, here] = [first.sort, slot.sort].map(|sort| self.describe(sort));
            let message = format!("`{name}` already stands for {earlier}, so this argument, {here}, is left free");
            reporter.warning(&term.origin, message).help("give it a variable of its own");
            return None;
        }
        self.shared.push((slot.argument, first.argument));
        self.compare_slots(slot, Comparison::Equal, first, &term.origin, reporter)
    }

    /// Whether both are numbers, or both have the same symbols. Nothing, past the limit on the size of a model.
    fn are_comparable(&self, one: Sort, other: Sort, origin: &Origin, reporter: &mut Reporter) -> Option<bool> {
        match (self.catalog.enumeration(one), self.catalog.enumeration(other)) {
            _ if one == other || one == Sort::Faulty || other == Sort::Faulty => Some(true),
            (Some((_, ours, _)), Some((_, theirs, _))) => reporter.grow(origin, ours.len()).map(|()| ours == theirs),
            (ours, theirs) => Some(ours.is_none() && theirs.is_none()),
        }
    }

    fn describe(&self, sort: Sort) -> String {
        self.catalog.enumeration(sort).map_or("a number".to_owned(), |(name, ..)| format!("a symbol of `{name}`"))
    }

    /// Declares the variables of a token that had an error.
    pub fn pass_over(&mut self, arguments: &'a [ArgumentSyntax]) {
        for name in arguments.iter().flatten().filter_map(Term::variable) {
            self.variables.entry(name).or_default();
        }
    }

    pub fn knows(&self, variable: &str) -> bool {
        self.variables.contains_key(variable)
    }

    pub fn constrain(&mut self, syntax: &ConstraintSyntax, reporter: &mut Reporter) -> Option<()> {
        let is_bare = |term: &Term| term.variable().is_some() && term.factor == 1;
        let is_plain = |term: &Term| is_bare(term) || term.variable().is_none();
        match (syntax.left.as_slice(), syntax.right.as_slice()) {
            ([left], [right]) if is_bare(left) && is_plain(right) => {
                self.compare(self.slot(left, reporter)?, syntax.comparison, right, reporter)
            }
            ([left], [right]) if is_plain(left) && is_bare(right) => {
                self.compare(self.slot(right, reporter)?, mirrored(syntax.comparison), left, reporter)
            }
            _ => self.linear(syntax, reporter),
        }
    }

    /// For a name such as `?x-1`, where `?x` is known.
    fn subtraction_help(&self, name: &str) -> Option<String> {
        let (first, rest) = name.split_once('-').filter(|(first, _)| self.knows(first))?;
        Some(format!("a hyphen is part of a name; to subtract, write `{first} - {rest}` in a constraint"))
    }

    fn slot(&self, term: &Term, reporter: &mut Reporter) -> Option<Slot<Owner>> {
        let name = term.variable()?;
        if !self.knows(name) && !reporter.is_full() {
            let help = self.subtraction_help(name).unwrap_or_else(|| suggestion(name, self.variables.keys().copied()));
            reporter.error(&term.origin, format!("`{name}` is not an argument of any token here")).help(help);
        }
        self.variables.get(name).copied().flatten().filter(|slot| slot.sort != Sort::Faulty)
    }

    /// Compares an argument with one variable, symbol or number.
    fn compare(
        &mut self,
        slot: Slot<Owner>,
        comparison: Comparison,
        term: &Term,
        reporter: &mut Reporter,
    ) -> Option<()> {
        if term.variable().is_some() {
            return self.compare_slots(slot, comparison, self.slot(term, reporter)?, &term.origin, reporter);
        }
        let constant = constant(self.catalog, slot.sort, term, reporter)?;
        if let (Sort::Typed(kind), Comparison::Equal) = (slot.sort, comparison) {
            let kind = &self.catalog.problem[kind];
            let (least, greatest) = kind.domain.bounds();
            if !(least..=greatest).contains(&constant) {
                let message =
                    format!("{constant} is outside `{}`, [{least}, {greatest}], so this never holds", kind.name);
                reporter.warning(&term.origin, message).help("widen the type, or correct the number");
            }
        }
        self.constraints.push(Constraint { terms: vec![(1, slot.argument)], comparison, constant });
        Some(())
    }

    fn compare_slots(
        &mut self,
        left: Slot<Owner>,
        comparison: Comparison,
        right: Slot<Owner>,
        origin: &Origin,
        reporter: &mut Reporter,
    ) -> Option<()> {
        if !self.are_comparable(left.sort, right.sort, origin, reporter)? {
            let [left, right] = [left.sort, right.sort].map(|sort| self.describe(sort));
            reporter.error(origin, format!("this compares {left} with {right}")).help("give both parameters one type");
            return None;
        }
        self.push([(1, left.argument), (-1, right.argument)], comparison, 0, origin, reporter)
    }

    fn linear(&mut self, syntax: &ConstraintSyntax, reporter: &mut Reporter) -> Option<()> {
        let (mut terms, mut constant) = (Vec::new(), 0);
        let signs = syntax.left.iter().map(|_| 1).chain(std::iter::repeat(-1));
        for (term, sign) in syntax.terms().zip(signs) {
            let factor = sign * i128::from(term.factor);
            match &term.atom {
                Atom::One => constant -= factor,
                Atom::Variable(_) => terms.push((factor, self.slot(term, reporter)?.argument)),
                Atom::Symbol(name) => {
                    let message = format!("the symbol `{name}` can only be compared with a single variable");
                    reporter.error(&term.origin, message).help(format!("a variable is written `?{name}`"));
                    return None;
                }
            }
        }
        self.push(terms, syntax.comparison, constant, &syntax.origin, reporter)
    }

    /// Adds a constraint in which each argument stands once.
    fn push(
        &mut self,
        terms: impl IntoIterator<Item = (i128, Argument<Owner>)>,
        comparison: Comparison,
        constant: i128,
        origin: &Origin,
        reporter: &mut Reporter,
    ) -> Option<()> {
        let mut sums: Vec<(i128, Argument<Owner>)> = Vec::new();
        let mut positions = BTreeMap::new();
        for (factor, argument) in terms {
            let position = *positions.entry(argument).or_insert(sums.len());
            match sums.get_mut(position) {
                Some((sum, _)) => *sum += factor,
                None => sums.push((factor, argument)),
            }
        }
        let terms =
            sums.into_iter().filter(|(sum, _)| *sum != 0).map(|(sum, argument)| Some((sum.try_into().ok()?, argument)));
        let (Some(terms), Ok(constant)) = (terms.collect(), constant.try_into()) else {
            return reporter.fail(origin, "the numbers of this constraint add up to more than fits in 64 bits");
        };
        self.constraints.push(Constraint { terms, comparison, constant });
        Some(())
    }
}

fn mirrored(comparison: Comparison) -> Comparison {
    match comparison {
        Comparison::Less => Comparison::Greater,
        Comparison::AtMost => Comparison::AtLeast,
        Comparison::Greater => Comparison::Less,
        Comparison::AtLeast => Comparison::AtMost,
        Comparison::Equal | Comparison::NotEqual => comparison,
    }
}
