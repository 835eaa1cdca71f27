"""NumPy arrays of expressions. Imported only once NumPy is in use."""

from typing import Any

import numpy as np


class Array(np.ndarray[Any, np.dtype[np.object_]]):
    """An array whose comparisons give conditions, where NumPy would ask each for a `bool`."""

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        return apply(ufunc, method, inputs, options)

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:
        return _as_array(super().__array_function__(function, types, args, kwargs))


def apply(ufunc: np.ufunc, method: str, inputs: tuple[Any, ...], options: dict[str, Any]) -> Any:
    """Runs a ufunc on Python objects, so that no coefficient overflows on the way."""
    if "out" in options:
        options["out"] = tuple(map(np.asarray, options["out"]))
    operands = [np.asarray(operand).astype(object, copy=False) for operand in inputs]
    return _as_array(getattr(ufunc, method)(*operands, **{**options, "dtype": object}))


def _as_array(result: Any) -> Any:
    is_plain = isinstance(result, np.ndarray) and result.dtype == object
    return result.view(Array) if is_plain else result
