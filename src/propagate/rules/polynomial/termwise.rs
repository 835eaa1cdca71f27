//! Bounds each term by what the others leave for it, and each variable by its term.

use smallvec::SmallVec;

use super::residual::{Residual, ResidualTerm};
use super::{Narrowed, Relation, Standing};
use crate::arith::{Bounds, Effort, Fit, Number};
use crate::propagate::rules::product::DIVISOR_EFFORT;
use crate::propagate::{Halt, Store};

/// One end of a sum, with its infinite terms counted apart so that any one can be taken out again.
struct End<N> {
    finite_part: N,
    open_terms: usize,
}

impl<N: Number> End<N> {
    #[inline]
    fn add(&mut self, end: &N) -> Fit<()> {
        if end.is_finite() {
            self.finite_part = self.finite_part.plus(end)?;
        } else {
            self.open_terms += 1;
        }
        Ok(())
    }

    #[inline]
    fn total(&self) -> Option<&N> {
        (self.open_terms == 0).then_some(&self.finite_part)
    }

    /// What a term with this end must be for the sum to be 0 while all others are at this end.
    #[inline]
    fn balance(&self, end: &N) -> Fit<Option<N>> {
        match (self.open_terms, end.is_finite()) {
            (0, _) => end.minus(&self.finite_part).map(Some),
            (1, false) => self.finite_part.negated().map(Some),
            _ => Ok(None),
        }
    }
}

#[inline]
pub(super) fn narrow<N: Number>(
    residual: &mut Residual,
    relation: Relation,
    store: &mut Store,
) -> Narrowed {
    let constant = N::from_int(&residual.constant)?;
    let mut low = End { finite_part: constant.clone(), open_terms: 0 };
    let mut high = End { finite_part: constant, open_terms: 0 };
    let mut ranges = SmallVec::<[Bounds<N>; 64]>::new();
    for curve in &mut residual.curves {
        ranges.push(curve.range(store)?);
    }
    let single_terms = residual.terms.iter().filter(|term| !term.is_in_curve);
    for term in single_terms.clone() {
        ranges.push(
            store.product::<N>(residual.powers(term))?.scaled(&N::from_int(&term.coefficient)?)?,
        );
    }
    for range in &ranges {
        low.add(&range.low)?;
        high.add(&range.high)?;
    }
    let is_equation = relation == Relation::Equal;
    if low.total().is_some_and(|least| *least > N::ZERO)
        || (is_equation && high.total().is_some_and(|most| *most < N::ZERO))
    {
        return Err(Halt::Failed);
    }
    if high.total().is_some_and(|most| *most <= N::ZERO)
        && (!is_equation || low.total() == Some(&N::ZERO))
    {
        return Ok(Standing::Entailed);
    }
    // What the other terms leave for one, if that is less than it could be.
    let allowed = |range: &Bounds<N>| -> Fit<Option<Bounds<N>>> {
        let most = low.balance(&range.low)?.filter(|most| *most < range.high);
        let least = if is_equation {
            high.balance(&range.high)?.filter(|least| *least > range.low)
        } else {
            None
        };
        Ok((most.is_some() || least.is_some()).then(|| Bounds {
            low: least.unwrap_or_else(|| range.low.clone()),
            high: most.unwrap_or_else(|| range.high.clone()),
        }))
    };
    let (curve_ranges, term_ranges) = ranges.split_at(residual.curves.len());
    for (curve, range) in residual.curves.iter().zip(curve_ranges) {
        if let Some(allowed) = allowed(range)? {
            curve.narrow(&allowed, store)?;
        }
    }
    for (term, range) in single_terms.zip(term_ranges) {
        if let Some(allowed) = allowed(range)? {
            narrow_term(residual, term, allowed, store)?;
        }
    }
    Ok(Standing::Open)
}

#[inline]
fn narrow_term<N: Number>(
    residual: &Residual,
    term: &ResidualTerm,
    allowed: Bounds<N>,
    store: &mut Store,
) -> Result<(), Halt> {
    let coefficient = N::from_int(&term.coefficient)?;
    let allowed = if coefficient < N::ZERO { allowed.negated()? } else { allowed };
    let size = coefficient.magnitude()?;
    let allowed = Bounds::new(allowed.low.over_ceil(&size)?, allowed.high.over_floor(&size)?)
        .ok_or(Halt::Failed)?;
    let powers = residual.powers(term);
    if let [(var, exponent)] = *powers {
        return store.confine(var, store.bounds::<N>(var)?.with_power(exponent, &allowed)?);
    }
    // The products of the factors after each one, so that a long monomial takes linear time.
    let mut after = SmallVec::<[Bounds<N>; 16]>::new();
    let mut product = Bounds::point(N::ONE);
    for &(var, exponent) in powers[1..].iter().rev() {
        let longer = product.times(&store.bounds::<N>(var)?.power(exponent)?)?;
        after.push(std::mem::replace(&mut product, longer));
    }
    after.push(product);
    // The product of several factors has too many values for a look at divisors to trim it.
    let effort = if powers.len() == 2 { DIVISOR_EFFORT } else { Effort::Steps(0) };
    let mut before = Bounds::point(N::ONE);
    for (&(var, exponent), after) in powers.iter().zip(after.iter().rev()) {
        let domain = store.bounds::<N>(var)?;
        let own = domain.power(exponent)?;
        let narrowed =
            own.with_product(&before.times(after)?, &allowed, effort)?.ok_or(Halt::Failed)?;
        if narrowed != own {
            store.confine(var, domain.with_power(exponent, &narrowed)?)?;
        }
        before = before.times(&narrowed)?;
    }
    Ok(())
}
