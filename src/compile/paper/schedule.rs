//! The order that the paper's rules are cycled through.

use rustc_hash::{FxHashMap, FxHashSet};

use super::PaperMethod;
use crate::arith::Polynomial;
use crate::compile::Compiled;
use crate::compile::builder::Builder;
use crate::propagate::rules::Rule;
use crate::propagate::{RuleId, VarId};

/// How the auxiliary variables for monomials depend on one another.
#[derive(Default)]
pub(in crate::compile) struct Hierarchy {
    pub(super) named: FxHashMap<Polynomial, VarId>,
    definitions: FxHashMap<VarId, Definition>,
}

struct Definition {
    operands: Vec<VarId>,
    forward: RuleId,
    backward: Vec<RuleId>,
}

impl Hierarchy {
    pub(super) fn record(
        &mut self,
        form: Polynomial,
        var: VarId,
        forward: RuleId,
        backward: Vec<RuleId>,
    ) {
        self.definitions.insert(var, Definition { operands: form.variables(), forward, backward });
        self.named.insert(form, var);
    }

    /// The definitions of some variables and of all that they rest on, from the bottom up.
    fn beneath(&self, mut pending: Vec<VarId>) -> Vec<&Definition> {
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        while let Some(var) = pending.pop() {
            if let Some(definition) = self.definitions.get(&var).filter(|_| seen.insert(var)) {
                pending.extend(&definition.operands);
                found.push(definition);
            }
        }
        found.sort_unstable_by_key(|definition| definition.forward);
        found
    }
}

impl Builder<'_> {
    /// In the hierarchical schedule, each of the user's rules comes after the forward rules of
    /// what it reads, and before the backward rules of what it writes.
    pub(in crate::compile) fn schedule(&self, method: PaperMethod) -> Compiled<Vec<RuleId>> {
        let (all, mut schedule) = (0..self.plan.rules.len() as RuleId, Vec::new());
        let definitions = self.hierarchy.definitions.values();
        let defining: FxHashSet<RuleId> =
            definitions.flat_map(|d| d.backward.iter().copied().chain([d.forward])).collect();
        for id in all.clone().filter(|id| method.is_hierarchical && !defining.contains(id)) {
            self.stop.check()?;
            let rule = &self.plan.rules[id as usize];
            schedule.extend(
                self.hierarchy
                    .beneath(rule.variables())
                    .iter()
                    .map(|definition| definition.forward),
            );
            schedule.push(id);
            if let Rule::Occurrence(rule) = rule {
                let written = self.hierarchy.beneath(vec![rule.target().0]);
                schedule.extend(written.iter().rev().flat_map(|definition| &definition.backward));
            }
        }
        let scheduled: FxHashSet<RuleId> = schedule.iter().copied().collect();
        schedule.extend(all.filter(|id| !scheduled.contains(id)));
        Ok(schedule)
    }
}
