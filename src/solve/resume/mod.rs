//! Searches that outlive a process or span many. Checkpoints, shards and cluster tasks are one
//! mechanism: a [`Snapshot`] of disjoint open boxes and the results found outside them.

mod checkpoint;
mod search;
mod shard;
mod snapshot;

pub(crate) use checkpoint::{Checkpoint, CheckpointError, OutputMark, Problem};
pub(crate) use search::Search;
pub(crate) use shard::Shard;
pub(crate) use snapshot::Snapshot;
