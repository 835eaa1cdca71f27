//! What a run gives back.

use std::fmt;
use std::ops::Index;
use std::time::Duration;

use crate::arith::{Int, Interval};
use crate::model::Var;
use crate::propagate::Operations;

/// A value for every variable, checked against the model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    pub(crate) values: Vec<Int>,
    pub(crate) objective: Option<Int>,
}

impl Solution {
    /// The values, in order of declaration.
    pub fn values(&self) -> &[Int] {
        &self.values
    }

    /// The objective's value, if the model has one.
    pub fn objective(&self) -> Option<&Int> {
        self.objective.as_ref()
    }
}

impl Index<Var> for Solution {
    type Output = Int;

    fn index(&self, var: Var) -> &Int {
        &self.values[var.index()]
    }
}

/// What is known about a model at the end of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// There is at least one solution; there may be more, or better ones.
    Satisfiable,
    /// Every solution was listed or counted, and there is at least one.
    Complete,
    /// The last solution is proved best.
    Optimal,
    /// There is no solution in the whole of the declared domains.
    Unsatisfiable,
    /// The objective is proved to have no best value.
    Unbounded,
    /// None of the others is known.
    Unknown,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Status::Satisfiable => "satisfiable",
            Status::Complete => "complete",
            Status::Optimal => "optimal",
            Status::Unsatisfiable => "unsatisfiable",
            Status::Unbounded => "unbounded",
            Status::Unknown => "unknown",
        })
    }
}

/// What ended a run before its question was answered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// The time limit passed.
    Time,
    /// The [`Interrupt`](crate::Interrupt) was raised.
    Interrupt,
    /// Part of the search needs numbers past the size limit.
    NumberSize,
}

/// The size of a plan and the work done on it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Statistics {
    /// Variables, the auxiliary ones included.
    pub variables: usize,
    /// Rules in the plan.
    pub rules: usize,
    /// Boxes visited: the root, failures and solutions too.
    pub nodes: u64,
    /// Boxes found to hold no solution.
    pub failures: u64,
    /// Times that a rule ran.
    pub activations: u64,
    /// Activations that changed a domain.
    pub effective: u64,
    /// Time spent compiling and searching.
    pub time: Duration,
    pub(crate) operations: Operations,
}

/// The result of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// What is known.
    pub status: Status,
    /// How many solutions were found or counted.
    pub count: Int,
    /// The last solution found, which is the best when optimising. Counting keeps none.
    pub solution: Option<Solution>,
    /// Why the question went unanswered, if it did.
    pub limit: Option<Limit>,
    /// The work done.
    pub statistics: Statistics,
}

/// The result of propagation without search.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Propagation {
    /// Each variable's bounds in order of declaration, or `None` if there is no solution.
    pub domains: Option<Vec<Interval>>,
    /// Why the fixpoint was not reached, if a limit came first. The bounds still hold.
    pub limit: Option<Limit>,
    /// The work done.
    pub statistics: Statistics,
}

/// A model that the chosen method cannot take.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{message}", span.map(|span| format!("line {}: ", span.line)).unwrap_or_default())]
pub struct SolveError {
    pub(crate) message: String,
    pub(crate) span: Option<crate::model::Span>,
}
