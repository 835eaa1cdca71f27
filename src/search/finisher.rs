//! Hands a box to a kernel when that is cheaper than splitting it further.

use super::Settings;
use crate::arith::{Int, Stopped};
use crate::propagate::{Engine, VarId};

pub(super) enum Advice {
    None,
    /// Split this unfixed, finite variable.
    Split(VarId),
    /// Every solution in the box has one of these distinct rows as its values of `variables`, of
    /// which at least one is unfixed. Under `Settings::is_portable`, all are the model's own.
    Tuples {
        variables: Vec<VarId>,
        values: Vec<Int>,
    },
}

#[derive(Clone, Debug)]
pub(super) struct Finisher {
    /// The work done so far, in units of about one activation of a rule.
    pub work: u64,
}

impl Finisher {
    pub fn new(_engine: &Engine, _settings: Settings) -> Finisher {
        Finisher { work: 0 }
    }

    /// Called after propagation at each node that has an unfixed variable, open boxes included.
    pub fn advise(&mut self, _engine: &Engine) -> Result<Advice, Stopped> {
        Ok(Advice::None)
    }
}
