//! Integers of each width, intervals, roots and congruences: functions that know no solver.

mod ecm;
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
mod bounds;
mod interval_arithmetic;
mod quotient;
mod rational;
mod width;
pub(crate) use bounds::Bounds;
pub(crate) use quotient::{Effort, Quotient};
pub(crate) use rational::RationalBounds;
pub(crate) use width::{Big, Fit, Number, Overflow, in_any_width};
mod residue_class;
pub(crate) use residue_class::ResidueClass;
#[cfg(test)]
mod tests;
