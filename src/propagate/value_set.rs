//! A scratch set of nearby values, for rules that work on 64 members of a domain at a time.

use super::{Halt, Store, VarId};

/// Bounds and shifts within this magnitude can be added and subtracted freely.
pub(crate) const MODEST: i64 = 1 << 60;

#[derive(Clone, Debug, Default)]
pub(crate) struct ValueSet {
    low: i64,
    high: i64,
    /// Bit `i` of word `k` stands for `low + 64k + i`.
    words: Vec<u64>,
}

impl ValueSet {
    /// Empties the set, and makes room for the values from `low` to `high`, which are modest.
    #[inline]
    pub fn reset(&mut self, (low, high): (i64, i64)) {
        (self.low, self.high) = (low, high);
        self.words.clear();
        self.words.resize((high - low) as usize / 64 + 1, 0);
    }

    /// Adds a value that there is room for, and tells whether it is new.
    #[inline]
    pub fn insert(&mut self, value: i64) -> bool {
        let place = (value - self.low) as usize;
        let (word, bit) = (&mut self.words[place / 64], 1 << (place % 64));
        let is_new = *word & bit == 0;
        *word |= bit;
        is_new
    }

    pub fn len(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The index and the first value of each word that overlaps a range.
    #[inline]
    pub fn words_over(
        &self,
        (low, high): (i64, i64),
    ) -> impl Iterator<Item = (usize, i64)> + use<> {
        let (origin, low, high) = (self.low, low.max(self.low), high.min(self.high));
        let indices = if low > high { 0..0 } else { (low - origin) / 64..(high - origin) / 64 + 1 };
        indices.map(move |index| (index as usize, origin + 64 * index))
    }

    #[inline]
    pub fn word(&mut self, index: usize) -> &mut u64 {
        &mut self.words[index]
    }

    /// Removes the variable's members that the set has room for and does not hold.
    #[inline]
    pub fn filter(&self, store: &mut Store, var: VarId) -> Result<(), Halt> {
        for (index, first) in self.words_over(store.words(var)) {
            let room = u64::MAX >> (63 - (self.high - first).min(63));
            store.remove_each(var, first, store.members(var, first) & room & !self.words[index])?;
        }
        Ok(())
    }
}

impl Store {
    /// The bounds, if they are modest and less than `span` apart.
    #[inline]
    pub fn small_range(&self, var: VarId, span: i64) -> Option<(i64, i64)> {
        let (low, high) = self.words(var);
        (-MODEST < low && high < MODEST && high - low < span).then_some((low, high))
    }

    /// Removes `first + i` for each bit `i`, and tells whether all are gone.
    #[inline]
    pub fn remove_each(&mut self, var: VarId, first: i64, mut bits: u64) -> Result<bool, Halt> {
        let mut are_gone = true;
        while bits != 0 {
            are_gone &= self.remove(var, first + i64::from(bits.trailing_zeros()))?;
            bits &= bits - 1;
        }
        Ok(are_gone)
    }
}
