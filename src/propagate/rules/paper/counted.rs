//! Interval operations that are tallied for the paper's second table.

use crate::arith::{Bounds, Fit, Int, Number};
use crate::propagate::{Operation, Operations, Store, VarId};

pub(super) struct Counted<'a>(pub Option<&'a mut Operations>);

impl Counted<'_> {
    #[inline]
    pub fn record(&mut self, operation: Operation) {
        if let Some(operations) = &mut self.0 {
            operations.record(operation);
        }
    }

    /// The range of a coefficient times some powers.
    #[inline]
    pub fn term<N: Number>(
        &mut self,
        coefficient: &Int,
        powers: impl Iterator<Item = (VarId, u32)>,
        store: &Store,
    ) -> Fit<Bounds<N>> {
        let mut product: Option<Bounds<N>> = None;
        for (var, exponent) in powers {
            let mut factor = store.bounds::<N>(var)?;
            if exponent > 1 {
                self.record(Operation::Power);
                factor = factor.power(exponent)?;
            }
            if let Some(earlier) = product {
                self.record(Operation::Product);
                factor = earlier.times(&factor)?;
            }
            product = Some(factor);
        }
        let coefficient = N::from_int(coefficient)?;
        let Some(product) = product else { return Ok(Bounds::point(coefficient)) };
        self.record(Operation::Scaling);
        product.scaled(&coefficient)
    }
}
