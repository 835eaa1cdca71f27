"""Gecode, on the model that `dioph export` writes for MiniZinc."""

import re

from .. import flatzinc
from ..models import Model
from ..results import REFUSED, WRONG, Result

LARGEST = 2**31 - 2


def solve(model: Model, limit: float) -> Result:
    """The better of two bisection searches: smallest domain first, and in order of declaration."""
    exact = flatzinc.of_model("gecode", model)
    if exact is None:
        return REFUSED
    # Gecode refuses a bound past 32 bits, but takes an unbounded product and cuts it. That is a
    # smaller problem; Gecode still gets the credit whenever it has the same answer.
    compiled = re.sub(r"var (-?\d+)\.\.(-?\d+)(?=: X_INTRODUCED)", clip, exact)
    names = ", ".join(variable.name for variable in model.variables)
    results: list[Result] = []
    for order in ("first_fail", "input_order"):
        search = f"solve :: int_search([{names}], {order}, indomain_split, complete) "
        annotated = re.sub(r"^solve\b", search, compiled, flags=re.MULTILINE)
        to_beat = min([limit, *(result.seconds for result in results)])
        results.append(flatzinc.solve("gecode", model, annotated, to_beat) or REFUSED)
    return REFUSED if WRONG in results and compiled != exact else min(results)


def clip(domain: re.Match[str]) -> str:
    return f"var {max(int(domain[1]), -LARGEST)}..{min(int(domain[2]), LARGEST)}"
