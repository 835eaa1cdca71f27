//! Carries holes across a linear equation of two or three small variables, such as the index of a
//! matrix element. The equation's own rule deals with the bounds.

use super::{Cost, Narrowed, Propagator, Standing, Workspace};
use crate::arith::Number;
use crate::propagate::{Change, Halt, Store, VarId};

/// The most values of the result, and the most pairs of the operands' values, to try in a run.
const MAX_VALUES: i64 = 1 << 12;
const MAX_PAIRS: f64 = 1024.0;

/// `result = constant + first + second`, where each operand is a weight times a variable.
#[derive(Clone, Debug)]
pub(crate) struct Channel {
    pub result: VarId,
    pub constant: i32,
    pub first: (i32, VarId),
    pub second: Option<(i32, VarId)>,
}

impl Channel {
    pub fn variables(&self) -> impl Iterator<Item = VarId> + use<> {
        [self.result, self.first.1].into_iter().chain(self.second.map(|term| term.1))
    }
}

impl Propagator for Channel {
    fn name(&self) -> &'static str {
        "values of a linear equality"
    }

    fn watched(&self) -> Vec<Change> {
        self.variables().flat_map(Change::any).collect()
    }

    fn cost(&self) -> Cost {
        if self.second.is_some() { Cost::High } else { Cost::Medium }
    }

    fn narrow<N: Number>(&self, store: &mut Store, workspace: &mut Workspace) -> Narrowed {
        // The equation's own rule is enough once at most one variable is left.
        if self.variables().filter(|&var| !store.is_fixed(var)).count() <= 1 {
            return Ok(Standing::Entailed);
        }
        for (var, set) in self.variables().zip(&mut workspace.sets) {
            let range = store.small_range(var, MAX_VALUES);
            match range.filter(|&(low, high)| i32::try_from(low.abs().max(high.abs())).is_ok()) {
                Some(range) => set.reset(range),
                None => return Ok(Standing::AtFixpoint),
            }
        }
        let members = |var| {
            let store = &*store;
            std::iter::successors(Some(store.words(var).0), move |&value| {
                store.member_from(var, value + 1)
            })
        };
        let [results, firsts, seconds] = &mut workspace.sets;
        let mut support = |base: i64| {
            let mut is_supported = false;
            for first in members(self.first.1) {
                let result = base + i64::from(self.first.0) * first;
                if store.contains(self.result, result) {
                    results.insert(result);
                    firsts.insert(first);
                    is_supported = true;
                }
            }
            is_supported
        };
        match self.second {
            None => drop(support(self.constant.into())),
            Some((_, var)) if store.size(var) * store.size(self.first.1) > MAX_PAIRS => {
                return Ok(Standing::AtFixpoint);
            }
            Some((weight, var)) => {
                for second in members(var) {
                    if support(i64::from(self.constant) + i64::from(weight) * second) {
                        seconds.insert(second);
                    }
                }
            }
        }
        if results.len() == 0 {
            return Err(Halt::Failed);
        }
        self.variables().zip(&workspace.sets).try_for_each(|(var, set)| set.filter(store, var))?;
        Ok(Standing::AtFixpoint)
    }
}
