//! `result = left * right`, for two different variables.

use super::{Narrowed, Propagator, Standing, Workspace, bounds_of, state_zero};
use crate::arith::{Effort, Number, Polynomial};
use crate::propagate::{Change, Store, VarId};

/// A short look for divisors trims much and costs little; a full one would be factoring.
pub(super) const DIVISOR_EFFORT: Effort = Effort::Steps(8);

#[derive(Clone, Debug)]
pub(crate) struct Product {
    pub result: VarId,
    pub left: VarId,
    pub right: VarId,
}

impl Propagator for Product {
    fn name(&self) -> &'static str {
        "multiplication"
    }

    fn watched(&self) -> Vec<Change> {
        bounds_of([self.result, self.left, self.right])
    }

    fn narrow<N: Number>(&self, store: &mut Store, _: &mut Workspace) -> Narrowed {
        let (left, right) = (store.bounds::<N>(self.left)?, store.bounds::<N>(self.right)?);
        let products = left.times(&right)?;
        store.confine(self.result, products.clone())?;
        if products.is_point() {
            return Ok(Standing::Entailed);
        }
        let result = store.bounds::<N>(self.result)?;
        if result == products {
            return Ok(Standing::AtFixpoint);
        }
        store.confine(self.left, left.with_product(&right, &result, DIVISOR_EFFORT)?)?;
        let left = store.bounds::<N>(self.left)?;
        store.confine(self.right, right.with_product(&left, &result, DIVISOR_EFFORT)?)?;
        Ok(Standing::Open)
    }

    fn state_facts(&self, _: &Store, facts: &mut Vec<Polynomial>) {
        let [result, left, right] = [self.result, self.left, self.right].map(Polynomial::variable);
        state_zero(&result - &(&left * &right), facts);
    }
}
