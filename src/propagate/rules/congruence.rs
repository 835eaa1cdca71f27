//! A variable leaves a known remainder.

use super::{Narrowed, Propagator, Standing, Workspace, bounds_of};
use crate::arith::{Number, ResidueClass};
use crate::propagate::{Change, Halt, Store, VarId};

/// Other rules imply this one.
#[derive(Clone, Debug)]
pub(crate) struct Congruence {
    pub var: VarId,
    pub class: ResidueClass,
}

impl Congruence {
    /// Moves both bounds inward to members of the class.
    #[inline]
    pub fn round<N: Number>(&self, store: &mut Store) -> Result<(), Halt> {
        let [modulus, residue] = [&self.class.modulus, &self.class.residue].map(N::from_int);
        let (modulus, residue, bounds) = (modulus?, residue?, store.bounds::<N>(self.var)?);
        if bounds.low.is_finite() {
            let gap = residue.minus(&bounds.low)?.modulo(&modulus)?;
            store.raise(self.var, &bounds.low.plus(&gap)?)?;
        }
        if bounds.high.is_finite() {
            let gap = bounds.high.minus(&residue)?.modulo(&modulus)?;
            store.lower(self.var, &bounds.high.minus(&gap)?)?;
        }
        Ok(())
    }
}

impl Propagator for Congruence {
    fn name(&self) -> &'static str {
        "congruence"
    }

    fn watched(&self) -> Vec<Change> {
        bounds_of([self.var])
    }

    fn narrow<N: Number>(&self, store: &mut Store, _: &mut Workspace) -> Narrowed {
        let was_fixed = store.is_fixed(self.var);
        self.round::<N>(store)?;
        Ok(Standing::entailed_if(was_fixed))
    }
}
