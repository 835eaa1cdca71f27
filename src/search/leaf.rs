//! The last word on a candidate solution, which belongs to the model's own evaluator.

use std::sync::Arc;

use crate::arith::{Int, Stop};
use crate::model::evaluate::{Evaluator, Verdict};
use crate::model::{Model, Sense};

/// A solution that the evaluator has confirmed.
#[derive(Clone, Debug)]
pub(crate) struct Found {
    pub values: Vec<Int>,
    pub objective: Option<Int>,
    /// The objective, negated if it is to be minimised.
    pub gain: Option<Int>,
}

#[derive(Clone, Debug)]
pub(crate) struct Judge {
    pub model: Arc<Model>,
    evaluator: Evaluator,
}

impl Judge {
    pub fn new(model: Arc<Model>, stop: Stop) -> Judge {
        Judge { evaluator: Evaluator::new(&model, stop), model }
    }

    /// Turns an objective into a gain, or a gain back into an objective.
    pub fn signed(&self, value: &Int) -> Int {
        let is_minimised =
            self.model.objective.as_ref().is_some_and(|o| o.sense == Sense::Minimize);
        if is_minimised { -value } else { value.clone() }
    }

    pub fn verdict(&mut self, values: &[Int]) -> Verdict {
        self.evaluator.judge(&self.model, values)
    }

    pub fn found(&self, values: Vec<Int>, objective: Option<Int>) -> Found {
        Found { values, gain: objective.as_ref().map(|value| self.signed(value)), objective }
    }
}
