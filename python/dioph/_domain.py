"""Integers and sets of them, as users give them."""

import decimal
import operator
from collections.abc import Iterable
from typing import SupportsIndex

Ends = tuple[int | None, int | None]
"""The least and the greatest member of an interval. `None` is an open end."""

MAX_LISTED_VALUES = 10**7


def integer(value: SupportsIndex, role: str) -> int:
    try:
        return operator.index(value)
    except TypeError:
        hint = "; write 10**6 for 1e6, and None for no bound" if isinstance(value, float) else ""
        if role == "a bound" and isinstance(value, Iterable):
            hint = "; give a collection as values=..."
        raise TypeError(f"{role} must be an integer, not {type(value).__name__}{hint}") from None


def between(low: SupportsIndex | None, high: SupportsIndex | None) -> list[Ends]:
    def end(value: SupportsIndex | None) -> int | None:
        return None if value is None else integer(value, "a bound")

    return [(end(low), end(high))]


def listed(values: Iterable[SupportsIndex]) -> list[Ends]:
    """The values as intervals. A range without gaps may have any size."""
    if isinstance(values, range) and values and abs(values.step) == 1:
        return [(min(values[0], values[-1]), max(values[0], values[-1]))]
    if isinstance(values, range) and values[MAX_LISTED_VALUES:]:
        raise ValueError("the range is too long to list: use bounds and a constraint with %")
    return [(value, value) for value in sorted({integer(value, "a value") for value in values})]


def digits(value: int) -> str:
    """`str(value)`, which Python itself refuses past 4,300 digits."""
    return str(decimal.Decimal(value))


def describe(pieces: Iterable[Ends]) -> str:
    """The set as the model language writes it."""

    def end(value: int | None) -> str:
        return "" if value is None else digits(value)

    parts = [end(a) if a == b and a is not None else f"{end(a)}..{end(b)}" for a, b in pieces]
    return parts[0] if len(parts) == 1 and ".." in parts[0] else "{" + ", ".join(parts) + "}"
