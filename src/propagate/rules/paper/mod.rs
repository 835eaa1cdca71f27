//! The rules of Apt and Zoeteweij. Each narrows one occurrence of a variable in one monomial.
//!
//! Their linear, multiplication, exponentiation and root rules are the polynomial rules on
//! constraints of special shapes, so one type serves all and only the names differ.

mod counted;
mod divided;

use std::sync::Arc;

use super::{Narrowed, Propagator, Relation, Standing, Workspace, bounds_of};
use crate::arith::{Bounds, Effort, Int, Number, Quotient, Term};
use crate::propagate::{Change, Halt, Operation, Store, VarId};
use counted::Counted;
pub(crate) use divided::Divided;

/// The terms stand in `relation` to the constant. In a product `x * x`, a monomial lists its
/// variable twice.
#[derive(Debug)]
pub(crate) struct Constraint {
    pub terms: Vec<Term>,
    pub relation: Relation,
    pub constant: Int,
}

#[derive(Clone, Debug)]
pub(crate) struct Occurrence {
    pub name: &'static str,
    pub constraint: Arc<Constraint>,
    pub term: u32,
    pub factor: u32,
    /// Method 1b's form of the rule.
    pub divided: Option<Box<Divided>>,
}

impl Occurrence {
    pub fn new(
        name: &'static str,
        constraint: &Arc<Constraint>,
        term: usize,
        factor: usize,
    ) -> Self {
        Occurrence {
            name,
            constraint: constraint.clone(),
            term: term as u32,
            factor: factor as u32,
            divided: None,
        }
    }

    fn own_term(&self) -> &Term {
        &self.constraint.terms[self.term as usize]
    }

    /// The variable that the rule narrows, and its exponent.
    pub fn target(&self) -> (VarId, u32) {
        self.own_term().monomial[self.factor as usize]
    }

    fn cofactors(&self) -> impl Iterator<Item = (VarId, u32)> + '_ {
        let factors = self.own_term().monomial.iter().enumerate();
        factors.filter(|(place, _)| *place != self.factor as usize).map(|(_, power)| *power)
    }

    fn other_terms(&self) -> impl Iterator<Item = &Term> {
        let terms = &self.constraint.terms;
        terms[..self.term as usize].iter().chain(&terms[self.term as usize + 1..])
    }

    /// Keeps the target's values whose power is in `powers`.
    #[inline]
    fn extract_root<N: Number>(
        &self,
        powers: Option<Bounds<N>>,
        store: &mut Store,
        counted: &mut Counted,
    ) -> Result<(), Halt> {
        let ((var, exponent), powers) = (self.target(), powers.ok_or(Halt::Failed)?);
        if exponent == 1 {
            return store.confine(var, powers);
        }
        counted.record(Operation::Root);
        store.confine(var, store.bounds::<N>(var)?.with_power(exponent, &powers)?)
    }

    /// An interval that holds the target's powers: its own domain, or that domain's powers.
    #[inline]
    fn own_powers<N: Number>(&self, store: &Store) -> Result<Bounds<N>, Halt> {
        let (var, exponent) = self.target();
        Ok(store.bounds::<N>(var)?.power(exponent)?)
    }

    /// Trims a bound at which `cofactor * target^n` would equal `rest`.
    fn exclude<N: Number>(&self, rest: &N, cofactor: &N, store: &mut Store) -> Result<(), Halt> {
        let (var, exponent) = self.target();
        if *cofactor == N::ZERO {
            return if *rest == N::ZERO { Err(Halt::Failed) } else { Ok(()) };
        }
        let Bounds { low, high } = store.bounds::<N>(var)?;
        if low.power(exponent)?.times(cofactor)? == *rest {
            store.raise(var, &low.next()?)?;
        }
        if high.power(exponent)?.times(cofactor)? == *rest {
            store.lower(var, &high.previous()?)?;
        }
        Ok(())
    }
}

impl Propagator for Occurrence {
    fn name(&self) -> &'static str {
        self.name
    }

    fn watched(&self) -> Vec<Change> {
        let others = self.other_terms().flat_map(|term| term.monomial.iter().copied());
        let (var, exponent) = self.target();
        // With a gap in the allowed values, a move of the target's own bound can open more to cut.
        let has_gap = exponent % 2 == 0 || self.constraint.relation == Relation::NotEqual;
        bounds_of(others.chain(self.cofactors()).map(|power| power.0).chain(has_gap.then_some(var)))
    }

    fn narrow<N: Number>(&self, store: &mut Store, workspace: &mut Workspace) -> Narrowed {
        let counted = &mut Counted(workspace.operations.as_deref_mut());
        if let Some(divided) = &self.divided
            && self.cofactors().all(|(var, _)| !store.contains(var, 0))
        {
            let powers = divided.powers::<N>(self, store, counted)?;
            return self.extract_root(powers, store, counted).map(|()| Standing::Open);
        }
        let mut rest = Bounds::point(N::from_int(&self.constraint.constant)?);
        for term in self.other_terms() {
            rest = rest.minus(&counted.term(
                &term.coefficient,
                term.monomial.iter().copied(),
                store,
            )?)?;
            counted.record(Operation::Sum);
        }
        let cofactor = counted.term::<N>(&self.own_term().coefficient, self.cofactors(), store)?;
        if self.constraint.relation == Relation::NotEqual {
            if rest.is_point() && cofactor.is_point() {
                self.exclude(&rest.low, &cofactor.low, store)?;
            }
            return Ok(Standing::Open);
        }
        let is_unit = cofactor.is_point() && cofactor.low.magnitude()? == N::ONE;
        counted.record(if is_unit { Operation::Scaling } else { Operation::Quotient });
        let powers = match self.constraint.relation {
            Relation::AtMost => {
                self.own_powers::<N>(store)?.with_product_at_most(&cofactor, &rest.high)?
            }
            _ if is_unit => Some(rest.scaled(&cofactor.low)?),
            _ => match rest.over(&cofactor, Effort::Exact(&store.stop))? {
                Quotient::All => return Ok(Standing::Open),
                Quotient::Within(powers) => Some(powers),
                Quotient::Empty => None,
            },
        };
        self.extract_root(powers, store, counted).map(|()| Standing::Open)
    }
}
