//! A safe handle on one cvc5 solver with its parser.

use std::ffi::{CStr, CString, c_char, c_void};
use std::ptr;
use std::rc::Rc;

use cvc5_sys::{self as api, parser};
use strongline_smt::{Budget, SolverFault};

/// Owns its pointers, which stay valid until it is dropped. It is not `Send`, as cvc5 keeps state by thread.
pub(crate) struct Instance {
    terms: *mut api::TermManager,
    solver: *mut api::Solver,
    symbols: *mut parser::SymbolManager,
    parser: *mut parser::InputParser,
    brake: Rc<Brake>,
    /// cvc5 keeps a pointer to this, and only reads through it.
    plugin: Rc<api::Plugin>,
}

/// The C interface has no interrupt, but it asks a plugin for lemmas throughout a search. Once the budget has ended,
/// the lemma is `false`, which ends the search. [`Instance::run`] never passes that `unsat` on.
struct Brake {
    budget: Budget,
    contradiction: api::Term,
}

unsafe extern "C" fn lemmas(count: *mut usize, state: *mut c_void) -> *const api::Term {
    // SAFETY: cvc5 passes a place for the count, and the brake that it was given, which outlives the solver.
    let (count, brake) = unsafe { (&mut *count, &*state.cast::<Brake>()) };
    *count = usize::from(brake.budget.check().is_err());
    &raw const brake.contradiction
}

extern "C" fn plugin_name() -> *const c_char {
    c"budget".as_ptr()
}

impl Instance {
    pub(crate) fn new(budget: &Budget) -> Result<Self, SolverFault> {
        // SAFETY: each call gets only what the calls before it made. cvc5 refuses a null argument with an error.
        let instance = unsafe {
            let terms = api::term_manager_new();
            let (solver, symbols) = (api::new(terms), parser::symbol_manager_new(terms));
            let brake = Rc::new(Brake { budget: budget.clone(), contradiction: api::mk_false(terms) });
            let plugin = Rc::new(api::Plugin {
                check: Some(lemmas),
                notify_sat_clause: None,
                notify_theory_lemma: None,
                get_name: Some(plugin_name),
                d_check_state: Rc::as_ptr(&brake).cast_mut().cast(),
                d_notify_sat_clause_state: ptr::null_mut(),
                d_notify_theory_lemma_state: ptr::null_mut(),
            });
            Self { terms, solver, symbols, parser: parser::parser_new(solver, symbols), brake, plugin }
        };
        last_error()?;
        // SAFETY: the solver is live, and the plugin outlives it.
        unsafe { api::add_plugin(instance.solver, Rc::as_ptr(&instance.plugin).cast_mut()) };
        last_error()?;
        instance.set_option(c"incremental", "true")?;
        // The brake does not reach preprocessing, or the inner solvers of quantifier instantiation.
        if let Some(left) = budget.remaining().and_then(|left| u32::try_from(left.as_millis() + 1).ok()) {
            instance.set_option(c"tlimit-per", &left.to_string())?;
        }
        Ok(instance)
    }

    pub(crate) fn version(&self) -> String {
        // SAFETY: the solver is live, and its answer is copied before the next call.
        unsafe { copy(api::get_version(self.solver)) }
    }

    /// Runs `commands`, and appends their replies to `output`. Fails once the budget has ended.
    pub(crate) fn run(&mut self, commands: String, output: &mut Vec<u8>) -> Result<(), SolverFault> {
        let (commands, language) = (c_string(commands)?, api::InputLanguage::SmtLib26);
        // SAFETY: the parser is live, and copies both strings.
        unsafe { parser::parser_set_str_input(self.parser, language, commands.as_ptr(), c"input".as_ptr()) };
        last_error()?;
        while let Some(reply) = self.run_next()? {
            self.brake.budget.check().map_err(|limit| SolverFault::Exited(limit.to_string()))?;
            output.extend(reply.as_bytes());
        }
        Ok(())
    }

    fn run_next(&mut self) -> Result<Option<String>, SolverFault> {
        let mut complaint = ptr::null();
        // SAFETY: all handles are live, strings are copied before the next call, and the command is released once.
        unsafe {
            let command = parser::parser_next_command(self.parser, &raw mut complaint);
            if !complaint.is_null() {
                return Err(SolverFault::Reported(SolverFault::excerpt(&copy(complaint))));
            }
            last_error()?;
            if command.is_null() {
                return Ok(None);
            }
            let reply = copy(parser::cmd_invoke(command, self.solver, self.symbols));
            let outcome = last_error();
            parser::cmd_release(command);
            outcome.map(|()| Some(reply))
        }
    }

    fn set_option(&self, name: &CStr, value: &str) -> Result<(), SolverFault> {
        let value = c_string(value.to_owned())?;
        // SAFETY: the solver is live, and copies both strings.
        unsafe { api::set_option(self.solver, name.as_ptr(), value.as_ptr()) };
        last_error()
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: each is deleted once, and before what it was made from.
        unsafe {
            parser::parser_release(self.parser);
            parser::parser_delete(self.parser);
            parser::symbol_manager_delete(self.symbols);
            api::delete(self.solver);
            api::term_manager_release(self.terms);
            api::term_manager_delete(self.terms);
        }
    }
}

/// The error of this thread's latest call, if it had one.
fn last_error() -> Result<(), SolverFault> {
    // SAFETY: these only read state of this thread, and the message is copied at once.
    let message = unsafe { api::has_error().then(|| copy(api::get_error_message())) };
    message.map_or(Ok(()), |message| Err(SolverFault::Reported(SolverFault::excerpt(&message))))
}

fn c_string(text: String) -> Result<CString, SolverFault> {
    CString::new(text).map_err(|_| SolverFault::Unsupported("a zero byte in a command".to_owned()))
}

/// # Safety
///
/// `text` must be null, or a live C string.
unsafe fn copy(text: *const c_char) -> String {
    // SAFETY: the caller vouches for a pointer that is not null.
    if text.is_null() { String::new() } else { unsafe { CStr::from_ptr(text) }.to_string_lossy().into_owned() }
}
