//! No two of some variables are equal.

use super::{Cost, Narrowed, Propagator, Standing, Workspace, bounds_of};
use crate::arith::{Bounds, Number};
use crate::propagate::{Change, Halt, Store, VarId};

#[derive(Clone, Debug)]
pub(crate) struct AllDifferent {
    /// Different variables.
    pub variables: Box<[VarId]>,
}

impl AllDifferent {
    /// Fails if the variables outnumber the values between their outermost bounds.
    fn count_values<N: Number>(&self, store: &Store) -> Result<(), Halt> {
        let mut hull = None;
        for &var in &self.variables {
            hull = Bounds::hull([hull, Some(store.bounds::<N>(var)?)]);
        }
        match hull {
            Some(hull)
                if hull.high.minus(&hull.low)?.next()?
                    < N::from_word(self.variables.len() as i64) =>
            {
                Err(Halt::Failed)
            }
            _ => Ok(()),
        }
    }
}

impl Propagator for AllDifferent {
    fn name(&self) -> &'static str {
        "all different"
    }

    fn watched(&self) -> Vec<Change> {
        bounds_of(self.variables.iter().copied())
    }

    fn cost(&self) -> Cost {
        Cost::Medium
    }

    fn narrow<N: Number>(&self, store: &mut Store, _: &mut Workspace) -> Narrowed {
        self.count_values::<N>(store)?;
        let mut taken = smallvec::SmallVec::<[N; 32]>::new();
        let mut unfixed = smallvec::SmallVec::<[VarId; 32]>::new();
        for &var in &self.variables {
            if store.is_fixed(var) { taken.push(store.min(var)?) } else { unfixed.push(var) }
        }
        taken.sort_unstable();
        if taken.windows(2).any(|pair| pair[0] == pair[1]) {
            return Err(Halt::Failed);
        }
        for &var in &unfixed {
            while taken.binary_search(&store.min(var)?).is_ok() {
                store.raise(var, &store.min::<N>(var)?.next()?)?;
            }
            while taken.binary_search(&store.max(var)?).is_ok() {
                store.lower(var, &store.max::<N>(var)?.previous()?)?;
            }
            if store.allows_holes(var) {
                for value in taken.iter().filter_map(N::to_word) {
                    store.remove(var, value)?;
                }
            }
        }
        Ok(Standing::entailed_if(unfixed.is_empty()))
    }
}
