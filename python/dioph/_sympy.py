"""SymPy objects as expressions. Imported only once one turns up."""

from collections.abc import Callable
from typing import Any, NamedTuple

import sympy

from ._domain import Ends
from ._expr import Condition, Expr, as_condition, as_expr
from ._functions import maximum

_OPERATIONS = {
    sympy.Add: "sum",
    sympy.Mul: "product",
    sympy.Mod: "mod",
    sympy.Abs: "abs",
    sympy.Min: "min",
    sympy.Max: "max",
}
_COMPARISONS = {
    sympy.Eq: "=",
    sympy.Ne: "!=",
    sympy.Lt: "<",
    sympy.Le: "<=",
    sympy.Gt: ">",
    sympy.Ge: ">=",
}
_CONNECTIVES = {sympy.And: "and", sympy.Or: "or", sympy.Not: "not"}
_OTHERS: dict[type, Callable[..., Expr]] = {
    sympy.Implies: lambda p, q: as_condition(p).implies(q),
    sympy.floor: lambda a: a // 1,
    sympy.ceiling: lambda a: -(-a // 1),
}


class Symbol(NamedTuple):
    """A variable known by name, with the domain it gets in a model that does not have it yet."""

    name: str
    domain: list[Ends]


def convert(term: Any) -> Expr:
    converted: dict[Any, Expr] = {}

    def visit(part: Any) -> Expr:
        if part not in converted:
            converted[part] = _convert_one(part, visit)
        return converted[part]

    return visit(term)


def _convert_one(term: Any, visit: Callable[[Any], Expr]) -> Expr:
    kind = type(term)
    if isinstance(term, sympy.Symbol):
        return _symbol(term)
    if isinstance(term, sympy.Rational):
        return as_expr(int(term.p)) if term.q == 1 else as_expr(int(term.p)) / int(term.q)
    if isinstance(term, sympy.logic.boolalg.BooleanAtom):
        return as_expr(bool(term))
    if isinstance(term, sympy.Poly):
        return visit(term.as_expr())
    if isinstance(term, sympy.Pow):
        return _power(term, visit)
    if kind in _OPERATIONS:
        return Expr(_OPERATIONS[kind], tuple(map(visit, term.args)))
    if kind in _COMPARISONS:
        return Condition(_COMPARISONS[kind], tuple(map(visit, term.args)))
    if kind in _CONNECTIVES:
        return Condition(_CONNECTIVES[kind], tuple(as_condition(visit(a)) for a in term.args))
    if kind in _OTHERS:
        return _OTHERS[kind](*map(visit, term.args))
    raise TypeError(f"{term} is a SymPy {kind.__name__}, which dioph cannot take exactly")


def _power(term: Any, visit: Callable[[Any], Expr]) -> Expr:
    whole = {symbol: sympy.Dummy(integer=True) for symbol in term.exp.free_symbols}
    if not term.exp.xreplace(whole).is_integer:
        raise TypeError(f"{term} may be a root: name it with a variable r, and constrain r's power")
    base, exponent = visit(term.base), visit(term.exp)
    if term.exp.is_number or term.exp.is_nonnegative:
        return base**exponent
    # SymPy stores 1/2**n as 2**-n, so a negative exponent has to give the reciprocal.
    return base ** maximum(exponent, 0) / base ** maximum(-exponent, 0)


def _symbol(symbol: Any) -> Expr:
    if isinstance(symbol, sympy.Dummy):
        raise TypeError(f"variables are matched by name, so {symbol} must be a Symbol, not a Dummy")
    if symbol.is_even or symbol.is_odd or symbol.is_prime or symbol.is_composite:
        raise TypeError(f"only a sign can be assumed of {symbol}: add the rest as constraints")
    signs: list[tuple[bool | None, Ends]] = [
        (symbol.is_negative, (None, -1)),
        (symbol.is_zero, (0, 0)),
        (symbol.is_positive, (1, None)),
    ]
    domain = [ends for possible, ends in signs if possible is not False]
    return Expr("symbol", (), Symbol(symbol.name, domain))
