import itertools

import numpy as np
import pytest
import sympy

import dioph

a, b = sympy.symbols("a b")


def test_matrices_and_arrays_of_variables(model):
    matrix, limits = np.array([[1, 2, 0], [0, 3, 1]]), np.array([4, 5], dtype=np.uint8)
    x = model.array("x", 3, 0, 3)
    model.add(matrix @ x <= limits, x[:-1] != x[1:], np.sum(x**2) >= np.int64(2))
    points = map(np.array, itertools.product(range(4), repeat=3))
    expected = [
        p.tolist()
        for p in points
        if all(matrix @ p <= limits) and all(p[:-1] != p[1:]) and p @ p >= 2
    ]
    assert sorted(solution[x].tolist() for solution in model.solutions()) == expected


def test_a_grid_keeps_its_shape(model):
    grid = model.array("g", (2, 2), 1, 4)
    model.add(dioph.all_different(grid), grid.sum(axis=1) == 5, np.diag(grid) == [1, 2])
    assert model.solve()[grid].tolist() == [[1, 4], [3, 2]]
    assert grid[1, 0].name == "g[1,0]"


def test_numpy_numbers_work_on_either_side_and_never_overflow(model):
    x = model.var("x", np.int8(0), np.int64(9))
    big = np.array([2**62, 2**62])
    model.add(np.int32(2) <= x, x <= np.array([8, 7]), (big * x).sum() == 3 << 63)
    model.add(np.dot(big, [x, x]) > 0, np.True_)
    assert [solution[x] for solution in model.solutions()] == [3]


@pytest.mark.parametrize("number", [np.float32(2), np.float64(2), np.array([2.0, 1.0])])
def test_numpy_floats_are_refused(model, number):
    x = model.var("x")
    for mistake in lambda: number * x, lambda: x * number:
        with pytest.raises(TypeError, match="exact"):
            mistake()


@pytest.mark.parametrize(
    "relation",
    [
        sympy.Eq(a**2 + b**2, 10),
        sympy.Eq(a / 2 + b / 3, 1),
        sympy.Eq(b / 2**a, sympy.Rational(1, 2)),
        3 ** (a * b - 1) < 1,
        sympy.Eq(sympy.floor(a / 3), sympy.ceiling(b / 2)),
        sympy.Implies(a > b, sympy.Ne(sympy.Mod(a, 3), abs(b))),
        (sympy.Max(a, b) <= 1) & ~(sympy.Min(a, 2) >= 0) | sympy.Eq(a, b),
    ],
)
def test_sympy_relations_hold_where_sympy_says(model, relation):
    model.vars("a b", -4, 4)
    model.add(relation)
    pairs = itertools.product(range(-4, 5), repeat=2)
    expected = [(p, q) for p, q in pairs if relation.subs({a: p, b: q})]
    assert sorted(solution[a, b] for solution in model.solutions()) == expected


def test_symbols_declare_themselves_with_their_sign(model):
    p, q = sympy.symbols("p q", positive=True)
    model.add(sympy.Matrix([1 / p + 1 / q - sympy.Rational(1, 2)]), p <= 9, q <= 9)
    assert model.maximize(p - q)[p, q, p * q] == (6, 3, 18)
    assert repr(model).startswith("var p, q in 1..\n")


@pytest.mark.parametrize("term", [sympy.sqrt(a), 4 ** (a / 2), a + 0.5, sympy.sin(a), sympy.pi * a])
def test_inexact_sympy_terms_are_refused(model, term):
    with pytest.raises(TypeError, match=r"root|exact"):
        model.add(sympy.Eq(term, b))


def test_sympy_structural_equality_is_warned_of(model):
    with pytest.warns(UserWarning, match=r"Eq\(a, b\)"):
        model.add(a**2 == 4)
