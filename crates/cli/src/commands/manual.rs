//! `strongline completions` and `strongline man`: both are made from the definitions of the arguments.

use std::io::{self, Write};

use clap::{Args, CommandFactory};
use clap_complete::Shell;
use clap_mangen::roff::{Roff, roman};

use super::CommandLine;
use crate::ending::{Failure, Reply};
use crate::supervision::{Command, Context};

const COMPLETIONS_EXAMPLES: &str = "\
Examples:
  strongline completions bash > ~/.local/share/bash-completion/completions/strongline
  strongline completions fish > ~/.config/fish/completions/strongline.fish";

const MAN_EXAMPLES: &str = "\
Examples:
  strongline man | man -l -
  strongline man > ~/.local/share/man/man1/strongline.1";

/// Print a script that completes commands and flags in a shell
#[derive(Args)]
#[command(after_help = COMPLETIONS_EXAMPLES)]
pub struct Completions {
    /// The shell
    shell: Shell,
}

impl Command for Completions {
    fn run(self, _: &Context) -> Result<Reply, Failure> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut CommandLine::command(), "strongline", &mut script);
        Ok(Reply::success(String::from_utf8_lossy(&script).into_owned()))
    }
}

/// Print the manual page, with every command
#[derive(Args)]
#[command(after_help = MAN_EXAMPLES)]
pub struct Man {}

impl Command for Man {
    fn run(self, _: &Context) -> Result<Reply, Failure> {
        let page = manual_page().map_err(|cause| Failure::Fault(format!("cannot make the manual page: {cause}")))?;
        Ok(Reply::success(String::from_utf8_lossy(&page).into_owned()))
    }
}

fn manual_page() -> io::Result<Vec<u8>> {
    let mut root = CommandLine::command().disable_help_subcommand(true);
    root.build();
    let (front, mut page) = (clap_mangen::Man::new(root.clone()), Vec::new());
    front.render_title(&mut page)?;
    front.render_name_section(&mut page)?;
    front.render_synopsis_section(&mut page)?;
    front.render_description_section(&mut page)?;
    verbatim(&root.get_after_help().map(ToString::to_string).unwrap_or_default(), &mut page)?;
    command_sections(&mut root, &mut page)?;
    Ok(page)
}

fn command_sections(parent: &mut clap::Command, page: &mut Vec<u8>) -> io::Result<()> {
    for command in parent.get_subcommands_mut() {
        let title = command.get_bin_name().unwrap_or_default().to_uppercase();
        Roff::new().control("SH", [title.as_str()]).to_writer(page)?;
        verbatim(&command.clone().term_width(72).render_long_help().to_string(), page)?;
        command_sections(command, page)?;
    }
    Ok(())
}

fn verbatim(text: &str, page: &mut impl Write) -> io::Result<()> {
    Roff::new().control("PP", []).control("nf", []).text([roman(text)]).control("fi", []).to_writer(page)
}
