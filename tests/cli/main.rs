//! The `dioph` command, driven as a user drives it.
