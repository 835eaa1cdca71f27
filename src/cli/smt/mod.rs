//! `dioph smt`: an SMT-LIB solver, on a file or over a pipe.

mod decide;
mod session;

use std::io::{self, BufRead};
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use super::failure::{Exit, Failure};
use super::flags::SolverFlags;
use super::input::read_text;
use crate::Options;
use session::Session;

/// Answer an SMT-LIB script over the integers (QF_NIA, QF_LIA)
#[derive(Args, Debug)]
#[command(
    after_help = "The time limit holds for each check-sat.\n\nExample:\n  dioph smt --time-limit 10s query.smt2"
)]
pub(super) struct Arguments {
    /// The script [default: standard input, answered command by command]
    #[arg(value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,
    #[command(flatten)]
    solver: SolverFlags,
}

pub(super) fn run(arguments: Arguments) -> Result<Exit, Failure> {
    let session = Session::new(Options { learning_leads: true, ..arguments.solver.options() });
    let path = arguments.file.unwrap_or_else(|| "-".into());
    if path == Path::new("-") && !starts_like_utf16(&mut io::stdin().lock()) {
        return Ok(session.converse(io::stdin().lock(), io::stdout().lock())?);
    }
    Ok(session.converse(read_text(&path)?.as_bytes(), io::stdout().lock())?)
}

/// Such input is a saved file and no conversation, so it can be read to its end and decoded.
fn starts_like_utf16(input: &mut impl BufRead) -> bool {
    matches!(input.fill_buf(), Ok([0xFE | 0xFF | 0, ..] | [_, 0, ..]))
}
