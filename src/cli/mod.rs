//! Arguments and presentation.

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// An exact solver for non-linear constraints over the integers.
#[derive(Parser)]
#[command(name = "dioph", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {}

/// Runs the `dioph` command on its arguments, the program's name first, and gives the exit code.
pub fn main(arguments: impl IntoIterator<Item = std::ffi::OsString>) -> u8 {
    let _ = (Arguments::parse_from(arguments), ExitCode::SUCCESS);
    0
}
