//! The quotient and the remainder of a division. A zero divisor gives the quotient 0 and leaves the
//! whole dividend, so `dividend = quotient * divisor + remainder` always holds; another rule says so.

use super::{Narrowed, Propagator, Standing, Workspace, bounds_of};
use crate::arith::{Bounds, Fit, Number, Polynomial, Rounding};
use crate::propagate::{Change, Halt, Literal, Store, VarId, View};

#[derive(Clone, Debug)]
pub(crate) struct Division {
    pub rounding: Rounding,
    pub dividend: VarId,
    pub divisor: VarId,
    pub quotient: VarId,
    pub remainder: VarId,
    /// Holds exactly when the divisor is not 0. `None` always holds.
    pub is_defined: Option<Literal>,
}

/// The quotients and the remainders for divisors of one sign.
struct Results<N> {
    quotients: Bounds<N>,
    remainders: Bounds<N>,
}

impl<N: Number> Results<N> {
    /// For positive divisors, rounding down.
    fn floored(dividend: &Bounds<N>, divisor: &Bounds<N>) -> Fit<Results<N>> {
        let by = |is_large: bool| if is_large { &divisor.high } else { &divisor.low };
        let quotients = Bounds {
            low: dividend.low.over_floor(by(dividend.low >= N::ZERO))?,
            high: dividend.high.over_floor(by(dividend.high < N::ZERO))?,
        };
        let mut remainders = Bounds { low: N::ZERO, high: divisor.high.previous()? };
        if dividend.low >= N::ZERO {
            remainders.high = remainders.high.min(dividend.high.clone());
        }
        if quotients.is_point() {
            let exact = dividend.minus(&divisor.scaled(&quotients.low)?)?;
            remainders = remainders.meet(&exact).unwrap_or(remainders);
        }
        Ok(Results { quotients, remainders })
    }

    fn flipped(self, quotients: bool, remainders: bool) -> Fit<Results<N>> {
        Ok(Results {
            quotients: if quotients { self.quotients.negated()? } else { self.quotients },
            remainders: if remainders { self.remainders.negated()? } else { self.remainders },
        })
    }
}

impl Division {
    /// Every rounding is a floor division of signed arguments. This tries one choice of signs, and
    /// gives the dividends, divisors, quotients and remainders that it leaves possible.
    fn case<N: Number>(
        &self,
        store: &Store,
        dividend: Bounds<N>,
        divisor: Bounds<N>,
    ) -> Fit<Option<[Bounds<N>; 4]>> {
        let is_negative = divisor.low < N::ZERO;
        let flips_dividend = match self.rounding {
            Rounding::Floor => is_negative,
            Rounding::Euclid => false,
            Rounding::Truncate => dividend.low < N::ZERO,
        };
        let signed = if flips_dividend { dividend.negated()? } else { dividend.clone() };
        let results = Results::floored(&signed, &divisor.magnitudes()?)?
            .flipped(flips_dividend != is_negative, flips_dividend)?;
        let quotients = results.quotients.meet(&store.bounds(self.quotient)?);
        let remainders = results.remainders.meet(&store.bounds(self.remainder)?);
        let Some((quotients, remainders)) = quotients.zip(remainders) else { return Ok(None) };
        let beyond = remainders.magnitudes()?.low.next()?;
        let divisor =
            if is_negative { divisor.at_most(beyond.negated()?) } else { divisor.at_least(beyond) };
        Ok(divisor.map(|divisor| [dividend, divisor, quotients, remainders]))
    }
}

impl Propagator for Division {
    fn name(&self) -> &'static str {
        "division"
    }

    fn watched(&self) -> Vec<Change> {
        let variables = [self.dividend, self.divisor, self.quotient, self.remainder];
        bounds_of(variables.into_iter().chain(self.is_defined.map(|literal| literal.view.var())))
    }

    fn narrow<N: Number>(&self, store: &mut Store, _: &mut Workspace) -> Narrowed {
        let (dividend, divisor) =
            (store.bounds::<N>(self.dividend)?, store.bounds::<N>(self.divisor)?);
        let dividends = match self.rounding {
            Rounding::Truncate => [dividend.at_most(N::from_word(-1)), dividend.at_least(N::ZERO)],
            _ => [Some(dividend.clone()), None],
        };
        let zero = || Bounds::point(N::ZERO);
        let mut hull = (divisor.has_zero()
            && self.is_defined.is_some_and(|literal| !store.is_true(literal)))
        .then(|| [dividend.clone(), zero(), zero(), dividend.clone()]);
        for divisor in divisor.without_zero().into_iter().flatten() {
            for dividend in dividends.iter().flatten() {
                let Some(mut case) = self.case(store, dividend.clone(), divisor.clone())? else {
                    continue;
                };
                for (bounds, other) in case.iter_mut().zip(hull.into_iter().flatten()) {
                    *bounds = other.join(bounds.clone());
                }
                hull = Some(case);
            }
        }
        let variables = [self.dividend, self.divisor, self.quotient, self.remainder];
        for (var, bounds) in variables.into_iter().zip(hull.ok_or(Halt::Failed)?) {
            store.confine(var, bounds)?;
        }
        Ok(Standing::entailed_if(dividend.is_point() && divisor.is_point()))
    }

    fn state_facts(&self, store: &Store, facts: &mut Vec<Polynomial>) {
        let remainder = Polynomial::variable(self.remainder);
        let positive = [View::of(self.divisor), -View::of(self.divisor)]
            .into_iter()
            .find(|&v| store.word(v) >= 1);
        if let Some(size) = positive {
            let largest = &Polynomial::from(size) - &Polynomial::constant(1);
            facts.extend([&largest - &remainder, &largest + &remainder]);
        }
        if store.words(self.dividend).0 >= 0 {
            let dividend = Polynomial::variable(self.dividend);
            facts.push(&dividend - &Polynomial::variable(self.quotient));
            facts.extend((store.words(self.divisor).0 >= 0).then(|| &dividend - &remainder));
        }
    }
}
