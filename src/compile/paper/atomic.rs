//! The third approach: every monomial becomes a chain of multiplications and powers.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::arith::Term;
use crate::compile::Compiled;
use crate::compile::builder::Builder;
use crate::compile::claim::Claim;
use crate::compile::constraint::monomial_form;
use crate::propagate::VarId;
use crate::propagate::rules::Relation;

const MULTIPLICATION: [&str; 3] = ["multiplication 1", "multiplication 2", "multiplication 3"];
const POWER: [&str; 2] = ["exponentiation", "root extraction"];

impl Builder<'_> {
    /// Gives `x*y = z` and `y^n = z` their rules without an auxiliary variable, and tells whether it did.
    pub(super) fn post_if_atomic(&mut self, claim: &Claim, max_exponent: u32) -> bool {
        let (Relation::Equal, [a, b]) = (claim.relation, claim.form.terms()) else { return false };
        let (result, product) = if a.degree() == 1 { (a, b) } else { (b, a) };
        let [(var, 1)] = result.monomial[..] else { return false };
        if result.coefficient != -&product.coefficient || product.degree_in(var) > 0 {
            return false;
        }
        match product.monomial[..] {
            [(_, 1), (_, 1)] => self.equate(var, &product.monomial, &MULTIPLICATION),
            [(_, exponent)] if (2..=max_exponent).contains(&exponent) => {
                self.equate(var, &product.monomial, &POWER)
            }
            [(base, 2)] => self.equate(var, &[(base, 1), (base, 1)], &MULTIPLICATION[..2]),
            _ => return false,
        };
        true
    }

    pub(super) fn make_atomic(&mut self, terms: &mut [Term], max_exponent: u32) -> Compiled<()> {
        for power in terms.iter_mut().flat_map(|term| &mut term.monomial) {
            *power = (self.atomic_power(power.0, power.1, max_exponent), 1);
        }
        while let Some(pair) = self.best_pair(terms) {
            self.stop.check()?;
            let product = self.define(&pair, &MULTIPLICATION);
            for term in terms
                .iter_mut()
                .filter(|term| pair.iter().all(|factor| term.monomial.contains(factor)))
            {
                term.monomial.retain(|factor| !pair.contains(factor));
                term.monomial.push((product, 1));
            }
        }
        Ok(())
    }

    fn atomic_power(&mut self, base: VarId, exponent: u32, max_exponent: u32) -> VarId {
        if exponent == 1 {
            base
        } else if exponent <= max_exponent {
            self.define(&[(base, exponent)], &POWER)
        } else if exponent % 2 == 1 {
            let even = self.atomic_power(base, exponent - 1, max_exponent);
            self.define(&[(base, 1), (even, 1)], &MULTIPLICATION)
        } else {
            let half = self.atomic_power(base, exponent / 2, max_exponent);
            match max_exponent {
                // With both factors the same, the third rule would repeat the second.
                1 => self.define(&[(half, 1), (half, 1)], &MULTIPLICATION[..2]),
                _ => self.atomic_power(half, 2, max_exponent),
            }
        }
    }

    /// The two factors to multiply next: a pair that has a variable already, or else the commonest.
    fn best_pair(&self, terms: &[Term]) -> Option<[(VarId, u32); 2]> {
        let mut counts: FxHashMap<[(VarId, u32); 2], usize> = FxHashMap::default();
        for factors in terms.iter().map(|term| &term.monomial) {
            for (place, &a) in factors.iter().enumerate() {
                factors[..place]
                    .iter()
                    .for_each(|&b| *counts.entry([a.min(b), a.max(b)]).or_default() += 1);
            }
        }
        let is_named =
            |pair: &[(VarId, u32)]| self.hierarchy.named.contains_key(&monomial_form(pair));
        counts
            .into_iter()
            .max_by_key(|(pair, count)| (is_named(pair), *count, Reverse(*pair)))
            .map(|(pair, _)| pair)
    }
}
