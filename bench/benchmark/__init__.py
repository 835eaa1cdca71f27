"""Measures dioph beside other solvers, and writes the figures of docs/performance.md."""
