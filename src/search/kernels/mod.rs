//! Kernels list the solutions in a box far faster than bisection can.

mod divisors;
mod equation;
mod factoring;
mod floats;
mod half;
mod halves;
mod linear;
mod patterns;
mod pell;
mod roots;
mod scan;
mod sieve;
mod surface;
mod sweep;
#[cfg(test)]
mod tests;
mod tiles;
mod vectors;

use crate::arith::Stop;
use equation::{Abandoned, Equation, Tuples};

/// A way to solve one equation, planned for its box.
trait Kernel {
    /// About how many nanoseconds a run takes.
    fn cost(&self) -> f64;

    /// Lists, once each, the solutions that lie in the box and keep the orders.
    fn run(&self, equation: &Equation, workspace: &mut Workspace) -> Result<Tuples, Abandoned>;
}

/// What the kernels of one thread keep between runs.
#[derive(Default)]
struct Workspace {
    stop: Stop,
    vectors: vectors::Vectors,
    factoring: factoring::Factoring,
    patterns: patterns::Patterns,
    table: halves::Table,
}
