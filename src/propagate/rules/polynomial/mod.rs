//! A polynomial is 0, or at most 0. This is the main rule of `auto`.
//!
//! It works on the residual: what is left of the polynomial once fixed variables are put in and
//! like terms are merged. That is often far simpler than the polynomial itself.

mod corner;
mod curve;
mod divisibility;
mod plane;
mod residual;
mod termwise;

use super::{Cost, Narrowed, Propagator, Relation, Standing, Workspace, bounds_of, state_zero};
use crate::arith::{Big, Number, Polynomial};
use crate::propagate::Throttle;
use crate::propagate::{Change, Halt, Store};
pub(crate) use corner::Corner;
pub(crate) use plane::Plane;
pub(crate) use residual::Residual;

#[derive(Clone, Debug)]
pub(crate) struct PolynomialRule {
    pub polynomial: Polynomial,
    /// `Equal` or `AtMost`, against 0.
    pub relation: Relation,
    /// The rule's place among the plan's polynomial rules.
    pub slot: u32,
    /// The reversible cell that holds the depth of the current residual.
    pub depth_cell: u32,
    /// Bound the powers of one variable together.
    pub has_curves: bool,
    pub corner: Option<Box<Corner>>,
}

/// The residuals along the current branch, each with more variables fixed than the one before.
#[derive(Clone, Debug)]
pub(crate) struct Memory {
    residuals: Vec<Residual>,
    corner_throttle: Throttle,
}

impl Memory {
    pub fn new(rule: &PolynomialRule) -> Memory {
        Memory { residuals: vec![Residual::new(rule)], corner_throttle: Throttle::default() }
    }
}

impl PolynomialRule {
    /// The residual as the rule last saw it. Variables fixed since then are still in it.
    pub fn residual<'a>(&self, store: &Store, workspace: &'a Workspace) -> &'a Residual {
        &workspace.polynomials[self.slot as usize].residuals[store.cell(self.depth_cell) as usize]
    }

    #[inline]
    fn update<'a>(
        &self,
        store: &mut Store,
        residuals: &'a mut Vec<Residual>,
    ) -> Result<&'a mut Residual, Halt> {
        let depth = store.cell(self.depth_cell) as usize;
        if !residuals[depth].variables.iter().any(|&var| store.is_fixed(var)) {
            return Ok(&mut residuals[depth]);
        }
        if residuals.len() == depth + 1 {
            residuals.push(Residual::default());
        }
        let (earlier, later) = residuals.split_at_mut(depth + 1);
        later[0].reduce_from(&earlier[depth], store, self)?;
        store.set_cell(self.depth_cell, depth as u64 + 1);
        Ok(&mut later[0])
    }
}

impl Propagator for PolynomialRule {
    fn name(&self) -> &'static str {
        if self.relation == Relation::Equal {
            "polynomial equality"
        } else {
            "polynomial inequality"
        }
    }

    fn watched(&self) -> Vec<Change> {
        bounds_of(self.polynomial.variables())
    }

    fn cost(&self) -> Cost {
        if self.polynomial.terms().len() <= 8 { Cost::Medium } else { Cost::High }
    }

    fn narrow<N: Number>(&self, store: &mut Store, workspace: &mut Workspace) -> Narrowed {
        let memory = &mut workspace.polynomials[self.slot as usize];
        let residual = self.update(store, &mut memory.residuals)?;
        if residual.is_impossible {
            return Err(Halt::Failed);
        }
        let standing = termwise::narrow::<N>(residual, self.relation, store)?;
        if standing == Standing::Entailed {
            return Ok(standing);
        }
        if self.relation == Relation::Equal {
            divisibility::narrow::<N>(residual, store)?;
        }
        if let Some(corner) = &self.corner
            && residual.has_tangles
            && memory.corner_throttle.is_due()
        {
            // Its numbers are longer than the terms', so it finds a width of its own.
            let mut outcome = corner.narrow::<N>(self.relation, store);
            if outcome == Err(Halt::Overflow) && size_of::<N>() < size_of::<i128>() {
                outcome = corner.narrow::<i128>(self.relation, store);
            }
            if outcome == Err(Halt::Overflow) && !N::IS_WIDEST {
                outcome = corner.narrow::<Big>(self.relation, store);
            }
            memory.corner_throttle.report(matches!(outcome, Ok(true) | Err(Halt::Failed)));
            if outcome == Err(Halt::Failed) {
                return Err(Halt::Failed);
            }
        }
        Ok(standing)
    }

    fn state_facts(&self, _: &Store, facts: &mut Vec<Polynomial>) {
        match self.relation {
            _ if self.polynomial.terms().len() > 64 => {}
            Relation::Equal => state_zero(self.polynomial.clone(), facts),
            _ => facts.push(-&self.polynomial),
        }
    }
}
