//! Domains, the trail, the scheduler and the rules.

mod operations;

pub(crate) use operations::{Operation, Operations};
