//! One fixed share of a search, for processes that never talk to each other.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use xxhash_rust::xxh3::xxh3_64;

use super::Snapshot;
use crate::arith::{Stop, Stopped};
use crate::model::Model;
use crate::solve::{Question, Region, partition};

/// Every shard cuts the whole space for itself, which takes time in the number of shards.
const MAX_SHARDS: usize = 100_000;
/// Boxes differ widely in effort; a share of many averages that out.
const BOXES_PER_SHARD: usize = 64;
const MAX_BOXES: usize = 1 << 18;

/// Share number `index` of `total`, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shard {
    index: usize,
    total: usize,
}

impl Shard {
    /// The snapshot that this share starts from.
    pub fn snapshot(
        self,
        model: &Arc<Model>,
        question: Question,
        stop: &Stop,
    ) -> Result<Snapshot, Stopped> {
        let mut snapshot = Snapshot::new(model, question);
        let pieces = (self.total * BOXES_PER_SHARD).min(MAX_BOXES);
        let boxes = partition(model, &Region::new(), pieces, stop)?.into_iter().enumerate();
        snapshot.open = boxes.filter(|(at, _)| self.owns(*at)).map(|(_, region)| region).collect();
        Ok(snapshot)
    }

    /// Boxes are dealt in rounds. Each round starts at another shard, or else the pattern that
    /// bisection leaves would give one shard the same corner of every part.
    fn owns(self, position: usize) -> bool {
        let round = (position / self.total) as u64;
        let first = (xxh3_64(&round.to_le_bytes()) % self.total as u64) as usize;
        (position + first) % self.total == self.index - 1
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.total)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Shard, String> {
        let numbers = |(a, b): (&str, &str)| a.trim().parse().ok().zip(b.trim().parse().ok());
        match text.split_once('/').and_then(numbers) {
            None => Err("a shard is two whole numbers, such as 3/16".into()),
            Some((_, total)) if !(1..=MAX_SHARDS).contains(&total) => {
                Err(format!("the number of shards must be from 1 to {MAX_SHARDS}"))
            }
            Some((index, total)) if !(1..=total).contains(&index) => {
                Err(format!("shards are numbered from 1 to {total}"))
            }
            Some((index, total)) => Ok(Shard { index, total }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_box_has_exactly_one_owner() {
        for total in 1..=17 {
            for position in 0..200 {
                let owners = (1..=total).filter(|&index| Shard { index, total }.owns(position));
                assert_eq!(owners.count(), 1);
            }
        }
    }
}
