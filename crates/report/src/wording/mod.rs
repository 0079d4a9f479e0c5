//! Phrases that every report shares. Each is one line, and [printable](crate::printable).

mod conditions;
mod culprit;
mod findings;
mod flaws;
mod goals;
mod proof;
mod rules;
mod tokens;

use itertools::Itertools;
use strongline_model::{Interval, Origin, Outcome, Plan, Problem, Use};
use strongline_validator::{Flaw, Validation};

pub use conditions::describe_rule_in_lines;
pub use findings::{describe_finding, describe_member, describe_what_matters};
pub use flaws::describe_flaw;
pub(crate) use flaws::{blamed_tokens, broken_rule, describe_escape, is_malformed, root_flaw};
pub(crate) use goals::dropped_goals;
pub use proof::describe_proof;
pub use rules::{
    cite_rule, describe_constraint, describe_pattern, describe_relation, describe_rule, describe_statement,
};
pub(crate) use tokens::{allowed_duration, arguments, label, resource_bounds, side_name};
pub use tokens::{describe_timed_use, describe_token, describe_use};

use crate::escape::{printable, shortened};

/// The columns of a rule that a failure quotes.
const LONGEST_RULE: usize = 800;

/// `3 tokens`, or `1 token`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `12`, `10 to 12` or `10 or more`.
pub(crate) fn range(window: &Interval) -> String {
    let least = || window.low.clone().unwrap_or_default();
    match (window.single(), &window.high) {
        (Some(only), _) => only.to_string(),
        (None, Some(high)) => format!("{} to {high}", least()),
        (None, None) => format!("{} or more", least()),
    }
}

/// ` (file:line:column)`, or nothing.
pub(crate) fn place(origin: Option<&Origin>) -> String {
    origin.map(|origin| printable(&format!(" ({origin})"))).unwrap_or_default()
}

/// The name of the problem, or a stand-in for it.
pub(crate) fn title(problem: &Problem) -> String {
    printable(problem.name.as_deref().unwrap_or("Plan"))
}

/// `9 tokens, 10 commands, horizon 46 (ends-by)`.
pub(crate) fn summary(problem: &Problem, plan: &Plan) -> String {
    let (tokens, commands) =
        (counted(plan.each_token().count(), "token"), counted(plan.commands(problem).len(), "command"));
    format!("{tokens}, {commands}, {}", horizon(problem))
}

/// `horizon 46 (ends-by)`.
pub(crate) fn horizon(problem: &Problem) -> String {
    format!("horizon {} ({})", problem.horizon, problem.boundary.name())
}

/// What `no-plan` says of `problem`.
pub(crate) fn no_plan(problem: &Problem) -> String {
    format!("no strong plan exists for {}, with any number of tokens.", horizon(problem))
}

/// Whether the plan is strong, in a word or two and then in a phrase.
pub(crate) fn standing(problem: &Problem, plan: &Plan, validation: &Validation) -> (&'static str, String) {
    match validation {
        Validation::Strong(_) => ("Strong plan", summary(problem, plan)),
        Validation::Failed(failure) if failure.outcome.is_some() => {
            ("Not strong", "an outcome breaks the plan".to_owned())
        }
        Validation::Failed(_) => ("Not strong", "the plan cannot be run".to_owned()),
    }
}

/// Sentences on what breaks a plan or, if it is strong, on the tokens that escape a rule.
pub(crate) fn findings(problem: &Problem, plan: &Plan, validation: &Validation) -> Vec<String> {
    match validation {
        Validation::Strong(support) => {
            support.escapes.iter().map(|escape| describe_escape(problem, plan, escape)).collect()
        }
        Validation::Failed(failure) => {
            flaw_sentences(problem, plan, &failure.uses, &failure.flaw, failure.outcome.as_ref())
        }
    }
}

/// What `flaw` is, and what the rule that it breaks says. Of a fact, it gives just the part at fault where it can.
pub(crate) fn flaw_sentences(
    problem: &Problem,
    plan: &Plan,
    uses: &[Use],
    flaw: &Flaw,
    outcome: Option<&Outcome>,
) -> Vec<String> {
    let demand = broken_rule(flaw).map(|rule| {
        let compound = problem.alternatives(rule).first().filter(|statement| statement.patterns.len() > 1);
        let fact = compound.filter(|_| problem.trigger(rule).is_none());
        match fact.zip(outcome).and_then(|(statement, outcome)| culprit::culprit(problem, plan, outcome, statement)) {
            Some(part) => {
                format!("It finds no {}{}.", describe_statement(problem, None, &part), place(part.origin.as_ref()))
            }
            None => format!("It says that {}.", shortened(&describe_rule(problem, rule), LONGEST_RULE)),
        }
    });
    std::iter::once(describe_flaw(problem, plan, uses, flaw)).chain(demand).collect()
}

/// `text` broken between words into lines that each fit, unless one word alone does not. `#3` stays with its token.
pub(crate) fn wrapped(text: &str, fits: impl Fn(&str) -> bool) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    let words = text.split(' ').map(str::to_owned);
    for word in words
        .coalesce(|name, next| if next.starts_with('#') { Ok(format!("{name} {next}")) } else { Err((name, next)) })
    {
        match lines.last_mut() {
            Some(line) if fits(&format!("{line} {word}")) => *line += &format!(" {word}"),
            _ => lines.push(word),
        }
    }
    lines
}
