use std::time::Duration;

use strongline_smt::smtlib::{Channel, Dialect, Dialogue};
use strongline_smt::{Backend, Budget, SolverFault};

/// Acknowledges every command and garbles the check, all in one piece of output.
#[derive(Default)]
struct Hasty(String);

impl Channel for Hasty {
    fn send(&mut self, commands: String) {
        self.0.extend(commands.lines().map(|line| if line.starts_with("(check-sat") { ")" } else { "success\n" }));
    }

    fn receive(&mut self, _: Duration) -> Result<Vec<u8>, SolverFault> {
        Ok(std::mem::take(&mut self.0).into_bytes())
    }
}

#[test]
fn garbage_is_blamed_on_its_own_command_however_the_output_is_cut() {
    let mut dialogue = Dialogue::new(Hasty::default(), "hasty", Dialect::standard("QF_LRA"), &Budget::default());
    let message = dialogue.check(&[]).unwrap_err().to_string();
    assert!(message.ends_with("a parenthesis closes nothing (at `check-sat`)"), "{message}");
}
