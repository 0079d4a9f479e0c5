//! DDL domains and PDL problems: text to lexemes, lexemes to syntax, and syntax to a problem.

mod domain;
mod expression;
mod hints;
mod lexer;
mod observed;
mod parser;
mod problem;
mod rules;
mod stream;
mod syntax;
mod types;
mod unlink;
mod write;

pub(crate) use expression::read_constraint;
pub(crate) use lexer::is_word;
use strongline_model::Problem;
use syntax::{Body, ProblemBlock};
pub use write::{DdlText, write_ddl, write_request_ddl};

use crate::names::Name;
use crate::reporter::Reporter;
use crate::rewards::Rewards;
use crate::text::Text;
use crate::{RequestOptions, Severity};

/// Whether `text` starts as a domain or a problem does.
pub(crate) fn begins(text: &Text) -> bool {
    let mut cursor = text.cursor();
    let word = lexer::skip_blanks(&mut cursor).map(|()| cursor.take_while(char::is_alphabetic));
    word.is_ok_and(|word| word.eq_ignore_ascii_case("DOMAIN") || word.eq_ignore_ascii_case("PROBLEM"))
}

/// The problem under the horizon of its files. The caller makes the changes that `options` ask for.
pub(crate) fn read_problem(
    texts: &[Text],
    options: &RequestOptions,
    reporter: &mut Reporter,
) -> Option<(Problem, Rewards)> {
    let mut files = syntax::Files::default();
    for text in texts {
        if let Some(lexemes) = lexer::lex(text.cursor(), reporter) {
            stream::Parser::new(lexemes, reporter).read(&mut files);
        }
    }
    // Names are looked up only in files that parse, as a declaration that was skipped would seem to be missing.
    if reporter.errors() > 0 {
        return None;
    }
    let domains: Vec<&Name> = files.domains.iter().map(|domain| &domain.name).collect();
    let problems: Vec<&Name> = files.problems.iter().map(|problem| &problem.name).collect();
    check_pair(&domains, &problems, options.domain_will_do, reporter)?;
    let (domain, block) = (files.domains.first()?, files.problems.first());
    check_names(&domain.name, block, reporter);
    let mut declared = domain::declare(domain, block, reporter);
    declared.catalog.problem.synchronizations = declared.synchronizations(&domain.synchronizations, reporter);
    let empty =
        ProblemBlock { name: domain.name.clone(), domain: None, body: Body::at(&domain.name), facts: Vec::new() };
    let block = block.unwrap_or(&empty);
    let rewards = declared.add_problem(block, options, reporter);
    Some((Problem { name: Some(block.name.text.clone()), ..declared.catalog.problem }, rewards))
}

/// Says so where the problem is missing, or does not name `domain`.
fn check_names(domain: &Name, problem: Option<&ProblemBlock>, reporter: &mut Reporter) {
    match problem.map(|problem| (&problem.name, &problem.domain)) {
        None => {
            let message = "this domain comes with no problem, so it is checked alone";
            reporter.report(Severity::Note, Some(&domain.origin), message);
        }
        Some((name, None)) => {
            let message = format!("the problem names no domain, and is read with `{}`", domain.text);
            reporter.warning(&name.origin, message).help(format!("write `(DOMAIN {})` after its name", domain.text));
        }
        Some((_, Some(named))) if named.text != domain.text => {
            let message = format!("the problem names the domain `{}`, and is read with `{}`", named.text, domain.text);
            reporter.warning(&named.origin, message).help("check that the two files belong together");
        }
        Some(_) => {}
    }
}

fn check_pair(domains: &[&Name], problems: &[&Name], domain_will_do: bool, reporter: &mut Reporter) -> Option<()> {
    let (name, message) = match (domains, problems) {
        ([_], [_]) => return Some(()),
        ([_], []) if domain_will_do => return Some(()),
        ([_, second, ..], _) => (second, "this is a second domain"),
        (_, [_, second, ..]) => (second, "this is a second problem"),
        ([domain], []) => (domain, "this domain comes with no problem"),
        ([], _) => (problems.first()?, "this problem comes with no domain"),
    };
    reporter.error(&name.origin, message).help("give one DOMAIN and one PROBLEM, as in `model.ddl model.pdl`");
    None
}
