//! Searches that outlive a process or span many. Checkpoints, shards and cluster tasks are one
//! mechanism: a [`Ledger`] of disjoint open boxes and the results found outside them.

mod checkpoint;
mod ledger;
mod search;
mod shard;

pub(crate) use checkpoint::{Checkpoint, CheckpointError, OutputMark, Problem};
pub(crate) use ledger::Ledger;
pub(crate) use search::Search;
pub(crate) use shard::Shard;
