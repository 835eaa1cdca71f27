//! Integers of each width, intervals, roots and congruences: functions that know no solver.

mod bounds;
mod ecm;
pub(crate) mod factor;
mod int;
mod interval;
mod interval_arithmetic;
pub(crate) mod modular;
pub(crate) mod polynomial;
mod quotient;
mod rational;
mod residue_class;
pub(crate) mod root;
mod set;
mod stop;
#[cfg(test)]
mod tests;
pub(crate) mod univariate;
mod width;

pub(crate) use bounds::Bounds;
pub use int::{Int, ParseIntError};
pub(crate) use int::{MAX_BITS, Rounding, word_gcd};
pub use interval::Interval;
pub(crate) use polynomial::{Monomial, Polynomial, Term};
pub(crate) use quotient::{Effort, Quotient};
pub(crate) use rational::RationalBounds;
pub(crate) use residue_class::ResidueClass;
pub(crate) use set::IntSet;
pub use stop::Interrupt;
pub(crate) use stop::{Stop, Stopped};
pub(crate) use width::{Big, Fit, Number, Overflow, in_any_width};
