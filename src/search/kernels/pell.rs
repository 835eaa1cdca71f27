//! Two variables on a hyperbola with irrational asymptotes. Completing the squares gives
//! `X^2 - D*Y^2 = N`, whose solutions come from continued fractions, by the method of Lagrange,
//! Matthews and Mollin. The time hardly depends on the box.

use super::equation::{Abandoned, Equation, Tuples};
use super::{Kernel, Workspace};
use crate::arith::univariate::exact_quotient;
use crate::arith::{Int, Stop};

/// `D` and `N` stay below this, so that the continued fractions run in words.
const LIMIT: i64 = 1 << 30;

/// The equation `a*x^2 + b*x*y + c*y^2 + d*x + e*y + f = 0`, with `u = 2*a*x + b*y + d`, as
/// `u^2 = D*y^2 + 2*E*y + F`.
pub(super) struct Pell {
    /// `a`, `b` and `d`.
    u: [Int; 3],
    discriminant: i64,
    second: Second,
    norm: i64,
    /// The greatest `|Y|` in the box.
    reach: Int,
}

/// How the square in `y` is completed.
enum Second {
    /// `X = u` and `Y = y + E/D`, if that quotient, kept here, is whole.
    Shifted(Int),
    /// `X = D*y + E` and `Y = u`, with `E` kept here.
    Scaled(Int),
}

impl Pell {
    pub fn plan(equation: &Equation) -> Option<Pell> {
        if equation.arity() != 2 || equation.polynomial.degree() != 2 {
            return None;
        }
        let coefficient = |exponents: (u32, u32)| {
            let mut terms = equation.polynomial.terms().iter();
            let term = terms.find(|term| (term.degree_in(0), term.degree_in(1)) == exponents);
            term.map_or(Int::ZERO, |term| term.coefficient.clone())
        };
        let [a, b, c, d, e, f] = [(2, 0), (1, 1), (0, 2), (1, 0), (0, 1), (0, 0)].map(coefficient);
        let wide = &b * &b - &a * c * 4;
        // A discriminant that is no square leaves `a` other than 0.
        let discriminant =
            wide.to_i64().filter(|d| (1..LIMIT).contains(d) && d.isqrt().pow(2) != *d)?;
        let (linear, constant) = (&b * &d - &a * e * 2, &d * &d - &a * f * 4);
        let magnitude = |variable: usize| {
            let range = &equation.ranges[variable];
            Some(range.low()?.abs().max(range.high()?.abs()))
        };
        let (norm, reach, second) = match exact_quotient(&linear, &wide) {
            Some(shift) => {
                (constant - linear * &shift, magnitude(1)? + shift.abs(), Second::Shifted(shift))
            }
            None => {
                let reach = a.abs() * magnitude(0)? * 2 + b.abs() * magnitude(1)? + d.abs();
                (&linear * &linear - wide * constant, reach, Second::Scaled(linear))
            }
        };
        let norm = norm.to_i64().filter(|norm| (1..LIMIT as u64).contains(&norm.unsigned_abs()))?;
        Some(Pell { u: [a, b, d], discriminant, second, norm, reach })
    }

    /// A solution of `X^2 - D*Y^2 = norm` from the continued fraction of `(root + sqrt D) / |norm|`,
    /// where `root^2 = D` modulo the norm. If there is one, it shows within two periods.
    fn expand(&self, root: i64, norm: i64, stop: &Stop) -> Result<Option<[Int; 2]>, Abandoned> {
        let floor_root = self.discriminant.isqrt();
        let (mut p, mut q, mut sign) = (root, norm.abs(), 1);
        let (mut earlier, mut latest) = ([Int::from(-p), Int::ONE], [Int::from(q), Int::ZERO]);
        let mut first_reduced = None;
        loop {
            stop.check()?;
            let whole = (p + floor_root).div_euclid(q.abs());
            let term = if q > 0 { whole } else { -whole - 1 };
            let next = [0, 1].map(|index| &latest[index] * term + &earlier[index]);
            earlier = std::mem::replace(&mut latest, next);
            p = term * q - p;
            (q, sign) = ((self.discriminant - p * p) / q, -sign);
            // The convergent's norm is `sign * q * |norm|`.
            if sign * q == norm.signum() {
                return Ok(Some(latest));
            }
            if first_reduced == Some((p, q, sign)) {
                return Ok(None);
            }
            if (1..=floor_root).contains(&p) && (floor_root - p + 1..=floor_root + p).contains(&q) {
                first_reduced.get_or_insert((p, q, sign));
            }
        }
    }

    /// Adds `|X|` and `|Y|` of each product of `start` with a power of `unit` that is within reach.
    fn orbit(
        &self,
        start: &[Int; 2],
        unit: &[Int; 2],
        stop: &Stop,
        points: &mut Vec<[Int; 2]>,
    ) -> Result<(), Abandoned> {
        for step in [unit[1].clone(), -&unit[1]] {
            let [mut x, mut y] = start.clone();
            loop {
                stop.check()?;
                let height = y.abs();
                if height <= self.reach {
                    points.push([x.abs(), height.clone()]);
                }
                (x, y) =
                    (&x * &unit[0] + &y * &step * self.discriminant, &x * &step + &y * &unit[0]);
                // Along an orbit the height falls, and then rises for ever.
                if y.abs() > height.max(self.reach.clone()) {
                    break;
                }
                if points.len() > Tuples::CAPACITY / 16 {
                    return Err(Abandoned::TooLarge);
                }
            }
        }
        Ok(())
    }

    /// The variables' values at a solution `(X, Y)`, if they are whole.
    fn restore(&self, first: Int, second: Int) -> Option<[Int; 2]> {
        let (u, y) = match &self.second {
            Second::Shifted(shift) => (first, second - shift),
            Second::Scaled(linear) => {
                (second, exact_quotient(&(first - linear), &self.discriminant.into())?)
            }
        };
        let [a, b, d] = &self.u;
        Some([exact_quotient(&(u - b * &y - d), &(a * 2))?, y])
    }
}

impl Kernel for Pell {
    fn cost(&self) -> f64 {
        let bits = self.reach.bits() as f64;
        let period = (self.discriminant as f64).sqrt();
        3000.0 + 2.0 * self.norm.abs() as f64 + period * (300.0 + period) + bits * (30.0 + bits)
    }

    fn run(&self, equation: &Equation, workspace: &mut Workspace) -> Result<Tuples, Abandoned> {
        let stop = &workspace.stop;
        let unit = self.expand(0, 1, stop)?.ok_or(Abandoned::TooLarge)?;
        let mut points = Vec::new();
        // A solution is a common factor times a coprime solution for a smaller norm.
        for common in
            (1..=self.norm.abs().isqrt()).filter(|common| self.norm % (common * common) == 0)
        {
            let norm = self.norm / (common * common);
            // The other half of the roots gives the conjugates, which differ only in sign.
            for root in (0..=norm.abs() / 2).take_while(|_| stop.check().is_ok()) {
                if (root * root - self.discriminant) % norm == 0
                    && let Some(start) = self.expand(root, norm, stop)?
                {
                    self.orbit(&start.map(|part| part * common), &unit, stop, &mut points)?;
                }
            }
            stop.check()?;
        }
        let signed = |[x, y]: [Int; 2]| [(-&x, -&y), (-&x, y.clone()), (x.clone(), -&y), (x, y)];
        let mut zeros: Vec<[Int; 2]> =
            points.into_iter().flat_map(signed).filter_map(|(x, y)| self.restore(x, y)).collect();
        zeros.sort_unstable();
        zeros.dedup();
        let mut found = Tuples::default();
        zeros.iter().try_for_each(|zero| found.offer(equation, zero))?;
        Ok(found)
    }
}
