//! From a conflict to a clause, by resolving back to the first unique implication point.

use std::collections::BinaryHeap;

use super::clauses::cause_of;
use super::explain::{Scene, is_narrow};
use super::state::State;
use crate::arith::Int;
use crate::propagate::store::WIDE;
use crate::propagate::{Cause, Literal};

const UNMARKED: i64 = i64::MIN;
/// How many steps back a literal is followed to show that the rest of its clause implies it.
const REDUNDANCY_DEPTH: u32 = 2;

/// A bound in the clause being built, with the entry that made it true.
#[derive(Clone, Copy, Debug)]
struct Premise {
    position: usize,
    literal: Literal,
}

/// Buffers that outlast one conflict.
#[derive(Debug, Default)]
pub(super) struct Analysis {
    /// For each entry in the queue, the bound that is needed of it.
    needed: Vec<i64>,
    queue: BinaryHeap<usize>,
    /// For each view, its premise in the clause.
    kept: Vec<Option<Premise>>,
    /// For each variable, the last conflict that raised its activity.
    bumped: Vec<u64>,
}

impl Analysis {
    pub fn grow(&mut self) {
        self.kept.extend([None, None]);
        self.bumped.push(0);
    }
}

impl State {
    /// Learns a clause from bounds that cannot all hold, and jumps back to where it moves a bound.
    ///
    /// If the conflict needs no decision, the result is the assumptions that it needs instead.
    /// They are on level 1, if `is_assuming`.
    pub fn learn(&mut self, conflict: &[Literal], is_assuming: bool) -> Option<Vec<Literal>> {
        self.conflicts += 1;
        self.activity.decay();
        let end = self.store().entries().len();
        self.analysis.needed.resize(self.analysis.needed.len().max(end), UNMARKED);
        self.enqueue(conflict, end);
        let mut premises = self.resolve(is_assuming);
        let Some(&last) =
            premises.first().filter(|last| self.level_of(last.position) > usize::from(is_assuming))
        else {
            return Some(premises.iter().map(|premise| premise.literal).collect());
        };
        self.minimise(&mut premises);
        let mut levels: Vec<usize> =
            premises.iter().map(|premise| self.level_of(premise.position)).collect();
        self.backtrack(levels.get(1).copied().unwrap_or(0));
        levels.dedup();
        let literals = premises.iter().map(|premise| !premise.literal).collect();
        #[cfg(test)]
        self.lessons.push(Vec::clone(&literals));
        let id = self.clauses.add(literals, Some(levels.len() as u32));
        self.engine.store.cause = cause_of(id);
        let outcome = self.engine.store.make_true(!last.literal);
        debug_assert!(outcome.is_ok());
        None
    }

    fn level_of(&self, position: usize) -> usize {
        self.store().level_of(position)
    }

    fn enqueue(&mut self, reasons: &[Literal], end: usize) {
        self.work += 4 * reasons.len() as u64;
        for &reason in reasons {
            let Some(position) = self.locate(reason, end) else { continue };
            let needed = &mut self.analysis.needed[position];
            if *needed == UNMARKED {
                self.analysis.queue.push(position);
            }
            *needed = if is_narrow(reason.bound) { reason.bound.max(*needed) } else { WIDE };
            let var = reason.view.var();
            if std::mem::replace(&mut self.analysis.bumped[var as usize], self.conflicts)
                != self.conflicts
            {
                self.activity.bump(var);
                self.splits[var as usize] = Some(reason).filter(|reason| is_narrow(reason.bound));
            }
        }
    }

    /// Replaces the latest bound by its reasons until it is alone on its level, and every bound
    /// that is too wide for a clause. Among assumptions it goes on until only they are left.
    fn resolve(&mut self, is_assuming: bool) -> Vec<Premise> {
        let (mut premises, mut reasons) = (Vec::<Premise>::new(), Vec::new());
        while let Some(position) = self.analysis.queue.pop() {
            let entry = self.store().entries()[position];
            let mut bound = std::mem::replace(&mut self.analysis.needed[position], UNMARKED);
            if bound == WIDE {
                bound = self.store().word_at(entry.view, position + 1);
            }
            let premise = Premise { position, literal: Literal { view: entry.view, bound } };
            let is_premature = match premises.first() {
                Some(last) => is_assuming && last.position < self.store().level_end(1),
                None => {
                    let level = self.level_of(position);
                    let start = self.store().level_end(level - 1);
                    (is_assuming && level == 1)
                        || self.analysis.queue.peek().is_some_and(|&next| next >= start)
                }
            };
            let fits = is_narrow(bound) && is_narrow(1 - bound);
            if entry.cause == Cause::DECISION || (fits && !is_premature) {
                premises.push(premise);
                continue;
            }
            reasons.clear();
            self.reasons_for(premise, &mut reasons);
            if entry.cause.rule().is_some() {
                self.work += 20 + 8 * reasons.len() as u64;
            } else if self.proxies.behind(entry.cause).is_none() {
                self.clauses.mark_used(entry.cause.0 - Cause::FIRST_EXTERNAL);
            }
            self.enqueue(&reasons, position);
        }
        premises
    }

    fn reasons_for(&self, Premise { position, literal }: Premise, reasons: &mut Vec<Literal>) {
        let store = self.store();
        let bound = if is_narrow(literal.bound) {
            Some(literal.bound.into())
        } else {
            store.low_at(literal.view, position + 1)
        };
        let denial = bound.map(|bound| (-literal.view, Int::ONE - bound));
        self.explain(
            store.entries()[position].cause,
            Scene { store, roots: &self.roots, position, denial, reasons },
        );
    }

    /// Drops the premises that others imply. They are in falling order of position.
    fn minimise(&mut self, premises: &mut Vec<Premise>) {
        premises.retain(|&premise| {
            let kept = &mut self.analysis.kept[premise.literal.view.index()];
            kept.is_none() && kept.replace(premise).is_none()
        });
        let (all, mut reasons) = (premises.clone(), Vec::new());
        let last = all[0].position;
        premises.retain(|&premise| {
            premise.position == last
                || !self.is_implied(premise, premise.position, REDUNDANCY_DEPTH, &mut reasons)
        });
        self.work += 40 * all.len() as u64;
        all.iter().for_each(|premise| self.analysis.kept[premise.literal.view.index()] = None);
    }

    /// Whether a bound follows from the clause's premises before `end`.
    fn is_implied(
        &self,
        premise: Premise,
        end: usize,
        depth: u32,
        reasons: &mut Vec<Literal>,
    ) -> bool {
        if depth == 0 || self.store().entries()[premise.position].cause == Cause::DECISION {
            return false;
        }
        let start = reasons.len();
        self.reasons_for(premise, reasons);
        let is_implied = (start..reasons.len()).all(|index| {
            let literal = reasons[index];
            let Some(position) = self.locate(literal, premise.position) else { return true };
            let kept = self.analysis.kept[literal.view.index()].filter(|kept| kept.position < end);
            is_narrow(literal.bound)
                && (kept.is_some_and(|kept| kept.literal.bound >= literal.bound)
                    || self.is_implied(Premise { position, literal }, end, depth - 1, reasons))
        });
        reasons.truncate(start);
        is_implied
    }
}
