//! If the guard holds, a variable is in a set.

use super::{Narrowed, Propagator, Standing, Workspace};
use crate::arith::{Int, IntSet, Interval, Number};
use crate::propagate::{Change, Halt, Literal, Store, VarId};

#[derive(Clone, Debug)]
pub(crate) struct Member {
    pub guard: Literal,
    pub var: VarId,
    pub set: IntSet,
}

impl Member {
    /// The hull of the members within the variable's bounds, and whether it has no gap.
    fn reachable(&self, store: &Store) -> Option<(Interval, bool)> {
        let (bounds, pieces) = (store.interval(self.var), self.set.pieces());
        let first = bounds.low().map_or(pieces.first(), |low| self.set.piece_from(low))?;
        let last = bounds.high().map_or(pieces.last(), |high| self.set.piece_up_to(high))?;
        let hull = Interval::new(first.low().cloned(), last.high().cloned()).intersection(&bounds);
        (!hull.is_empty()).then_some((hull, std::ptr::eq(first, last)))
    }
}

impl Propagator for Member {
    fn name(&self) -> &'static str {
        "membership"
    }

    fn watched(&self) -> Vec<Change> {
        [&Change::bounds(self.var)[..], &[Change::raised(self.guard.view)]].concat()
    }

    fn narrow<N: Number>(&self, store: &mut Store, _: &mut Workspace) -> Narrowed {
        if store.is_false(self.guard) {
            return Ok(Standing::Entailed);
        }
        let Some((hull, is_solid)) = self.reachable(store) else {
            return store.make_true(!self.guard).map(|()| Standing::Entailed);
        };
        if !store.is_true(self.guard) {
            return Ok(Standing::entailed_if(is_solid && hull == store.interval(self.var)));
        }
        store.restrict(self.var, &hull)?;
        if !is_solid && store.allows_holes(self.var) {
            let (low, high) = store.words(self.var);
            let mut outside = (low..=high).filter(|&value| !self.set.contains(&Int::from(value)));
            outside.try_for_each(|value| store.remove(self.var, value).map(drop))?;
            return Ok::<_, Halt>(Standing::Entailed);
        }
        Ok(Standing::entailed_if(is_solid))
    }
}
