//! A backend for anything that takes SMT-LIB 2 text and gives text back.

use std::collections::VecDeque;
use std::time::Duration;

use super::{Reader, Reply, Script};
use crate::{Answer, Backend, Budget, Constant, Halt, Literal, SolverFault, Term, Variable};

/// Commands are sent once this many bytes wait, so that the solver reads while more are written.
const BATCH_BYTES: usize = 1 << 15;
/// How long a wait may last before the budget is looked at again. A reply ends the wait at once.
const PATIENCE: Duration = Duration::from_millis(20);
/// How long a solver gets to say why it gave up.
const TIME_FOR_A_REASON: Duration = Duration::from_millis(250);

/// Carries text to and from a solver.
pub trait Channel {
    /// Queues whole commands, without waiting for the solver. A failure shows in [`Self::receive`].
    fn send(&mut self, commands: String);

    /// More of the solver's output, or nothing if none came within `patience`.
    fn receive(&mut self, patience: Duration) -> Result<Vec<u8>, SolverFault>;
}

/// How a solver takes assumptions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Assuming {
    /// By `check-sat-assuming`.
    #[default]
    Standard,
    /// By `check-sat-assuming`, but with no negation: each gets a constant of its own.
    Constants,
    /// As [`Self::Constants`], but by `check-sat-assumptions`, as older MathSAT spells it.
    Legacy,
    /// Not at all, so they are asserted in a scope of their own.
    Scoped,
}

/// The parts of SMT-LIB 2 in which solvers differ.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dialect {
    /// The name for `set-logic`.
    pub logic: &'static str,
    /// How assumptions are passed.
    pub assuming: Assuming,
    /// Whether `get-unsat-assumptions` works. If not, a core is all the assumptions.
    pub cores: bool,
    /// Whether every command must be answered with `success`, or only the opening ones.
    /// A solver that surely reports its errors is faster without.
    pub acknowledged: bool,
    /// Options of the solver's own, each as the keyword and value of a `set-option`.
    pub options: &'static [&'static str],
}

impl Dialect {
    /// Standard SMT-LIB 2.6 in `logic`.
    pub fn standard(logic: &'static str) -> Self {
        Self { logic, assuming: Assuming::Standard, cores: true, acknowledged: true, options: &[] }
    }
}

/// A [`Backend`] over a [`Channel`]. It waits for the solver only where it needs an answer.
pub struct Dialogue<C> {
    channel: C,
    solver: String,
    dialect: Dialect,
    budget: Budget,
    script: Script,
    reader: Reader,
    opening_commands: usize,
    answered_commands: usize,
    /// Where every command is answered: the names of those that are sent and not yet answered.
    unanswered: VecDeque<String>,
    assumed: Vec<Literal>,
    in_assumption_scope: bool,
}

impl<C: Channel> Dialogue<C> {
    /// Opens a dialogue with the solver called `solver`.
    pub fn new(channel: C, solver: &str, dialect: Dialect, budget: &Budget) -> Self {
        let mut script = Script::default();
        script.command("(set-option :print-success true)");
        script.command("(set-option :produce-models true)");
        dialect.options.iter().for_each(|option| script.command(&format!("(set-option {option})")));
        if dialect.cores {
            script.command("(set-option :produce-unsat-assumptions true)");
        }
        let opening_commands = script.commands();
        if !dialect.acknowledged {
            script.command("(set-option :print-success false)");
        }
        script.set_logic(dialect.logic);
        let mut dialogue = Self {
            channel,
            solver: solver.to_owned(),
            dialect,
            budget: budget.clone(),
            script,
            reader: Reader::default(),
            opening_commands,
            answered_commands: 0,
            unanswered: VecDeque::new(),
            assumed: Vec::new(),
            in_assumption_scope: false,
        };
        dialogue.send();
        dialogue
    }

    fn send(&mut self) {
        let commands = self.script.take();
        if self.dialect.acknowledged {
            self.unanswered.extend(commands.lines().map(command_name));
        }
        self.channel.send(commands);
    }

    /// `fault` as the solver's, with the oldest command that awaits a reply, where that is known.
    fn blame(&self, mut fault: SolverFault) -> Halt {
        if let SolverFault::Reported(words) | SolverFault::Garbled(words) | SolverFault::Exited(words) = &mut fault
            && let Some(command) = self.unanswered.front()
        {
            *words += &format!(" (at `{command}`)");
        }
        fault.of(&self.solver)
    }

    /// Writes a command that has no answer.
    fn tell(&mut self, write: impl FnOnce(&mut Script)) -> Result<(), Halt> {
        self.budget.check()?;
        if std::mem::take(&mut self.in_assumption_scope) {
            self.script.pop();
        }
        write(&mut self.script);
        if self.script.text().len() >= BATCH_BYTES {
            self.send();
        }
        Ok(())
    }

    /// What `read` makes of the reply to the newest command, once the ones before it have succeeded.
    fn ask<T>(&mut self, read: impl FnOnce(Reply) -> Result<T, SolverFault>) -> Result<T, Halt> {
        self.send();
        let due = if self.dialect.acknowledged { self.script.commands() - 1 } else { self.opening_commands };
        for command in self.answered_commands..due {
            let reply = self.next_reply()?;
            // Some solvers give cores without knowing the option that asks for them.
            let optional = self.dialect.cores && command + 1 == self.opening_commands;
            if !(reply.is("success") || optional && reply.is("unsupported")) {
                return Err(self.blame(reply.instead_of("success")));
            }
            self.unanswered.pop_front();
        }
        self.answered_commands = self.script.commands();
        loop {
            // Solvers differ on whether the command that turns `success` off is itself acknowledged.
            let reply = self.next_reply()?;
            if self.dialect.acknowledged || !reply.is("success") {
                let answer = read(reply).map_err(|fault| self.blame(fault));
                self.unanswered.clear();
                return answer;
            }
        }
    }

    fn next_reply(&mut self) -> Result<Reply, Halt> {
        loop {
            if let Some(reply) = self.reader.next_reply() {
                return Ok(reply);
            }
            self.budget.check()?;
            let output = self.channel.receive(self.budget.remaining().map_or(PATIENCE, |left| left.min(PATIENCE)));
            if let Err(fault) = output.and_then(|output| Ok(self.reader.feed(&output)?)) {
                // A solver that died as the budget ended was most likely stopped for that reason.
                self.budget.check()?;
                // The same piece of output may have answered earlier commands first.
                while self.reader.next_reply().is_some_and(|reply| reply.is("success")) {
                    self.unanswered.pop_front();
                }
                return Err(self.blame(fault));
            }
        }
    }

    fn gave_up(&mut self) -> Halt {
        if let Err(limit) = self.budget.check() {
            return limit.into();
        }
        self.budget = self.budget.clone().within(TIME_FOR_A_REASON);
        self.script.command("(get-info :reason-unknown)");
        let reply = self.ask(Ok).ok();
        let reason = reply.as_ref().and_then(|reply| reply.information(":reason-unknown"));
        Halt::gave_up(&self.solver, reason)
    }
}

/// The first word of a command, and the second too where it sets something.
fn command_name(command: &str) -> String {
    let words = command.split(['(', ' ', ')']).filter(|word| !word.is_empty());
    words.take(if command.starts_with("(set-") { 2 } else { 1 }).collect::<Vec<_>>().join(" ")
}

impl<C: Channel> Backend for Dialogue<C> {
    fn declare(&mut self, variable: &Variable) -> Result<(), Halt> {
        self.tell(|script| script.declare(variable))
    }

    fn assert(&mut self, term: &Term) -> Result<(), Halt> {
        self.tell(|script| script.assert(term))
    }

    fn push(&mut self) -> Result<(), Halt> {
        self.tell(Script::push)
    }

    fn pop(&mut self) -> Result<(), Halt> {
        self.tell(Script::pop)
    }

    fn check(&mut self, assumptions: &[Literal]) -> Result<Answer, Halt> {
        self.assumed = assumptions.to_vec();
        match self.dialect.assuming {
            Assuming::Constants => self.tell(|script| script.check_constants("check-sat-assuming", assumptions))?,
            Assuming::Legacy => self.tell(|script| script.check_constants("check-sat-assumptions", assumptions))?,
            Assuming::Scoped if !assumptions.is_empty() => {
                self.push()?;
                self.assert(&Term::all(assumptions.iter().map(Term::from)))?;
                self.script.check(&[]);
                self.in_assumption_scope = true;
            }
            Assuming::Standard | Assuming::Scoped => self.tell(|script| script.check(assumptions))?,
        }
        let answer = self.ask(|reply| reply.answer())?;
        answer.ok_or_else(|| self.gave_up())
    }

    fn values(&mut self, variables: &[Variable]) -> Result<Vec<Constant>, Halt> {
        if variables.is_empty() {
            return Ok(Vec::new());
        }
        self.reader.expect_items(variables.len());
        self.script.get_values(variables);
        self.ask(|reply| reply.values(variables))
    }

    fn core(&mut self) -> Result<Vec<Literal>, Halt> {
        if !self.dialect.cores || self.in_assumption_scope || self.assumed.is_empty() {
            return Ok(self.assumed.clone());
        }
        self.reader.expect_items(self.assumed.len());
        self.script.get_core();
        let assumed = self.assumed.clone();
        self.ask(|reply| reply.core(&assumed))
    }
}
