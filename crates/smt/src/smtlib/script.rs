//! Writes commands, one to a line.

use std::collections::HashSet;

use super::atom::sort_name;
use super::expression::{Names, unnamed_parts, write_term};
use crate::{Literal, Logic, Term, Variable};

/// Starts the name of a constant that stands for a variable's negation.
pub(super) const NEGATION: &str = "not.";

/// A whole script that declares `variables`, asserts `assertions` and checks them.
pub fn script(logic: Logic, variables: &[Variable], assertions: &[Term]) -> String {
    let mut script = Script::default();
    script.command("(set-info :smt-lib-version 2.6)");
    script.set_logic(logic.name());
    variables.iter().for_each(|variable| script.declare(variable));
    assertions.iter().for_each(|term| script.assert(term));
    script.check(&[]);
    script.command("(exit)");
    script.take()
}

/// SMT-LIB 2 commands as text. It remembers which shared terms it has defined, so one script serves one solver.
#[derive(Debug, Default)]
pub struct Script {
    text: String,
    commands: usize,
    names: Names,
    /// The defined terms, oldest first. Holding them keeps their identities unique.
    defined: Vec<Term>,
    /// The variables whose negation has a constant.
    negated: HashSet<Variable>,
    scopes: Vec<Scope>,
}

#[derive(Debug)]
struct Scope {
    defined_before: usize,
    negated_within: Vec<Variable>,
}

impl Script {
    /// The text that has not been taken yet.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Takes the text written so far. Definitions stay in force.
    pub fn take(&mut self) -> String {
        std::mem::take(&mut self.text)
    }

    /// How many commands have ever been written.
    pub fn commands(&self) -> usize {
        self.commands
    }

    /// Writes `text`, which may be anything, as comment lines.
    pub fn comment(&mut self, text: &str) {
        for line in text.lines() {
            self.text.push_str("; ");
            self.text.extend(line.chars().map(|each| if each.is_control() { ' ' } else { each }));
            self.text.push('\n');
        }
    }

    /// Writes one command as it is.
    pub fn command(&mut self, command: &str) {
        self.text.push_str(command);
        self.end("\n");
    }

    /// `set-logic`
    pub fn set_logic(&mut self, name: &str) {
        self.text.extend(["(set-logic ", name]);
        self.end(")\n");
    }

    /// `declare-fun`
    pub fn declare(&mut self, variable: &Variable) {
        self.text.extend(["(declare-fun ", variable.name(), " () ", sort_name(variable.sort())]);
        self.end(")\n");
    }

    /// `assert`, after a `define-fun` for each shared part that is new.
    pub fn assert(&mut self, term: &Term) {
        for part in unnamed_parts(term, &self.names) {
            let name = format!("shared.{}", self.commands);
            self.text.extend(["(define-fun ", &name, " () Bool "]);
            write_term(&mut self.text, part, &self.names);
            self.end(")\n");
            self.names.insert(part.identity(), name);
            self.defined.push(part.clone());
        }
        self.text.push_str("(assert ");
        write_term(&mut self.text, term, &self.names);
        self.end(")\n");
    }

    /// `push`
    pub fn push(&mut self) {
        self.scopes.push(Scope { defined_before: self.defined.len(), negated_within: Vec::new() });
        self.command("(push 1)");
    }

    /// `pop`
    pub fn pop(&mut self) {
        if let Some(scope) = self.scopes.pop() {
            self.defined.drain(scope.defined_before..).for_each(|term| _ = self.names.remove(&term.identity()));
            scope.negated_within.iter().for_each(|variable| _ = self.negated.remove(variable));
        }
        self.command("(pop 1)");
    }

    /// `check-sat-assuming`, or `check-sat` if nothing is assumed.
    pub fn check(&mut self, assumptions: &[Literal]) {
        self.write_check("check-sat-assuming", assumptions, ["(not ", ")"]);
    }

    /// A check by `command` in which every assumption is a bare constant.
    pub(super) fn check_constants(&mut self, command: &str, assumptions: &[Literal]) {
        for Literal { variable, positive } in assumptions {
            if !positive && self.negated.insert(variable.clone()) {
                let name = variable.name();
                self.command(&format!("(declare-fun {NEGATION}{name} () Bool)"));
                self.command(&format!("(assert (not (and {NEGATION}{name} {name})))"));
                if let Some(scope) = self.scopes.last_mut() {
                    scope.negated_within.push(variable.clone());
                }
            }
        }
        self.write_check(command, assumptions, [NEGATION, ""]);
    }

    fn write_check(&mut self, command: &str, assumptions: &[Literal], [before, after]: [&str; 2]) {
        if assumptions.is_empty() {
            return self.command("(check-sat)");
        }
        self.list(command, assumptions, |out, literal| match literal.positive {
            true => out.push_str(literal.variable.name()),
            false => out.extend([before, literal.variable.name(), after]),
        });
    }

    /// `get-value`, of one variable or more.
    pub fn get_values(&mut self, variables: &[Variable]) {
        self.list("get-value", variables, |out, variable| out.push_str(variable.name()));
    }

    /// `get-unsat-assumptions`
    pub fn get_core(&mut self) {
        self.command("(get-unsat-assumptions)");
    }

    fn list<Item>(&mut self, command: &str, items: &[Item], write: impl Fn(&mut String, &Item)) {
        self.text.extend(["(", command, " ("]);
        for (place, item) in items.iter().enumerate() {
            self.text.push_str(if place == 0 { "" } else { " " });
            write(&mut self.text, item);
        }
        self.end("))\n");
    }

    fn end(&mut self, ending: &str) {
        self.text.push_str(ending);
        self.commands += 1;
    }
}
