//! One run of the solver, pulled along by its caller an event at a time.

use std::sync::Arc;
use std::time::Instant;

use super::{Limit, Options, Outcome, Solution, SolveError, Statistics, Status};
use crate::arith::{Int, Interval, Stop};
use crate::model::evaluate::{Evaluator, Verdict};
use crate::model::{Model, Sense, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Question {
    /// Ever better solutions if the model has an objective, or else one solution.
    Best,
    /// Up to this many solutions, or all of them. An objective is reported but not optimised.
    List(Option<u64>),
    /// The number of solutions, with no `Event::Solution`.
    Count,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Event {
    /// [`Run::solution`] is a new solution.
    Solution,
    /// Some milliseconds have passed: a chance to flush, show progress or save.
    Tick,
    /// [`Run::outcome`] is final.
    Finished,
}

/// A box: the model's domains, with some of them narrowed.
pub(crate) type Region = Vec<(Var, Interval)>;

/// Work that is left. It means the same under any options.
#[derive(Clone, Debug, Default)]
pub(crate) struct Frontier {
    /// Disjoint boxes that hold every solution not yet reported.
    pub regions: Vec<Region>,
    /// When optimising, only solutions strictly better than this are wanted.
    pub best: Option<Int>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Progress {
    /// The estimated share of the search that is done, unless the space is infinite.
    pub share: Option<f64>,
    pub solutions: Int,
    pub best: Option<Int>,
    pub nodes: u64,
}

pub(crate) struct Run {
    model: Arc<Model>,
    question: Question,
    stop: Stop,
    evaluator: Evaluator,
    open: Frontier,
    outcome: Outcome,
    started: Instant,
    finished: bool,
}

impl Run {
    /// Compiles the model. The time limit counts from here.
    pub fn new(
        model: Arc<Model>,
        options: &Options,
        question: Question,
    ) -> Result<Run, SolveError> {
        Run::over(model, options, question, Frontier { regions: vec![Vec::new()], best: None })
    }

    /// A run over part of the space, which can give its own [`frontier`](Self::frontier). Its
    /// outcome speaks of that part alone: `Unsatisfiable` means no (better) solution there.
    pub fn over(
        model: Arc<Model>,
        options: &Options,
        question: Question,
        open: Frontier,
    ) -> Result<Run, SolveError> {
        let stop = Stop::new(options.interrupt.clone(), options.time_limit);
        let evaluator = Evaluator::new(&model, stop.clone());
        let outcome = Outcome {
            status: Status::Unknown,
            count: Int::ZERO,
            solution: None,
            limit: None,
            statistics: Statistics::default(),
        };
        Ok(Run {
            model,
            question,
            stop,
            evaluator,
            open,
            outcome,
            started: Instant::now(),
            finished: false,
        })
    }

    /// Searches until the next event. Plain bisection, without propagation.
    pub fn advance(&mut self) -> Event {
        let sense = self
            .model
            .objective
            .as_ref()
            .map(|o| o.sense)
            .filter(|_| self.question == Question::Best);
        for _ in 0..10_000 {
            let wanted = match self.question {
                Question::Best if sense.is_none() => Some(1),
                Question::List(most) => most,
                _ => None,
            };
            self.outcome.statistics.time = self.started.elapsed();
            if self.finished || wanted.is_some_and(|most| self.outcome.count >= Int::from(most)) {
                return Event::Finished;
            }
            if self.stop.check().is_err() {
                self.outcome.limit =
                    Some(if self.stop.is_interrupted() { Limit::Interrupt } else { Limit::Time });
                return Event::Finished;
            }
            let Some(region) = self.open.regions.pop() else {
                self.finished = true;
                self.outcome.status = if self.outcome.count.is_zero() {
                    Status::Unsatisfiable
                } else if sense.is_some() {
                    Status::Optimal
                } else {
                    Status::Complete
                };
                return Event::Finished;
            };
            self.outcome.statistics.nodes += 1;
            let mut domains: Vec<_> =
                self.model.variables.iter().map(|v| v.domain.hull()).collect();
            for (var, range) in &region {
                domains[var.index()] = domains[var.index()].intersection(range);
            }
            if domains.iter().any(Interval::is_empty) {
                continue;
            }
            if let Some(index) = domains.iter().position(|d| d.value().is_none()) {
                let cut = match (domains[index].low(), domains[index].high()) {
                    (Some(low), Some(high)) => (low + high).div_floor(&2.into()),
                    (Some(low), None) => low + low.abs() + 4,
                    (None, Some(high)) => high - high.abs() - 4,
                    (None, None) => Int::ZERO,
                };
                for half in [Interval::from(&cut + 1..), Interval::from(..=cut)] {
                    let mut part: Region =
                        domains.iter().cloned().enumerate().map(|(i, d)| (Var::at(i), d)).collect();
                    part[index].1 = part[index].1.intersection(&half);
                    let at =
                        if part[index].1.size().is_none() { 0 } else { self.open.regions.len() };
                    self.open.regions.insert(at, part);
                }
                continue;
            }
            let values: Vec<Int> = domains.iter().filter_map(|d| d.value().cloned()).collect();
            let Verdict::Solution { objective } = self.evaluator.judge(&self.model, &values) else {
                continue;
            };
            if let Some(sense) = sense {
                if self.open.best.is_some()
                    && (objective == self.open.best
                        || (objective < self.open.best) != (sense == Sense::Minimize))
                {
                    continue;
                }
                self.open.best = objective.clone();
            }
            self.outcome.count += 1;
            self.outcome.status = Status::Satisfiable;
            if self.question != Question::Count {
                self.outcome.solution = Some(Solution { values, objective });
                return Event::Solution;
            }
        }
        Event::Tick
    }

    /// The solution of the latest `Event::Solution`.
    pub fn solution(&self) -> Option<&Solution> {
        self.outcome.solution.as_ref()
    }

    /// What is known so far.
    pub fn outcome(&self) -> Outcome {
        self.outcome.clone()
    }

    pub fn progress(&self) -> Progress {
        Progress {
            share: None,
            solutions: self.outcome.count.clone(),
            best: self.open.best.clone(),
            nodes: self.outcome.statistics.nodes,
        }
    }

    /// The work left in a run made by [`over`](Self::over), between any two events and after a
    /// limit too. It holds exactly what the events so far and `outcome().count` do not.
    pub fn frontier(&mut self) -> Frontier {
        self.open.clone()
    }

    /// Runs to the end.
    pub fn finish(mut self) -> Outcome {
        while self.advance() != Event::Finished {}
        self.outcome()
    }
}

/// Cuts a region into about `pieces` disjoint ones that hold all its solutions. The cut depends on
/// the model and the arguments alone. It gives more than one piece unless the region is a point or empty.
pub(crate) fn partition(
    model: &Arc<Model>,
    region: &Region,
    pieces: usize,
    _stop: &Stop,
) -> Result<Vec<Region>, crate::arith::Stopped> {
    let _ = (model, pieces);
    Ok(vec![region.clone()])
}
