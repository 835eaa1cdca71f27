//! SMT-LIB 2.6 over the integers: commands in, and a [`Model`](crate::Model) for each question out.

mod elaborate;
mod operators;
mod query;
mod script;
mod sexp;
mod symbols;
mod terms;

pub(crate) use query::{Assignment, Query};
pub(crate) use script::{Request, Script, Written};
pub(crate) use sexp::{Reader, Sexp};
pub(crate) use terms::{Sort, Term};

/// Why a command had no effect.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {} column {}: {message}", place.line, place.column)]
pub(crate) struct Refusal {
    message: String,
    place: sexp::Place,
    /// The command may be good SMT-LIB, but it is outside what dioph takes.
    is_unsupported: bool,
}
