//! Some variables equal one of the rows of a table.

use super::{Cost, Narrowed, Propagator, Standing, Workspace};
use crate::arith::{Bounds, Number};
use crate::propagate::{Change, Halt, Store, VarId};

#[derive(Clone, Debug)]
pub(crate) struct Table {
    /// At least one, and all different.
    pub variables: Box<[VarId]>,
    /// Row after row. No entry is wide.
    pub entries: Box<[i64]>,
}

impl Propagator for Table {
    fn name(&self) -> &'static str {
        "table"
    }

    fn watched(&self) -> Vec<Change> {
        self.variables.iter().copied().flat_map(Change::any).collect()
    }

    fn cost(&self) -> Cost {
        Cost::High
    }

    fn narrow<N: Number>(&self, store: &mut Store, workspace: &mut Workspace) -> Narrowed {
        let (arity, live) = (self.variables.len(), &mut workspace.bits);
        live.clear();
        for (number, row) in self.entries.chunks(arity).enumerate() {
            if row.iter().zip(&self.variables).all(|(&value, &var)| store.contains(var, value)) {
                live.push(number as u64);
            }
        }
        for (column, &var) in self.variables.iter().enumerate() {
            let values = &mut workspace.words;
            values.clear();
            values.extend(live.iter().map(|&row| self.entries[row as usize * arity + column]));
            values.sort_unstable();
            let (&low, &high) = values.first().zip(values.last()).ok_or(Halt::Failed)?;
            store.confine(var, Bounds { low, high })?;
            if store.allows_holes(var) {
                let mut gaps = values.windows(2).flat_map(|pair| pair[0] + 1..pair[1]);
                gaps.try_for_each(|value| store.remove(var, value).map(drop))?;
            }
        }
        let is_known = self.variables.iter().all(|&var| store.is_fixed(var));
        Ok(if is_known { Standing::Entailed } else { Standing::AtFixpoint })
    }
}
