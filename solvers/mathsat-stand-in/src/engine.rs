//! The real solver behind the stand-in, with its replies in MathSAT's spelling.

use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use strongline_process::{ProcessSolver, Profile};
use strongline_smt::Constant;
use strongline_smt::smtlib::{Reader, Reply};

pub struct Engine {
    child: Child,
    input: BufWriter<ChildStdin>,
    output: BufReader<ChildStdout>,
}

impl Engine {
    pub fn start() -> io::Result<Self> {
        let z3 = ProcessSolver::find(Profile::Z3).map_err(io::Error::other)?;
        let mut child = Command::new(z3.program()).arg("-in").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let (input, output) = child.stdin.take().zip(child.stdout.take()).ok_or(io::ErrorKind::BrokenPipe)?;
        let mut engine = Self { child, input: BufWriter::new(input), output: BufReader::new(output) };
        engine.tell("(set-option :produce-unsat-assumptions true)")?;
        Ok(engine)
    }

    /// An error shows at the next question.
    pub fn tell(&mut self, command: &str) -> io::Result<()> {
        writeln!(self.input, "{command}")
    }

    pub fn ask(&mut self, command: &str) -> io::Result<String> {
        self.tell(command)?;
        self.input.flush()?;
        let mut reader = Reader::default();
        reader.expect_items(usize::MAX);
        loop {
            let mut line = String::new();
            if self.output.read_line(&mut line)? == 0 {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
            reader.feed(line.as_bytes()).map_err(io::Error::other)?;
            if let Some(reply) = reader.next_reply() {
                return respell(&reply, command.contains("get-value"));
            }
        }
    }
}

impl Drop for Engine {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn respell(reply: &Reply, has_values: bool) -> io::Result<String> {
    let Reply::List(items) = reply else { return Ok(reply.to_string()) };
    let item = |(place, item): (usize, &Reply)| match item {
        Reply::Text(message) => Err(io::Error::other(message.clone())),
        Reply::List(pair) if has_values && pair.len() == 2 => {
            Ok(format!("({} {})", pair[0], spell(pair[1].constant().map_err(io::Error::other)?, place % 2 == 0)))
        }
        other => Ok(other.to_string()),
    };
    Ok(format!("( {} )", items.iter().enumerate().map(item).collect::<io::Result<Vec<_>>>()?.join("\n  ")))
}

/// Whole reals look like integers, and a negative fraction comes in either nesting.
fn spell(value: Constant, minus_outside: bool) -> String {
    let number = match value {
        Constant::Boolean(truth) => return truth.to_string(),
        Constant::Number(number) => number,
    };
    let (above, below) = (number.abs().numerator(), number.denominator());
    match (number.is_negative(), number.is_integer()) {
        (false, true) => format!("{above}"),
        (false, false) => format!("(/ {above} {below})"),
        (true, true) => format!("(- {above})"),
        (true, false) if minus_outside => format!("(- (/ {above} {below}))"),
        (true, false) => format!("(/ (- {above}) {below})"),
    }
}
