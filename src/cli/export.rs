//! `dioph export`.

use std::io::{self, Write};

use clap::{Args, ValueEnum};

use super::failure::{Exit, Failure};
use super::input::ModelFlags;
use crate::formats::export;
use crate::solve::Options;

/// Write the same model for another solver
#[derive(Args)]
#[command(after_help = "Example:\n  dioph export examples/cubes.dio --to minizinc")]
pub(super) struct Arguments {
    #[command(flatten)]
    model: ModelFlags,
    /// The language to write
    #[arg(long, value_name = "LANGUAGE", ignore_case = true)]
    to: Language,
}

#[derive(Clone, Copy, ValueEnum)]
enum Language {
    Minizinc,
    Smtlib,
}

pub(super) fn run(arguments: Arguments) -> Result<Exit, Failure> {
    let input = match arguments.model.load(&mut Options::default())? {
        Ok(input) => input,
        Err(limit) => return Ok(Some(limit).into()),
    };
    super::signal::release();
    let text = match arguments.to {
        Language::Minizinc => export::to_minizinc(&input.model),
        Language::Smtlib => export::to_smtlib(&input.model),
    };
    io::stdout().write_all(text.map_err(Failure::input)?.as_bytes())?;
    Ok(Exit::Answered)
}
