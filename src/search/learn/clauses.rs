//! Clauses over bounds, each watched by two of its literals.

use crate::propagate::{Cause, Literal, Store, View};

pub(super) type ClauseId = u32;

/// Learned clauses that may stay at first, and how that grows with each reduction, up to a cap.
const FIRST_CAPACITY: usize = 2000;
const CAPACITY_STEP: usize = 300;
const MAX_CAPACITY: usize = 50_000;
/// The same cap in literals, for models whose clauses are long.
const MAX_LITERALS: usize = 1 << 22;

#[derive(Clone, Debug, Default)]
struct Clause {
    /// The first two are watched. A deleted clause has none.
    literals: Box<[Literal]>,
    /// For a learned clause, the number of levels among its literals.
    glue: Option<u32>,
    /// It has explained something since the last reduction.
    is_used: bool,
}

#[derive(Clone, Copy, Debug)]
struct Watch {
    /// The watched literal is false once the list's view is at least this.
    trigger: i64,
    /// While this literal is true, the clause need not be looked at.
    blocker: Literal,
    clause: ClauseId,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Clauses {
    clauses: Vec<Clause>,
    free: Vec<ClauseId>,
    watches: Vec<Vec<Watch>>,
    learned: usize,
    learned_literals: usize,
    reductions: usize,
    pub work: u64,
}

pub(super) fn cause_of(clause: ClauseId) -> Cause {
    Cause(Cause::FIRST_EXTERNAL + clause)
}

impl Clauses {
    /// Makes room for one more variable.
    pub fn grow(&mut self) {
        self.watches.extend([Vec::new(), Vec::new()]);
    }

    pub fn literals(&self, id: ClauseId) -> &[Literal] {
        &self.clauses[id as usize].literals
    }

    /// Whether the cause is a learned clause. At level 0, that clause may since have been replaced.
    pub fn is_learned(&self, cause: Cause) -> bool {
        let id = cause.0.wrapping_sub(Cause::FIRST_EXTERNAL);
        self.clauses.get(id as usize).is_some_and(|clause| clause.glue.is_some())
    }

    pub fn mark_used(&mut self, id: ClauseId) {
        self.clauses[id as usize].is_used = true;
    }

    /// Stores a clause whose views all differ. One without glue is kept for ever.
    pub fn add(&mut self, literals: Vec<Literal>, glue: Option<u32>) -> ClauseId {
        let id = self.free.pop().unwrap_or_else(|| {
            self.clauses.push(Clause::default());
            self.clauses.len() as ClauseId - 1
        });
        if glue.is_some() {
            self.learned += 1;
            self.learned_literals += literals.len();
        }
        if let [first, second, ..] = literals[..] {
            self.watch(id, first, second);
            self.watch(id, second, first);
        }
        self.clauses[id as usize] = Clause { literals: literals.into(), glue, is_used: true };
        id
    }

    #[inline]
    fn watch(&mut self, clause: ClauseId, literal: Literal, blocker: Literal) {
        let Literal { view, bound: trigger } = !literal;
        self.watches[view.index()].push(Watch { trigger, blocker, clause });
    }

    /// Visits the clauses that `view` has touched by rising from `old`. An error is a false clause.
    pub fn propagate(&mut self, view: View, old: i64, store: &mut Store) -> Result<(), ClauseId> {
        if self.watches[view.index()].is_empty() {
            return Ok(());
        }
        let mut watches = std::mem::take(&mut self.watches[view.index()]);
        let (passed, mut outcome) = (old.saturating_add(1)..=store.word(view), Ok(()));
        self.work += watches.len() as u64 / 8;
        watches.retain_mut(|watch| {
            if !passed.contains(&watch.trigger) || store.is_true(watch.blocker) || outcome.is_err()
            {
                return true;
            }
            let literals = &mut self.clauses[watch.clause as usize].literals;
            self.work += 1 + literals.len() as u64 / 16;
            if literals[0].view == -view {
                literals.swap(0, 1);
            }
            let other = literals[0];
            watch.blocker = other;
            if store.is_true(other) {
                return true;
            }
            if let Some(index) = (2..literals.len()).find(|&index| !store.is_false(literals[index]))
            {
                literals.swap(1, index);
                let literal = literals[1];
                self.watch(watch.clause, literal, other);
                return false;
            }
            store.cause = cause_of(watch.clause);
            outcome = store.make_true(other).map_err(|_| watch.clause);
            true
        });
        self.watches[view.index()] = watches;
        outcome
    }

    pub fn is_full(&self) -> bool {
        let capacity = (FIRST_CAPACITY + CAPACITY_STEP * self.reductions).min(MAX_CAPACITY);
        self.learned > capacity || self.learned_literals > MAX_LITERALS
    }

    /// Deletes the worse half of the learned clauses. Only at level 0, where none is a reason.
    pub fn reduce(&mut self, store: &Store) {
        let rank = |(id, clause): (usize, &Clause)| {
            let glue = clause.glue?;
            let is_satisfied = clause.literals.iter().any(|&literal| store.is_true(literal));
            Some((is_satisfied, glue > 2 && !clause.is_used, glue, clause.literals.len(), id))
        };
        let mut ranked: Vec<_> = self.clauses.iter().enumerate().filter_map(rank).collect();
        ranked.sort_unstable();
        for &(.., id) in &ranked[ranked.len() / 2..] {
            self.learned -= 1;
            self.learned_literals -= std::mem::take(&mut self.clauses[id]).literals.len();
            self.free.push(id as ClauseId);
        }
        self.clauses.iter_mut().for_each(|clause| clause.is_used = false);
        for watches in &mut self.watches {
            watches.retain(|watch| !self.clauses[watch.clause as usize].literals.is_empty());
        }
        self.reductions += 1;
    }
}
