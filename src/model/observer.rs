//! A window on the search, for drawing it.

use std::fmt;
use std::sync::Arc;

use super::Var;
use crate::arith::Interval;

type Look = dyn Fn(&[Interval], Option<&[Interval]>) + Send + Sync;

/// A function that is shown what propagation does to some variables in each box.
#[derive(Clone)]
pub(crate) struct Observer {
    variables: Arc<[Var]>,
    look: Arc<Look>,
}

impl Observer {
    pub fn new(variables: Arc<[Var]>, look: Arc<Look>) -> Observer {
        Observer { variables, look }
    }

    /// The bounds of the variables that the observer wants.
    pub fn snapshot(&self, bounds: impl Fn(Var) -> Interval) -> Vec<Interval> {
        self.variables.iter().copied().map(bounds).collect()
    }

    /// Takes snapshots from before and after a box's propagation. One that failed has no `after`.
    pub fn show(&self, before: &[Interval], after: Option<&[Interval]>) {
        (self.look)(before, after);
    }
}

impl fmt::Debug for Observer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Observer").field(&self.variables).finish_non_exhaustive()
    }
}
