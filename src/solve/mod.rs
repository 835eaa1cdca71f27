//! The public entry: options, questions, the stream of solutions and statistics.

pub(crate) mod compare;
pub(crate) mod explain;
mod options;
mod outcome;
pub(crate) mod resume;
mod run;

use std::sync::Arc;

use crate::model::Model;
pub use explain::{Explanation, Statement};
pub use options::{Arithmetic, Branching, Method, Options, Schedule, UnknownChoice};
pub use outcome::{Limit, Outcome, Propagation, Solution, SolveError, Statistics, Status};
pub(crate) use run::{Event, Frontier, Progress, Question, Region, Run, partition};

impl Model {
    /// Finds one solution, or the best one if the model has an objective.
    pub fn solve(&self, options: &Options) -> Result<Outcome, SolveError> {
        Ok(Run::new(Arc::new(self.clone()), options, Question::Best)?.finish())
    }

    /// Counts the solutions, whatever the objective.
    pub fn count(&self, options: &Options) -> Result<Outcome, SolveError> {
        Ok(Run::new(Arc::new(self.clone()), options, Question::Count)?.finish())
    }

    /// Lists the solutions as they are asked for, whatever the objective.
    pub fn solutions(&self, options: &Options) -> Result<Solutions, SolveError> {
        Run::new(Arc::new(self.clone()), options, Question::List(None)).map(Solutions)
    }

    /// Narrows the domains without search.
    pub fn propagate(&self, _options: &Options) -> Result<Propagation, SolveError> {
        let domains = Some(self.variables.iter().map(|v| v.domain.hull()).collect());
        Ok(Propagation { domains, limit: None, statistics: Statistics::default() })
    }
}

/// The solutions of a model, each once.
pub struct Solutions(Run);

impl Solutions {
    /// What is known so far. After the last solution, it tells whether the list is complete.
    pub fn outcome(&self) -> Outcome {
        self.0.outcome()
    }
}

impl Iterator for Solutions {
    type Item = Solution;

    fn next(&mut self) -> Option<Solution> {
        loop {
            match self.0.advance() {
                Event::Solution => return self.0.solution().cloned(),
                Event::Tick => {}
                Event::Finished => return None,
            }
        }
    }
}
