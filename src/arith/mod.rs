//! Integers of each width, intervals, roots and congruences: functions that know no solver.

pub(crate) mod factor;
mod int;
mod interval;
pub(crate) mod modular;
pub(crate) mod polynomial;
pub(crate) mod root;
mod set;
mod stop;
pub(crate) mod univariate;

pub use int::{Int, ParseIntError};
pub(crate) use int::{MAX_BITS, Rounding, word_gcd};
pub use interval::Interval;
pub(crate) use polynomial::{Monomial, Polynomial, Term};
pub(crate) use set::IntSet;
pub use stop::Interrupt;
pub(crate) use stop::{Stop, Stopped};
