//! The `dioph` command, driven as a user drives it.

mod inspect;
mod smt;
mod solve;
mod support;
