//! The `dioph` command, driven as a user drives it.

mod inspect;
mod long_search;
mod smt;
mod solve;
mod support;
