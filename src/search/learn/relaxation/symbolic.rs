//! Hands the bounds in force to the algebra, as often as that has proved worth its work.

use super::super::algebra::{self, Effort, Fact, Limit, Premises};
use super::super::state::{Obstacle, State, Step};
use super::{Relaxation, polynomial_of};
use crate::arith::{Int, Polynomial};
use crate::propagate::{Literal, VarId, View};

/// The work of one attempt, on top of a share of all work so far.
const BASE_EFFORT: u64 = 400_000;
/// Failed attempts get one part in this many of all work, and count for less after successes.
const SHARE: u64 = 6;

#[derive(Debug, Default)]
pub(super) struct Account {
    pub spent: u64,
    wasted: u64,
}

impl Account {
    pub fn is_due(&self, total_work: u64) -> bool {
        self.wasted * SHARE <= total_work
    }
}

impl Relaxation {
    pub(super) fn refute_symbolically(&mut self, state: &State) -> Step {
        let (store, mut reasons) = (state.store(), Vec::new());
        let mut limit = |view: View| {
            let (value, reason) = (store.low(view)?, Literal { view, bound: store.word(view) });
            let mut premises = Premises::default();
            if state.locate(reason, store.entries().len()).is_some() {
                premises = Premises::single(reasons.len());
                reasons.push(reason);
            }
            Some(Limit { value: if view.is_negated() { -value } else { value }, premises })
        };
        let mut bounded = |var: VarId, polynomial| Fact {
            polynomial,
            low: limit(View::of(var)),
            high: limit(-View::of(var)),
        };
        let mut facts = Vec::new();
        for product in &self.products.all {
            let [left, right] = product.factors.map(Polynomial::variable);
            let difference = &Polynomial::variable(product.result) - &(&left * &right);
            facts.push(Fact::equation(difference, Int::ZERO, Premises::default()));
        }
        for (var, sum) in (0..).zip(&self.sums[..self.original]) {
            let is_bounded = !store.is_open(View::of(var)) || !store.is_open(-View::of(var));
            facts.extend(
                sum.as_ref().filter(|_| is_bounded).map(|sum| bounded(var, polynomial_of(sum))),
            );
        }
        let mut variables: Vec<_> =
            facts.iter().flat_map(|fact| fact.polynomial.variables()).collect();
        variables.sort_unstable();
        variables.dedup();
        facts.extend(variables.into_iter().map(|var| bounded(var, Polynomial::variable(var))));

        let limit = BASE_EFFORT + (state.total_work() + self.work()) / (2 * SHARE);
        let mut effort = Effort { spent: 60 * facts.len() as u64, limit, stop: &store.stop };
        let found = algebra::refute(facts, reasons.len(), &mut effort);
        let spent = effort.spent.min(limit);
        self.account.spent += spent;
        let Some(premises) = found else {
            self.account.wasted += spent;
            return Ok(());
        };
        self.account.wasted = self.account.wasted.saturating_sub(3 * spent);
        let used = reasons.into_iter().enumerate().filter(|reason| premises.contains(reason.0));
        Err(Obstacle::Conflict(used.map(|reason| reason.1).collect()))
    }
}
