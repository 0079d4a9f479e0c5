//! Names and constraints as both writers spell them.

use std::collections::{BTreeMap, BTreeSet};

use strongline_model::{
    Argument, Comparison, Constraint, Domain, Neighbour, ParameterTypeId, Problem, Statement, Subject, Target,
    Timeline, Transition, Value,
};

use crate::ddl::is_word;
use crate::json::quoted;

/// A name as DDL takes it.
pub(crate) fn name(text: &str) -> String {
    if is_word(text) { text.to_owned() } else { quoted(text) }
}

/// The variables of one token.
pub(crate) struct Variables {
    pub names: Vec<String>,
    /// Whether any constraint mentions one.
    pub are_used: bool,
}

/// Constraints, and the variables that they are written with.
pub(crate) struct Spelling<Owner> {
    pub variables: BTreeMap<Owner, Variables>,
    pub constraints: Vec<String>,
}

pub(crate) fn transition(
    problem: &Problem,
    timeline: &Timeline,
    from: &Value,
    transition: &Transition,
) -> Spelling<Neighbour> {
    let tokens = [(Neighbour::Earlier, EARLIER, from), (Neighbour::Later, "to", &timeline[transition.to])];
    let tokens =
        tokens.map(|(neighbour, stem, value)| (neighbour, (stem.to_owned(), Some(value.parameters.as_slice()))));
    spelling(problem, &tokens.into(), &transition.constraints)
}

/// The variables that [`transition`] gives the value that ends.
pub(crate) fn earlier_variables(value: &Value) -> Vec<String> {
    (0..value.parameters.len()).map(|position| variable(EARLIER, position)).collect()
}

const EARLIER: &str = "from";

fn variable(stem: &str, position: usize) -> String {
    format!("?{stem}_{}", position + 1)
}

/// The stated amounts of uses are left to the caller, and come before these constraints.
pub(crate) fn statement(problem: &Problem, trigger: Option<Target>, statement: &Statement) -> Spelling<Subject> {
    let parameters = |target| match target {
        Target::Value(timeline, value) => Some(problem[timeline][value].parameters.as_slice()),
        Target::Use(..) => None,
    };
    let labels_serve = statement.patterns.iter().all(|pattern| is_word(&pattern.name) && !pattern.name.contains('-'));
    let patterns = statement.patterns.iter().enumerate().map(|(position, pattern)| {
        let stem = if labels_serve { pattern.name.clone() } else { format!("t{}", position + 1) };
        (Subject::Pattern(position), (stem, parameters(pattern.target)))
    });
    let tokens = patterns.chain(trigger.map(|target| (Subject::Trigger, ("self".to_owned(), parameters(target)))));
    // `?amount = 3` would be read back as a stated amount, which the range of the resource does not bind.
    let constraints = statement.constraints.iter().flat_map(|constraint| match constraint.terms[..] {
        [(1, Argument { of: Subject::Pattern(position), .. })]
            if constraint.comparison == Comparison::Equal
                && parameters(statement.patterns[position].target).is_none()
                && statement.patterns[position].amount.is_none() =>
        {
            [Comparison::AtLeast, Comparison::AtMost]
                .map(|comparison| Constraint { comparison, ..constraint.clone() })
                .to_vec()
        }
        _ => vec![constraint.clone()],
    });
    spelling(problem, &tokens.collect(), &constraints.collect::<Vec<_>>())
}

/// For each token, the stem of its variables, and its parameters unless it is a use.
type Tokens<'a, Owner> = BTreeMap<Owner, (String, Option<&'a [ParameterTypeId]>)>;

fn spelling<Owner: Copy + Ord>(
    problem: &Problem,
    tokens: &Tokens<Owner>,
    constraints: &[Constraint<Owner>],
) -> Spelling<Owner> {
    let used: BTreeSet<Owner> =
        constraints.iter().flat_map(|constraint| &constraint.terms).map(|(_, argument)| argument.of).collect();
    let variable = |of: Owner, position: usize| variable(&tokens[&of].0, position);
    let variables = tokens.iter().map(|(&of, (_, parameters))| {
        let names = (0..parameters.map_or(1, <[_]>::len)).map(|position| variable(of, position));
        (of, Variables { names: names.collect(), are_used: used.contains(&of) })
    });
    let constraints = constraints.iter().map(|constraint| {
        let terms = constraint.terms.iter().map(|&(factor, Argument { of, position })| {
            let domain = tokens[&of].1.map(|parameters| &problem[parameters[position]].domain);
            (factor, variable(of, position), domain.filter(|domain| matches!(domain, Domain::Enumeration(_))))
        });
        comparison(&terms.collect::<Vec<_>>(), constraint.comparison.symbol(), constraint.constant)
    });
    Spelling { variables: variables.collect(), constraints: constraints.collect() }
}

/// Each term is a factor, a variable, and its enumeration if it has one. In a sum, a symbol counts as its position.
fn comparison(terms: &[(i64, String, Option<&Domain>)], sign: &str, constant: i64) -> String {
    match terms {
        [] => format!("0 {sign} {constant}"),
        [(1, variable, Some(enumeration))] => match enumeration.symbol(constant) {
            Some(symbol) => format!("{variable} {sign} {}", name(symbol)),
            None => format!("{variable} + 0 {sign} {constant}"),
        },
        [(1, left, ours), (-1, right, theirs)] if constant == 0 && ours == theirs => format!("{left} {sign} {right}"),
        _ => {
            let sum = terms.iter().enumerate().map(|(position, (factor, variable, _))| {
                let operator = [["", "-"], [" + ", " - "]][usize::from(position > 0)][usize::from(*factor < 0)];
                let size =
                    if factor.unsigned_abs() == 1 { String::new() } else { format!("{} * ", factor.unsigned_abs()) };
                format!("{operator}{size}{variable}")
            });
            format!("{} {sign} {constant}", sum.collect::<String>())
        }
    }
}
