//! Branching, enumeration, optimisation and threads.

mod kernels;
