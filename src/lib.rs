//! An exact solver for non-linear constraints over the integers.

mod arith;
#[doc(hidden)]
pub mod bindings;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod compile;
mod formats;
mod model;
mod propagate;
mod search;
mod solve;

pub use arith::{Int, Interrupt, Interval, ParseIntError};
pub use formats::dio::ParseError;
#[doc(hidden)]
pub use formats::flatzinc::read_for_fuzzing as read_flatzinc_for_fuzzing;
#[doc(hidden)]
pub use formats::smtlib::read_for_fuzzing as read_smtlib_for_fuzzing;
pub use model::{Condition, Expr, Model, Var};
pub use solve::{
    Arithmetic, Branching, Explanation, Limit, Method, Options, Outcome, Propagation, Schedule,
    Solution, Solutions, SolveError, Statement, Statistics, Status, UnknownChoice,
};
