//! Branching, enumeration, optimisation and threads.
