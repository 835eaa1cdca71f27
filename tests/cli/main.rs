//! The `dioph` command, driven as a user drives it.

mod inspect;
mod solve;
mod support;
