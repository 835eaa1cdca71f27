"""What `propagate`, `compare` and `explain` give back."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from . import _domain
from ._expr import Condition
from ._results import LIMITS, Result, Statistics, html_table

if TYPE_CHECKING:
    from ._native import _Limit


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False)
class Propagation:
    """The bounds that follow from the constraints without search."""

    domains: Mapping[Any, _domain.Ends] | None
    """Each variable's `(low, high)`, with `None` for an open end; `None` if no solution exists."""
    limit: _Limit | None
    """Why the fixpoint was not reached, if a limit came first. The bounds still hold."""
    statistics: Statistics

    def __getitem__(self, variable: Any) -> _domain.Ends:
        if self.domains is None:
            raise LookupError("the model is unsatisfiable, so there are no bounds")
        return self.domains[variable]

    __iter__ = None

    def _rows(self) -> list[tuple[str, str]]:
        return [(name, _domain.describe([ends])) for name, ends in (self.domains or {}).items()]

    def __repr__(self) -> str:
        if self.domains is None:
            return "<unsatisfiable>"
        limit = f" ({LIMITS[self.limit]})" if self.limit else ""
        return f"<{', '.join(f'{name} in {bounds}' for name, bounds in self._rows())}{limit}>"

    def _repr_html_(self) -> str | None:
        if self.domains is None:
            return None
        caption = LIMITS[self.limit] if self.limit else "fixpoint"
        return html_table(caption, [("variable", "bounds"), *self._rows()])


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False)
class Comparison:
    """One search by each method."""

    results: Mapping[str, Result]
    operations: Mapping[str, Mapping[str, int]]
    """For each method, how often each interval operation ran."""
    refusals: Mapping[str, str]
    """The reason of each method that cannot take the model."""

    def _tables(self) -> dict[str, list[Sequence[object]]]:
        work: list[Sequence[object]] = [
            ("method", "variables", "rules", "nodes", "activations", "effective", "seconds", "")
        ]
        for method, result in self.results.items():
            of = result.statistics
            share = f"{of.effective / max(of.activations, 1):.1%}"
            sizes = (of.variables, of.rules, of.nodes, of.activations)
            work.append((method, *sizes, share, f"{of.seconds:.3f}", result._summary()))
        work += [(method, *"------", reason) for method, reason in self.refusals.items()]
        counts: list[Sequence[object]] = []
        for method, operations in self.operations.items():
            counts = counts or [("method", *operations, "total", "")]
            counts.append((method, *operations.values(), sum(operations.values()), ""))
        return {"search": work, "interval operations": counts}

    def __repr__(self) -> str:
        return "\n\n".join(_aligned(rows) for rows in self._tables().values() if rows)

    def _repr_html_(self) -> str:
        return "".join(
            html_table(caption, rows) for caption, rows in self._tables().items() if rows
        )


def _aligned(rows: list[Sequence[object]]) -> str:
    """The rows in columns. The last one is prose, and is left ragged."""
    widths = [max(len(str(cell)) for cell in column) for column in zip(*rows, strict=True)]
    widths[-1] = 0
    cells = ([str(c).rjust(width) for c, width in zip(row, widths, strict=True)] for row in rows)
    return "\n".join("  ".join(row).rstrip() for row in cells)


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False)
class Explanation:
    """Parts of a model that are proved not to hold together. None, if it has a solution."""

    result: Result
    """Whether the model has a solution. Its `limit` is also set if the conflict may be smaller."""
    ranges: Mapping[str, str]
    """The variables whose declared ranges take part, by name."""
    constraints: Sequence[Condition | str]
    """The conditions as they were added, or the text of those that were read."""
    objective: str | None
    """The objective, if the need for it to be defined takes part."""

    def __repr__(self) -> str:
        if self.result.status != "unsatisfiable":
            return repr(self.result)
        doubt = " (perhaps not all are needed)" if self.result.limit else ""
        parts = [f"{name} in {domain}" for name, domain in self.ranges.items()]
        parts += map(str, self.constraints)
        parts += filter(None, [self.objective])
        return "\n  ".join([f"These cannot hold together{doubt}:", *parts])
