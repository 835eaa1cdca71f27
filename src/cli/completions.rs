//! `dioph completions`.

use std::io::{self, Write};

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::failure::{Exit, Failure};

/// Print a completion script for a shell
#[derive(Args)]
#[command(after_help = "Example, for ~/.bashrc:\n  source <(dioph completions bash)")]
pub(super) struct Arguments {
    /// The shell
    shell: Shell,
}

pub(super) fn run(arguments: Arguments) -> Result<Exit, Failure> {
    // The generator panics if a write fails, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(
        arguments.shell,
        &mut super::Arguments::command(),
        "dioph",
        &mut script,
    );
    io::stdout().write_all(&script)?;
    Ok(Exit::Answered)
}
