//! Integers of each width, intervals, roots and congruences: functions that know no solver.

mod int;
mod interval;
pub(crate) mod polynomial;
pub(crate) mod root;
mod set;
mod stop;

pub use int::{Int, ParseIntError};
pub(crate) use int::{MAX_BITS, Rounding, word_gcd};
pub use interval::Interval;
pub(crate) use polynomial::{Monomial, Polynomial, Term};
pub(crate) use set::IntSet;
pub use stop::Interrupt;
pub(crate) use stop::{Stop, Stopped};
