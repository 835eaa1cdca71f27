//! `dioph solve`.

use std::io::{self, Write};

use clap::Args;

use super::failure::{Exit, Failure};
use super::flags::{OutputFlags, SolverFlags};
use super::input::ModelFlags;
use super::output::{Format, Layout, Printer};
use super::progress::ProgressLine;
use crate::solve::{Event, Question, Run};

/// The first solutions are written one by one; later ones wait some milliseconds for company.
const UNBUFFERED_SOLUTIONS: u64 = 100;

/// Find one solution or the optimum, list solutions, or count them
#[derive(Args)]
#[command(after_help = "Examples:
  dioph solve examples/cubes.dio --count
  dioph solve --all -e 'x, y in 1..50; x*y = 36'")]
pub(super) struct Arguments {
    #[command(flatten)]
    pub model: ModelFlags,
    /// List every solution; an objective is shown but not optimised
    #[arg(long, short)]
    pub all: bool,
    /// Count the solutions without listing them
    #[arg(long, conflicts_with_all = ["all", "most"])]
    pub count: bool,
    /// List at most K solutions
    #[arg(short = 'n', value_name = "K", value_parser = clap::value_parser!(u64).range(1..))]
    pub most: Option<u64>,
    #[command(flatten)]
    pub solver: SolverFlags,
    #[command(flatten)]
    pub output: OutputFlags,
}

impl Arguments {
    pub fn question(&self) -> Question {
        match self.most {
            _ if self.count => Question::Count,
            None if !self.all => Question::Best,
            most => Question::List(most),
        }
    }
}

pub(super) fn run(arguments: Arguments) -> Result<Exit, Failure> {
    let mut printer = Printer::new(arguments.output);
    let mut options = arguments.solver.options();
    let input = match arguments.model.load(&mut options)? {
        Ok(input) => input,
        Err(limit) => return printer.stopped(limit),
    };
    let question = arguments.question();
    let mut run =
        Run::new(input.model.clone(), &options, question).map_err(|error| input.refusal(error))?;
    let layout = Layout::new(&input.model, printer.format);
    if question != Question::Count {
        printer.write_all(&layout.header)?;
    }
    stream(&mut run, &layout, &mut printer)?;
    let outcome = run.outcome();
    if question == Question::Count && printer.format == Format::Csv {
        writeln!(printer, "status,solutions\n{},{}", outcome.status, outcome.count)?;
    }
    printer.result(&outcome)?;
    Ok(outcome.limit.into())
}

/// Runs to the end, printing solutions as they are found.
fn stream(run: &mut Run, layout: &Layout, printer: &mut Printer) -> io::Result<()> {
    let mut progress = ProgressLine::new();
    let mut printed = 0;
    loop {
        match run.advance() {
            Event::Solution => {
                progress.make_way();
                run.solution()
                    .into_iter()
                    .try_for_each(|solution| printer.solution(layout, solution))?;
                printed += 1;
                if printed <= UNBUFFERED_SOLUTIONS {
                    printer.flush()?;
                }
            }
            Event::Tick => {
                if printer.has_pending() {
                    printer.flush()?;
                }
                progress.update(|| run.progress());
            }
            Event::Finished => return Ok(()),
        }
    }
}
