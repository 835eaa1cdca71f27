//! Random conditions on `x` and `y`: as text, as a Rust expression, and as a table of values that is
//! worked out in rationals of its own.

use fastrand::Rng;
use num_bigint::BigInt;
use num_integer::Integer;

use super::{grid, parse, solutions};
use crate::model::{Condition, Expr, Model, Var};

pub(crate) const REACH: i64 = 3;

/// A numerator and a positive denominator.
type Ratio = (BigInt, BigInt);

pub(crate) struct Sample<Built, Value> {
    pub text: String,
    built: Built,
    /// At each point of the grid.
    pub values: Vec<Value>,
}

type Number = Sample<Expr, Option<Ratio>>;

pub(crate) struct Generator {
    pub rng: Rng,
    pub has_fractions: bool,
}

fn whole(value: impl Into<BigInt>) -> Ratio {
    (value.into(), 1.into())
}

fn sign((above, _): &Ratio) -> i32 {
    above.cmp(&BigInt::ZERO) as i32
}

fn minus(a: &Ratio, b: &Ratio) -> Ratio {
    (&a.0 * &b.1 - &b.0 * &a.1, &a.1 * &b.1)
}

fn times(a: &Ratio, b: &Ratio) -> Ratio {
    (&a.0 * &b.0, &a.1 * &b.1)
}

fn over(a: &Ratio, b: &Ratio) -> Option<Ratio> {
    (sign(b) != 0).then(|| (&a.0 * &b.1 * sign(b), &a.1 * &b.0 * sign(b)))
}

/// The quotient by `div`, `quot` or `ediv`, for a rounding of 0, 1 or 2.
fn quotient(rounding: usize, a: &Ratio, b: &Ratio) -> Option<Ratio> {
    let exact = over(a, b)?;
    let rounds_up = [false, sign(&exact) < 0, sign(b) < 0][rounding];
    Some(whole(if rounds_up { exact.0.div_ceil(&exact.1) } else { exact.0.div_floor(&exact.1) }))
}

fn remainder(rounding: usize, a: &Ratio, b: &Ratio) -> Option<Ratio> {
    Some(minus(a, &times(b, &quotient(rounding, a, b)?)))
}

fn power(base: &Ratio, exponent: &Ratio) -> Option<Ratio> {
    let exponent = u32::try_from(&exponent.0).ok()?;
    Some((base.0.pow(exponent), base.1.pow(exponent)))
}

impl Generator {
    fn leaf(&mut self) -> Number {
        let points = grid(2, REACH).into_iter();
        let (index, value) = (self.rng.usize(..3), self.rng.i64(-2..=3));
        match ["x", "y"].get(index) {
            Some(name) => Sample {
                text: name.to_string(),
                built: Var::at(index).into(),
                values: points.map(|point| Some(whole(point[index]))).collect(),
            },
            None => Sample {
                text: format!("({value})"),
                built: value.into(),
                values: points.map(|_| Some(whole(value))).collect(),
            },
        }
    }

    fn number(&mut self, depth: u32) -> Number {
        type Case = (&'static str, fn(Expr, Expr) -> Expr, fn(&Ratio, &Ratio) -> Option<Ratio>);
        const CASES: [Case; 16] = [
            ("(A^B)", |a, b| a.pow(b), power),
            ("(A + B)", |a, b| a + b, |a, b| Some(minus(a, &times(b, &whole(-1))))),
            ("(A - B)", |a, b| a - b, |a, b| Some(minus(a, b))),
            ("(A*B)", |a, b| a * b, |a, b| Some(times(a, b))),
            ("(A div B)", |a, b| a.div_floor(b), |a, b| quotient(0, a, b)),
            ("quot(A, B)", |a, b| a.div_trunc(b), |a, b| quotient(1, a, b)),
            ("ediv(A, B)", |a, b| a.div_euclid(b), |a, b| quotient(2, a, b)),
            ("(A mod B)", |a, b| a.mod_floor(b), |a, b| remainder(0, a, b)),
            ("rem(A, B)", |a, b| a.rem_trunc(b), |a, b| remainder(1, a, b)),
            ("emod(A, B)", |a, b| a.rem_euclid(b), |a, b| remainder(2, a, b)),
            (
                "min(A, B)",
                |a, b| a.min(b),
                |a, b| Some(if sign(&minus(a, b)) < 0 { a } else { b }.clone()),
            ),
            (
                "max(A, B)",
                |a, b| a.max(b),
                |a, b| Some(if sign(&minus(a, b)) > 0 { a } else { b }.clone()),
            ),
            ("(abs(A) - B)", |a, b| a.abs() - b, |a, b| Some(minus(&times(a, &whole(sign(a))), b))),
            ("(A/B)", |a, b| a / b, over),
            ("(A/B)", |a, b| a / b, over),
            ("(-A/B)", |a, b| -a / b, |a, b| over(&times(a, &whole(-1)), b)),
        ];
        if depth == 0 || self.rng.u8(..5) == 0 {
            return self.leaf();
        }
        if self.rng.u8(..12) == 0 {
            let Sample { text, built, values } = self.condition(depth - 1);
            let values = values.into_iter().map(|holds| Some(whole(u8::from(holds)))).collect();
            return Sample { text, built: built.into(), values };
        }
        let case = self.rng.usize(..if self.has_fractions { 16 } else { 13 });
        let (pattern, build, compute) = CASES[case];
        let (a, b) = (self.number(depth - 1), self.number(if case == 0 { 0 } else { depth - 1 }));
        let values = a.values.iter().zip(&b.values).map(|(a, b)| compute(a.as_ref()?, b.as_ref()?));
        let (values, text) =
            (values.collect(), pattern.replace('A', &a.text).replace('B', &b.text));
        Sample { text, built: build(a.built, b.built), values }
    }

    pub fn condition(&mut self, depth: u32) -> Sample<Condition, bool> {
        type Logic = (&'static str, fn(Condition, Condition) -> Condition, fn(bool, bool) -> bool);
        const LOGIC: [Logic; 4] = [
            ("(A and not B)", |a, b| a & !b, |a, b| a && !b),
            ("(A or B)", |a, b| a | b, |a, b| a || b),
            ("(A -> B)", Condition::implies, |a, b| !a || b),
            ("(A <-> B)", Condition::iff, |a, b| a == b),
        ];
        type Test = (&'static str, fn(Expr, Expr) -> Condition, fn(&Ratio) -> bool);
        const TESTS: [Test; 8] = [
            ("(A = B)", |a, b| a.eq(b), |gap| sign(gap) == 0),
            ("(A != B)", |a, b| a.ne(b), |gap| sign(gap) != 0),
            ("(A < B)", |a, b| a.lt(b), |gap| sign(gap) < 0),
            ("(A <= B)", |a, b| a.le(b), |gap| sign(gap) <= 0),
            ("(A > B)", |a, b| a.gt(b), |gap| sign(gap) > 0),
            ("(A >= B)", |a, b| a.ge(b), |gap| sign(gap) >= 0),
            ("alldifferent(A, B)", |a, b| Condition::all_different([a, b]), |gap| sign(gap) != 0),
            (
                "(A - B in {-2..0, 2})",
                |a, b| (a - b).within([-2..=0, 2..=2]),
                |gap| [-2, -1, 0, 2].iter().any(|member| gap.0 == &gap.1 * member),
            ),
        ];
        let fill = |pattern: &str, a: &str, b: &str| pattern.replace('A', a).replace('B', b);
        if depth > 0 && self.rng.u8(..4) == 0 {
            let (pattern, build, compute) = LOGIC[self.rng.usize(..LOGIC.len())];
            let (a, b) = (self.condition(depth - 1), self.condition(depth - 1));
            let values = a.values.iter().zip(&b.values).map(|(a, b)| compute(*a, *b)).collect();
            return Sample {
                text: fill(pattern, &a.text, &b.text),
                built: build(a.built, b.built),
                values,
            };
        }
        let (pattern, build, test) = TESTS[self.rng.usize(..TESTS.len())];
        let (a, b) = (self.number(depth), self.number(depth.saturating_sub(1)));
        let pairs = a.values.iter().zip(&b.values).map(|(a, b)| a.as_ref().zip(b.as_ref()));
        let values = pairs.map(|pair| pair.is_some_and(|(a, b)| test(&minus(a, b)))).collect();
        Sample { text: fill(pattern, &a.text, &b.text), built: build(a.built, b.built), values }
    }
}

#[test]
fn the_reader_the_builder_and_the_printer_agree_with_rational_arithmetic() {
    for seed in 0..3000 {
        let sample = Generator { rng: Rng::with_seed(seed), has_fractions: true }.condition(3);
        let points = grid(2, REACH).into_iter().zip(&sample.values);
        let expected: Vec<_> =
            points.filter(|(_, holds)| **holds).map(|(point, _)| point).collect();
        let read = parse(&format!("var x, y; {}", sample.text));
        let mut built = Model::new();
        built.var("x", ..);
        built.var("y", ..);
        built.require(sample.built);
        let printed = parse(&read.to_string());
        for (route, model) in [("read", read), ("built", built), ("printed", printed)] {
            assert_eq!(solutions(&model, REACH), expected, "{route}, seed {seed}: {}", sample.text);
        }
    }
}
