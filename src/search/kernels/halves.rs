//! Meet in the middle: when no term joins two groups of variables, the values of one group go
//! into a hash table and the other group looks up their negatives.

use super::equation::{Abandoned, Equation, Tuples, value_at};
use super::half::Half;
use super::{Kernel, RUN_COST, Workspace};
use crate::arith::Int;

/// The most entries that a plan puts in the table. With its index, an entry takes about 32 bytes.
const MAX_ENTRIES: f64 = (1 << 20) as f64;
/// Up to this many groups, every way to share them out is tried.
const FEW_GROUPS: usize = 6;
const MATCH_COST: f64 = 15.0;

pub(super) struct Halves {
    stored: Vec<usize>,
    probing: Vec<usize>,
    matches: f64,
    /// The part of the cost that goes into the table, and the widest variable outside it.
    table_cost: f64,
    widest: usize,
    cost: f64,
}

impl Halves {
    pub fn plan(equation: &Equation) -> Option<Halves> {
        let is_short =
            |v: usize| equation.is_countable(v) && equation.spans[v].size() <= MAX_ENTRIES;
        if !(0..equation.arity()).all(is_short) {
            return None;
        }
        // Variables that are neighbours in the orders should share a half, where they prune.
        let mut variables: Vec<usize> = (0..equation.arity()).collect();
        variables.sort_by_cached_key(|&v| {
            equation.orders.iter().filter(|order| order.upper == v).count()
        });
        let groups = groups(equation, &variables);
        let everything: u64 = groups.iter().sum();
        let union = |chosen: u64| {
            (0..groups.len()).filter(|i| chosen >> i & 1 == 1).map(|i| groups[i]).sum()
        };
        let shares: Vec<u64> = match groups.len() {
            count @ ..=FEW_GROUPS => (1..1 << (count - 1)).map(union).collect(),
            count => (1..count).map(|taken| union((1 << taken) - 1)).collect(),
        };
        let members = |set: u64| variables.iter().copied().filter(move |v| set >> v & 1 == 1);
        let spread = equation.spread();
        let priced = shares.into_iter().filter_map(|share| {
            let mut sides =
                [share, everything - share].map(|set| (equation.volume(members(set)), set));
            sides.sort_by(|a, b| a.0.total_cmp(&b.0));
            let [(entries, stored), (probes, probing)] = sides;
            let longest = |set| members(set).map(|v| equation.spans[v].size()).fold(1.0, f64::max);
            // A table that outgrows the processor's caches is slower to fill and to ask.
            let slowdown = 1.0 + entries / 200_000.0;
            let matches = entries * probes / spread;
            let cost = entries * (8.0 * slowdown + 30.0 / longest(stored))
                + probes * (1.0 + slowdown + 30.0 / longest(probing))
                + matches * MATCH_COST;
            let bits: u32 = members(stored).map(|v| Half::bits(equation.spans[v])).sum();
            (entries <= MAX_ENTRIES && bits < u64::BITS).then_some((cost, stored, probing, matches))
        });
        let (cost, stored, probing, matches) = priced.min_by(|a, b| a.0.total_cmp(&b.0))?;
        let tabulation: f64 = equation.spans.iter().map(|span| 200.0 + 4.0 * span.size()).sum();
        let (stored, probing): (Vec<_>, Vec<_>) =
            (members(stored).collect(), members(probing).collect());
        let table_cost = 16.0 * equation.volume(stored.iter().copied());
        let size = |variable: &usize| equation.spans[*variable].size();
        let widest = probing.iter().copied().max_by(|a, b| size(a).total_cmp(&size(b)))?;
        Some(Halves { stored, probing, matches, table_cost, widest, cost: cost + tabulation })
    }
}

/// The sets of variables that terms join, in the order of their first member in `variables`.
fn groups(equation: &Equation, variables: &[usize]) -> Vec<u64> {
    let mut groups: Vec<u64> = variables.iter().map(|variable| 1 << variable).collect();
    for term in equation.polynomial.terms().iter().filter(|term| term.monomial.len() > 1) {
        let joined: u64 = term.monomial.iter().map(|power| 1 << power.0).sum();
        let merged: u64 = groups.iter().filter(|&group| group & joined != 0).sum();
        let mut replacement = Some(merged);
        groups.retain_mut(|group| {
            *group & joined == 0 || replacement.take().map(|all| *group = all).is_some()
        });
    }
    groups
}

#[derive(Debug)]
struct Entry {
    key: u64,
    /// The half's values, packed.
    code: u64,
}

/// A hash table from keys to codes, whose memory is kept between runs.
#[derive(Debug, Default)]
pub(super) struct Table {
    entries: Vec<Entry>,
    /// For each bucket and then for each entry, the next entry counted from 1, or 0 at the end.
    heads: Vec<u32>,
    links: Vec<u32>,
    /// A word for each bucket, with two bits set by each key. Most lookups end here.
    filter: Vec<u32>,
    shift: u32,
}

impl Table {
    #[inline]
    fn place(&self, key: u64) -> (usize, u32) {
        let below = key >> (self.shift - 10);
        ((key >> self.shift) as usize, 1 << (below & 31) | 1 << (below >> 5 & 31))
    }

    fn index(&mut self) {
        let buckets = (self.entries.len() / 2).next_power_of_two().max(64);
        self.shift = u64::BITS - buckets.ilog2();
        for list in [&mut self.heads, &mut self.filter] {
            list.clear();
            list.resize(buckets, 0);
        }
        self.links.clear();
        for (entry, number) in self.entries.iter().zip(1..) {
            let (bucket, bits) = self.place(entry.key);
            self.filter[bucket] |= bits;
            self.links.push(std::mem::replace(&mut self.heads[bucket], number));
        }
    }

    #[inline]
    fn may_hold(&self, key: u64) -> bool {
        let (bucket, bits) = self.place(key);
        self.filter[bucket] & bits == bits
    }

    /// The entries that share a bucket with `key`.
    fn bucket(&self, key: u64) -> impl Iterator<Item = &Entry> {
        let first = self.heads[self.place(key).0].checked_sub(1);
        let indices =
            std::iter::successors(first, |&index| self.links[index as usize].checked_sub(1));
        indices.map(|index| &self.entries[index as usize])
    }
}

impl Kernel for Halves {
    fn cost(&self) -> f64 {
        self.cost
    }

    /// Each part of a split box fills the table again.
    fn split(&self) -> Option<(f64, usize)> {
        Some((RUN_COST.max(8.0 * self.table_cost), self.widest))
    }

    fn run(&self, equation: &Equation, workspace: &mut Workspace) -> Result<Tuples, Abandoned> {
        let Workspace { table, stop, .. } = workspace;
        let stored = Half::new(equation, &self.stored, false);
        table.entries.clear();
        stored.for_each_row(stop, |row, values| {
            let codes = stored.encode(values)..;
            table.entries.extend(row.keys().zip(codes).map(|(key, code)| Entry { key, code }));
            if table.entries.len() as f64 > 1.5 * MAX_ENTRIES {
                Err(Abandoned::TooLarge)
            } else {
                Ok(())
            }
        })?;
        table.index();

        let keys_are_exact = equation.floats.magnitude(&equation.spans) < 1e19;
        let probing = Half::new(equation, &self.probing, true);
        let mut visits_left = (1e5 + 16.0 * self.matches + self.cost) as u64;
        let (mut tuple, mut found) = (Vec::new(), Tuples::default());
        probing.for_each_row(stop, |row, values| {
            let first = values[probing.innermost()];
            for (key, value) in row.keys().zip(first..).filter(|&(key, _)| table.may_hold(key)) {
                values[probing.innermost()] = value;
                for entry in table.bucket(key) {
                    visits_left = visits_left.checked_sub(1).ok_or(Abandoned::TooLarge)?;
                    if entry.key != key {
                        continue;
                    }
                    stored.decode(entry.code, values);
                    if equation.orders.iter().all(|o| values[o.lower] + o.gap <= values[o.upper]) {
                        stop.check()?;
                        tuple.clear();
                        tuple.extend(values.iter().map(|&value| Int::from(value)));
                        if keys_are_exact || value_at(&equation.polynomial, &tuple).is_zero() {
                            found.push(&tuple)?;
                        }
                    }
                }
            }
            Ok(())
        })?;
        Ok(found)
    }
}
