//! Method 1b: the division is split over the sum, and common powers are divided out.

use indexmap::IndexMap;

use super::counted::Counted;
use super::{Occurrence, Relation};
use crate::arith::{Bounds, Int, Monomial, Number, RationalBounds, Term};
use crate::propagate::{Halt, Operation, Store};

/// The rest of the constraint over the target's cofactor, as a sum of fractions.
#[derive(Clone, Debug)]
pub(crate) struct Divided {
    /// Each denominator's powers, with the terms of its numerator. All share the cofactor's
    /// coefficient, which is left out here.
    fractions: Vec<(Monomial, Vec<Term>)>,
}

/// The powers of `monomial` that are left after cancelling with `other`.
fn cancel(monomial: &Monomial, other: &Monomial) -> Monomial {
    let exponent_in_other =
        |var| other.iter().find(|power| power.0 == var).map_or(0, |power| power.1);
    let reduced = monomial
        .iter()
        .map(|&(var, exponent)| (var, exponent.saturating_sub(exponent_in_other(var))));
    reduced.filter(|power| power.1 > 0).collect()
}

impl Divided {
    /// The divided form of a rule, unless there is no variable to divide by.
    pub fn new(rule: &Occurrence) -> Option<Divided> {
        let cofactor: Monomial = rule.cofactors().collect();
        if cofactor.is_empty() || rule.constraint.relation == Relation::NotEqual {
            return None;
        }
        let constant = Term { coefficient: -&rule.constraint.constant, monomial: Monomial::new() };
        let mut fractions: IndexMap<Monomial, Vec<Term>> = IndexMap::new();
        for term in rule.other_terms().chain([&constant]).filter(|term| !term.coefficient.is_zero())
        {
            let moved = Term {
                coefficient: -&term.coefficient,
                monomial: cancel(&term.monomial, &cofactor),
            };
            fractions.entry(cancel(&cofactor, &term.monomial)).or_default().push(moved);
        }
        Some(Divided { fractions: fractions.into_iter().collect() })
    }

    /// The powers that the target may have. No variable of the cofactor can be 0.
    pub(super) fn powers<N: Number>(
        &self,
        rule: &Occurrence,
        store: &Store,
        counted: &mut Counted,
    ) -> Result<Option<Bounds<N>>, Halt> {
        let coefficient: &Int = &rule.own_term().coefficient;
        let mut sum: Option<RationalBounds<N>> = None;
        for (denominator, terms) in &self.fractions {
            let mut numerator = Bounds::point(N::ZERO);
            for (place, term) in terms.iter().enumerate() {
                numerator = numerator.plus(&counted.term(
                    &term.coefficient,
                    term.monomial.iter().copied(),
                    store,
                )?)?;
                if place > 0 {
                    counted.record(Operation::Sum);
                }
            }
            let denominator = counted.term(coefficient, denominator.iter().copied(), store)?;
            counted.record(Operation::RationalQuotient);
            let mut fraction = RationalBounds::quotient(&numerator, &denominator)?;
            if let Some(earlier) = sum {
                counted.record(Operation::RationalSum);
                fraction = earlier.plus(&fraction)?;
            }
            sum = Some(fraction);
        }
        let (low, high) = sum.map_or(Ok((N::ZERO, N::ZERO)), |sum| sum.rounded_inward())?;
        if rule.constraint.relation == Relation::Equal {
            return Ok(Bounds::new(low, high));
        }
        let negative_factors =
            rule.cofactors().filter(|&(var, exponent)| exponent % 2 == 1 && store.words(var).1 < 0);
        let is_negative = (negative_factors.count() % 2 == 1) != coefficient.is_negative();
        let own = rule.own_powers::<N>(store)?;
        Ok(if is_negative { own.at_least(low) } else { own.at_most(high) })
    }
}
