//! What MathSAT is documented to take.

use std::collections::HashSet;

const LOGICS: [&str; 4] = ["QF_LRA", "QF_LIA", "QF_UFLRA", "QF_UFLIRA"];
const VOCABULARY: [&str; 20] = [
    "true", "false", "not", "and", "or", "=>", "ite", "=", "<", "<=", ">", ">=", "+", "-", "*", "/", "to_real", "Bool",
    "Int", "Real",
];

pub enum Action {
    Ignore,
    Exit,
    Unsupported,
    /// Pass this on; it has no answer.
    Tell(String),
    /// Pass this on, and return its answer.
    Ask(String),
}

pub struct Rules {
    assuming: Option<&'static str>,
    print_success: bool,
    produce_models: bool,
    has_logic: bool,
    /// Scopes are left to the engine, which refuses a name that has been popped.
    symbols: HashSet<String>,
}

impl Rules {
    pub fn new(assuming: Option<&'static str>) -> Self {
        Self { assuming, print_success: false, produce_models: false, has_logic: false, symbols: HashSet::new() }
    }

    pub fn prints_success(&self) -> bool {
        self.print_success
    }

    pub fn judge(&mut self, line: &str) -> Result<Action, String> {
        let line = line.split(';').next().unwrap_or_default();
        if line.matches('(').count() != line.matches(')').count() {
            return Err("the stand-in takes one whole command to a line".to_owned());
        }
        let words: Vec<&str> = line.split(['(', ')', ' ', '\t']).filter(|word| !word.is_empty()).collect();
        let (tell, ask) = (Action::Tell(line.to_owned()), Action::Ask(line.to_owned()));
        match words.as_slice() {
            [] => Ok(Action::Ignore),
            ["exit"] => Ok(Action::Exit),
            ["set-info", ..] => Ok(Action::Tell(String::new())),
            ["set-option", option, value] => self.set_option(option, value),
            ["set-logic", logic] if LOGICS.contains(logic) && !self.has_logic => {
                self.has_logic = true;
                Ok(tell)
            }
            ["set-logic", logic] => Err(format!("the logic {logic} cannot be set")),
            _ if !self.has_logic => Err("no logic is set".to_owned()),
            ["declare-fun" | "define-fun", name, rest @ ..] => {
                self.require_known(rest)?;
                self.symbols.insert((*name).to_owned());
                Ok(tell)
            }
            ["assert", rest @ ..] => self.require_known(rest).map(|()| tell),
            ["push" | "pop", _] => Ok(tell),
            ["check-sat" | "get-unsat-assumptions"] => Ok(ask),
            ["get-value", rest @ ..] if self.produce_models => self.require_known(rest).map(|()| ask),
            [command, assumptions @ ..] if self.assuming == Some(command) => {
                if assumptions.is_empty() || !assumptions.iter().all(|name| self.symbols.contains(*name)) {
                    return Err("assumptions must be Boolean constants".to_owned());
                }
                Ok(Action::Ask(format!("(check-sat-assuming ({}))", assumptions.join(" "))))
            }
            [command, ..] => Err(format!("unknown or misused command: {command}")),
        }
    }

    fn set_option(&mut self, option: &str, value: &str) -> Result<Action, String> {
        let truth = value.parse::<bool>().map_err(|_| format!("{value} is not a truth value"));
        match option {
            ":print-success" => self.print_success = truth?,
            ":produce-models" if self.has_logic => return Err("this option must come before the logic".to_owned()),
            ":produce-models" => self.produce_models = truth?,
            _ => return Ok(Action::Unsupported),
        }
        Ok(Action::Tell(String::new()))
    }

    fn require_known(&self, words: &[&str]) -> Result<(), String> {
        let is_numeral = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
        match words
            .iter()
            .find(|word| !(VOCABULARY.contains(word) || is_numeral(word) || self.symbols.contains(**word)))
        {
            None => Ok(()),
            Some(&("forall" | "exists")) => Err("quantifiers are not supported".to_owned()),
            Some(word) => Err(format!("unknown symbol: {word}")),
        }
    }
}
