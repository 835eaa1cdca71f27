//! The solving behind `check-sat` and `get-unsat-core`.

use std::fmt;
use std::sync::Arc;
use std::time::Instant;

use crate::arith::Stop;
use crate::formats::smtlib::{Assignment, Query, Script, Sort, Written};
use crate::model::evaluate::{Evaluator, Verdict};
use crate::model::{Comparison, Node, NodeId, Objective, Sense};
use crate::solve::explain::Shrinker;
use crate::solve::{Question, Run, Statement};
use crate::{Int, Limit, Options, Statistics, Status};

/// A value for `:reason-unknown`.
type Reason = &'static str;

pub(super) enum Answer {
    Sat(Assignment, Vec<Optimum>),
    Unsat,
    Unknown(Reason),
}

/// How several objectives are combined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Priority {
    /// Each is optimised among the best solutions of those before it.
    Lexicographic,
    Independent,
}

pub(super) enum Optimum {
    Value(Int),
    Unbounded(Sense),
}

impl fmt::Display for Optimum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Optimum::Value(value) => f.write_str(&Sort::Int.show(value)),
            Optimum::Unbounded(Sense::Maximize) => f.write_str("oo"),
            Optimum::Unbounded(Sense::Minimize) => f.write_str("(* (- 1) oo)"),
        }
    }
}

/// A model of the conditions, with the objective's value unless that has no bound.
type Found = (Assignment, Option<Int>);

/// Answers one command, within one time limit.
pub(super) struct Decider<'a> {
    script: &'a Script,
    assumptions: &'a [Written],
    options: &'a Options,
    statistics: &'a mut Statistics,
    started: Instant,
}

impl<'a> Decider<'a> {
    pub fn new(
        script: &'a Script,
        assumptions: &'a [Written],
        options: &'a Options,
        statistics: &'a mut Statistics,
    ) -> Self {
        Decider { script, assumptions, options, statistics, started: Instant::now() }
    }

    pub fn decide(&mut self, guess: &Assignment, priority: Priority) -> Answer {
        match self.optimise(guess, priority) {
            Ok(Answer::Sat(..)) if self.script.is_partial => Answer::Unknown("incomplete"),
            Ok(answer) => answer,
            Err(reason) => Answer::Unknown(reason),
        }
    }

    fn optimise(&mut self, guess: &Assignment, priority: Priority) -> Result<Answer, Reason> {
        let script = self.script;
        let conditions: Vec<_> = self.conditions().map(|condition| condition.0).collect();
        let mut query = self.query(&conditions);
        let Some((mut model, _)) = self.solve(&mut query, guess)? else { return Ok(Answer::Unsat) };
        let mut optima = Vec::new();
        for &(sense, ref written) in &script.objectives {
            let value = query.image(written.term.node);
            query.model.objective = Some(Objective { sense, value, span: None });
            let (better, best) = self.solve(&mut query, &model)?.ok_or("incomplete")?;
            if let Some(best) = best.clone().filter(|_| priority == Priority::Lexicographic) {
                let best = query.model.constant(best);
                let stays_best = query.model.intern(Node::Compare(Comparison::Equal, value, best));
                query.model.post(stays_best, None);
            }
            optima.push(best.map_or(Optimum::Unbounded(sense), Optimum::Value));
            model = better;
        }
        Ok(Answer::Sat(model, optima))
    }

    /// Every assertion and assumption, with its name in a core.
    fn conditions(&self) -> impl Iterator<Item = (NodeId, Option<&'a String>)> + use<'a> {
        let asserted = self.script.assertions.iter().map(|a| (a.condition, a.name.as_ref()));
        asserted.chain(self.assumptions.iter().map(|a| (a.term.node, Some(&a.text))))
    }

    fn query(&self, conditions: &[NodeId]) -> Query {
        let objectives = self.script.objectives.iter().map(|objective| objective.1.term.node);
        let mut query = Query::new(self.script, conditions.iter().copied().chain(objectives));
        for &condition in conditions {
            query.model.post(query.image(condition), None);
        }
        query
    }

    fn solve(&mut self, query: &mut Query, guess: &Assignment) -> Result<Option<Found>, Reason> {
        let guess = query.recall(guess);
        let stop = Stop::new(self.options.interrupt.clone(), self.options.time_limit);
        if Evaluator::new(&query.model, stop).judge(&query.model, &guess)
            == (Verdict::Solution { objective: None })
            && let Some(model) = query.interpret(&guess)
        {
            return Ok(Some((model, None)));
        }
        loop {
            let mut options = self.options.clone();
            options.time_limit =
                options.time_limit.map(|limit| limit.saturating_sub(self.started.elapsed()));
            let run = Run::new(Arc::new(query.model.clone()), &options, Question::Best);
            let outcome = run.map_err(|_| "incomplete")?.finish();
            self.statistics.nodes += outcome.statistics.nodes;
            self.statistics.failures += outcome.statistics.failures;
            self.statistics.time += outcome.statistics.time;
            let is_settled = match outcome.status {
                Status::Unsatisfiable => return Ok(None),
                Status::Satisfiable => query.model.objective.is_none(),
                // The objective may owe its freedom to divisions by zero that are not tied yet.
                Status::Unbounded if !query.is_exact() => {
                    query.tie_all_divisions();
                    query.is_exact().then_some(()).ok_or("incomplete")?;
                    continue;
                }
                status => status != Status::Unknown,
            };
            let Some(solution) = outcome.solution.filter(|_| is_settled) else {
                return Err(match outcome.limit {
                    Some(Limit::Time) => "timeout",
                    Some(Limit::Interrupt) => "interrupted",
                    _ => "incomplete",
                });
            };
            if let Some(model) = query.interpret(&solution.values) {
                return Ok(Some((
                    model,
                    solution.objective.filter(|_| outcome.status != Status::Unbounded),
                )));
            }
        }
    }

    /// Assumptions, and named assertions if they are wanted, that the other assertions contradict.
    pub fn core(&mut self, with_assertions: bool) -> Vec<String> {
        let fixed = if with_assertions { 0 } else { self.script.assertions.len() };
        let (conditions, names): (Vec<_>, Vec<_>) = self.conditions().unzip();
        let mut query = self.query(&conditions);
        query.tie_all_divisions();
        let named = (fixed..names.len()).filter(|&index| names[index].is_some());
        let groups = named.map(|index| vec![Statement::Constraint(index)]).collect();
        let needed = Shrinker::new(&query.model, self.options, self.started).shrink(groups);
        let name = |statement| match statement {
            Statement::Constraint(index) => names[index].cloned(),
            _ => None,
        };
        needed.into_iter().flatten().filter_map(name).collect()
    }
}
