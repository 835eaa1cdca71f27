//! A window on the search, for drawing it.

use std::fmt;
use std::sync::Arc;

use crate::arith::Interval;
use crate::model::Var;

/// The bounds of each of the model's variables in a box.
pub(crate) type BoxView<'a> = &'a dyn Fn(Var) -> Interval;

/// A function that is shown boxes.
#[derive(Clone)]
pub(crate) struct Observer(Arc<dyn Fn(BoxView) + Send + Sync>);

impl Observer {
    pub fn new(look: impl Fn(BoxView) + Send + Sync + 'static) -> Observer {
        Observer(Arc::new(look))
    }

    pub fn show(&self, view: BoxView) {
        self.0(view);
    }
}

impl fmt::Debug for Observer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Observer")
    }
}
