//! `dioph propagate`.

use std::io::{self, Write};

use clap::Args;

use super::failure::{Exit, Failure};
use super::flags::{OutputFlags, SolverFlags};
use super::input::ModelFlags;
use super::output::{self, Format, Printer};
use crate::arith::{Int, Interval};
use crate::model::Model;
use crate::solve::Status;

/// Narrow the domains as far as the rules go, without search
#[derive(Args)]
#[command(after_help = "Example:
  dioph propagate --method 3a -e 'x in 1..20; y in 9..11; z in 155..161; x*y = z'")]
pub(super) struct Arguments {
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    solver: SolverFlags,
    #[command(flatten)]
    output: OutputFlags,
}

pub(super) fn run(arguments: Arguments) -> Result<Exit, Failure> {
    let mut printer = Printer::new(arguments.output);
    let mut options = arguments.solver.options();
    let input = match arguments.model.load(&mut options)? {
        Ok(input) => input,
        Err(limit) => return printer.stopped(limit),
    };
    let propagation = input.model.propagate(&options).map_err(|error| input.refusal(error))?;
    let (status, words) = match &propagation.domains {
        Some(domains) => {
            print_domains(&mut printer, &input.model, domains)?;
            let reason = propagation.limit.map(output::limit_text);
            (Status::Unknown, reason.map(|reason| format!("not the fixpoint ({reason})")))
        }
        None => (Status::Unsatisfiable, Some(Status::Unsatisfiable.to_string())),
    };
    let outcome =
        output::outcome_without_solutions(status, propagation.limit, propagation.statistics);
    printer.result_saying(&outcome, words.as_deref())?;
    Ok(outcome.limit.into())
}

fn print_domains(printer: &mut Printer, model: &Model, domains: &[Interval]) -> io::Result<()> {
    let mut named = model.vars().map(|(_, name)| name).zip(domains);
    match printer.format {
        Format::Text => named.try_for_each(|(name, domain)| match domain.value() {
            Some(only) => writeln!(printer, "{name} = {only}"),
            None if *domain == Interval::ALL => writeln!(printer, "{name} is any integer"),
            None => writeln!(printer, "{name} in {domain}"),
        }),
        Format::Json => {
            let entries: Vec<_> = named
                .map(|(name, domain)| format!("{}:{}", output::json(name), ends_json(domain)))
                .collect();
            writeln!(printer, r#"{{"type":"domains","domains":{{{}}}}}"#, entries.join(","))
        }
        Format::Csv => {
            let end = |end: Option<&Int>| end.map(Int::to_string).unwrap_or_default();
            writeln!(printer, "variable,low,high")?;
            named.try_for_each(|(name, domain)| {
                writeln!(printer, "{name},{},{}", end(domain.low()), end(domain.high()))
            })
        }
    }
}

/// The two ends as decimal strings, with `null` for an open one.
pub(super) fn ends_json(domain: &Interval) -> String {
    let end = |end: Option<&Int>| end.map_or("null".into(), |value| format!("\"{value}\""));
    format!("[{},{}]", end(domain.low()), end(domain.high()))
}
