"""Operators mean what they do on Python's own numbers."""

import itertools
import math
import operator
import random
from fractions import Fraction

import pytest

import dioph

VALUES = range(-4, 5)
ARITHMETIC = [operator.add, operator.sub, operator.mul, operator.floordiv, operator.mod]
COMPARISONS = [operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge]


def random_formula(rng, depth):
    """A function of two arguments that works on numbers and on variables alike."""
    if depth == 0:
        constant = rng.choice([-3, -1, 0, 2, 5, 2**63, -(2**127)])
        return rng.choice([lambda x, y: x, lambda x, y: y, lambda x, y: 0 * x + constant])
    a, b = random_formula(rng, depth - 1), random_formula(rng, rng.randrange(depth))
    if rng.random() < 0.25:
        unary = rng.choice([abs, operator.neg, lambda v: v**2, lambda v: 7 - v, lambda v: v**-1])
        return lambda x, y: unary(a(x, y))
    binary = rng.choice([*ARITHMETIC, operator.truediv])
    # Adding a fraction keeps the whole number that // gives from turning a later / into a float.
    return lambda x, y: binary(a(x, y), b(x, y)) + Fraction(0)


def holds(comparison, left, right, x, y):
    try:
        return comparison(left(Fraction(x), Fraction(y)), right(Fraction(x), Fraction(y)))
    except ZeroDivisionError:
        return False


@pytest.mark.parametrize("seed", range(150))
def test_random_formulas_have_the_solutions_that_python_computes(model, seed):
    rng = random.Random(seed)
    left, right = random_formula(rng, 3), random_formula(rng, 1)
    comparison = rng.choice(COMPARISONS)
    x, y = model.vars("x, y", values=VALUES)
    model.add(comparison(left(x, y), right(x, y)))
    pairs = itertools.product(VALUES, repeat=2)
    expected = [pair for pair in pairs if holds(comparison, left, right, *pair)]
    assert sorted(solution[x, y] for solution in model.solutions()) == expected


@pytest.mark.parametrize(
    ("build", "check"),
    [
        (lambda x, y: (x < y) & (y < 2), lambda x, y: x < y < 2),
        (lambda x, y: (x == 1) | ~(y > -3), lambda x, y: x == 1 or not y > -3),
        (lambda x, y: (x > 0) ^ (y > 0), lambda x, y: (x > 0) != (y > 0)),
        (lambda x, y: (x > 0).implies(y == x), lambda x, y: x <= 0 or y == x),
        (lambda x, y: (x > 0) + (y > 0) == 1, lambda x, y: (x > 0) + (y > 0) == 1),
        (lambda x, y: (x * y).is_in({0, 4, 6}), lambda x, y: x * y in {0, 4, 6}),
        (lambda x, y: x.is_in(range(10**30, 1, -1)), lambda x, y: x > 1),
        (lambda x, y: 2**x == y, lambda x, y: x >= 0 and 2**x == y),
        (lambda x, y: pow(x, 2, 3) == y, lambda x, y: pow(x, 2, 3) == y),
        (lambda x, y: sum(divmod(7, x)) == y, lambda x, y: x and sum(divmod(7, x)) == y),
        (lambda x, y: x * Fraction(2, 3) == y, lambda x, y: 2 * x == 3 * y),
        (lambda x, y: dioph.minimum(x, y, 1) == 1, lambda x, y: min(x, y) >= 1),
        (lambda x, y: dioph.maximum([x, -y]) == 0, lambda x, y: max(x, -y) == 0),
        (lambda x, y: dioph.all_different(x, y, 0), lambda x, y: len({x, y, 0}) == 3),
        (lambda x, y: dioph.any_of(v == 2 for v in (x, y)), lambda x, y: 2 in (x, y)),
        (lambda x, y: dioph.all_of([]) & (x == y), lambda x, y: x == y),
        (lambda x, y: dioph.if_then_else(x > 0, y, 3) == 3, lambda x, y: x <= 0 or y == 3),
        (lambda x, y: dioph.element([3, 1], x) == y, lambda x, y: (x, y) in [(0, 3), (1, 1)]),
    ],
)
def test_conditions_and_functions(model, build, check):
    x, y = model.vars("x y", -4, 4)
    model.add(build(x, y))
    expected = [pair for pair in itertools.product(VALUES, repeat=2) if check(*pair)]
    assert sorted(solution[x, y] for solution in model.solutions()) == expected


@pytest.mark.parametrize(
    "value", [2**63 - 1, 2**63, -(2**63) - 1, -(2**127), 255 << 200, 7**9000], ids=int.bit_length
)
def test_integers_of_any_size_come_back_exactly(model, value):
    x = model.var("x", value - 1, value + 1)
    model.add(x + 1 > value, x <= value)
    result = model.solve()
    assert result[x] == value
    assert f"{abs(value) % 1000:03}" in repr(result)


def test_a_number_past_the_limit_is_refused(model):
    with pytest.raises(OverflowError, match="bits"):
        model.var("x", 0, 1 << 300_000)
    assert model.variables == []


def test_long_sums_and_products_become_one_step(model):
    xs = model.vars([f"x{i}" for i in range(100_000)], 1, 1)
    total, product = sum(3 * x for x in xs), math.prod(xs)
    assert len(dioph._program.flatten(product)) == len(xs) + 1
    model.add(total == 300_000, product == 1)
    assert model.count().count == 1


def test_an_expression_that_doubles_itself_stays_small(model):
    total = x = model.var("x", 0, 3)
    for _ in range(200):
        total += total
    assert len(repr(total)) < 500
    model.add(total == 2**201)
    assert model.solve()[x] == 2


@pytest.mark.parametrize(
    ("mistake", "advice"),
    [
        (lambda x, y: 1 < x < y, r"\(a < b\) & \(b < c\)"),
        (lambda x, y: x > 1 and y > 1, "p & q"),
        (lambda x, y: x in [1, 2], "is_in"),
        (lambda x, y: max(x, y), "maximum"),
        (lambda x, y: x > 1 & y, "brackets"),
        (lambda x, y: x ^ 2, r"x\*\*2"),
        (lambda x, y: x + 0.5, "exact"),
        (lambda x, y: 1e6 * x, r"10\*\*6"),
        (lambda x, y: x == 2.0, "exact"),
        (lambda x, y: x == "2", "not str"),
    ],
)
def test_mistakes_show_the_right_way(model, mistake, advice):
    with pytest.raises(TypeError, match=advice):
        mistake(*model.vars("x y"))


@pytest.mark.parametrize(
    "text",
    [
        "x - (y - 1) == 3*x**2",
        "-(x // 2) + (x + y) % 3 - 2*y",
        "(x**2)**y - x**(y + 1) - (-2)**x",
        "x*(y // 2) - x/(2*y)",
        "(x < y) & (~(x == 1) | (y >= 2))",
        "(x + y).is_in([1, 5])",
        "abs(x) + minimum(x, y)",
    ],
)
def test_expressions_print_as_they_were_written(model, text):
    x, y = model.vars("x y")
    assert repr(eval(text, {"x": x, "y": y, "minimum": dioph.minimum})) == text
