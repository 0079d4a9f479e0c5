//! DDL domains and PDL problems: text to lexemes, lexemes to syntax, and syntax to a problem.

mod domain;
mod expression;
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
use strongline_model::{Number, Problem};
pub use write::{DdlText, write_ddl};

use crate::names::Name;
use crate::reporter::Reporter;
use crate::text::Text;

/// Whether `text` starts as a domain or a problem does.
pub(crate) fn begins(text: &Text) -> bool {
    let mut cursor = text.cursor();
    let word = lexer::skip_blanks(&mut cursor).map(|()| cursor.take_while(char::is_alphabetic));
    word.is_ok_and(|word| word.eq_ignore_ascii_case("DOMAIN") || word.eq_ignore_ascii_case("PROBLEM"))
}

/// The problem under the horizon of its files. `new_horizon` is the one that the caller will put in its place.
pub(crate) fn read_problem(texts: &[Text], new_horizon: Option<&Number>, reporter: &mut Reporter) -> Option<Problem> {
    let mut files = syntax::Files::default();
    for text in texts {
        lexer::lex(text.cursor(), reporter).and_then(|lexemes| stream::Parser::new(lexemes, reporter).file(&mut files));
    }
    // Names are looked up only in files that parse, as a declaration that was skipped would seem to be missing.
    if reporter.errors() > 0 {
        return None;
    }
    let domains: Vec<&Name> = files.domains.iter().map(|domain| &domain.name).collect();
    let problems: Vec<&Name> = files.problems.iter().map(|problem| &problem.name).collect();
    check_pair(&domains, &problems, reporter)?;
    let (domain, block) = (files.domains.first()?, files.problems.first()?);
    if block.domain.text != domain.name.text {
        let message =
            format!("the problem names the domain `{}`, and is read with `{}`", block.domain.text, domain.name.text);
        reporter.warning(&block.domain.origin, message).help("check that the two files belong together");
    }
    let mut declared = domain::declare(domain, block, reporter);
    declared.catalog.problem.synchronizations = declared.synchronizations(&domain.synchronizations, reporter);
    declared.add_problem(block, new_horizon, reporter);
    Some(Problem { name: Some(block.name.text.clone()), ..declared.catalog.problem })
}

fn check_pair(domains: &[&Name], problems: &[&Name], reporter: &mut Reporter) -> Option<()> {
    let (name, message) = match (domains, problems) {
        ([_], [_]) => return Some(()),
        ([_, second, ..], _) => (second, "this is a second domain"),
        (_, [_, second, ..]) => (second, "this is a second problem"),
        ([domain], []) => (domain, "this domain comes with no problem"),
        ([], _) => (problems.first()?, "this problem comes with no domain"),
    };
    reporter.error(&name.origin, message).help("give one DOMAIN and one PROBLEM, as in `model.ddl model.pdl`");
    None
}
