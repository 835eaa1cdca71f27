"""The other solvers. Each runs on one thread, and is timed without start-up or translation."""

import os
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor

from ..models import Model
from ..results import Result
from . import cpsat, gecode, smt

PEERS: dict[str, Callable[[Model, float], Result]] = {
    "Gecode": gecode.solve,
    "CP-SAT": cpsat.solve,
    "Z3": smt.solve_with_z3,
    "Yices": smt.solve_with_yices,
}


def run_all(models: list[Model], limit: float) -> dict[str, dict[str, Result]]:
    """Each peer's result on each model.

    Most runs only reach the limit, so a first round has one on each of two cores. A peer that
    answers in under half the limit runs again alone, and its better time counts.
    """
    results: dict[str, dict[str, Result]] = {model.name: {} for model in models}
    with ProcessPoolExecutor(min(2, os.cpu_count() or 1)) as pool:
        runs = [(m, peer, pool.submit(PEERS[peer], m, limit)) for m in models for peer in PEERS]
        for model, peer, run in runs:
            result = results[model.name][peer] = run.result()
            print(f"{model.name}, {peer}: {result.failure or 'solved'}", file=sys.stderr)
    for model, peer, run in runs:
        if (first := run.result()).seconds < limit / 2:
            results[model.name][peer] = min(first, PEERS[peer](model, limit))
    return results
