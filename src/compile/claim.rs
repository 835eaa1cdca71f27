//! A comparison of a polynomial with 0.

use crate::arith::{Int, Interval, Polynomial};
use crate::model::Comparison;
use crate::propagate::rules::Relation;

/// `form` stands in `relation` to 0.
#[derive(Clone, Debug)]
pub(super) struct Claim {
    pub form: Polynomial,
    pub relation: Relation,
}

impl Claim {
    pub fn new(left: &Polynomial, comparison: Comparison, right: &Polynomial) -> Claim {
        let claim = |form, relation| Claim { form, relation };
        match comparison {
            Comparison::Equal => claim(left - right, Relation::Equal),
            Comparison::NotEqual => claim(left - right, Relation::NotEqual),
            Comparison::LessOrEqual => claim(left - right, Relation::AtMost),
            Comparison::GreaterOrEqual => claim(right - left, Relation::AtMost),
            Comparison::Greater => claim(left - right, Relation::AtMost).negated(),
            Comparison::Less => claim(right - left, Relation::AtMost).negated(),
        }
    }

    pub fn against(form: &Polynomial, comparison: Comparison, value: impl Into<Int>) -> Claim {
        Claim::new(form, comparison, &Polynomial::constant(value))
    }

    pub fn negated(self) -> Claim {
        match self.relation {
            Relation::Equal => Claim { relation: Relation::NotEqual, ..self },
            Relation::NotEqual => Claim { relation: Relation::Equal, ..self },
            Relation::AtMost => Claim { form: &Polynomial::constant(1) - &self.form, ..self },
        }
    }

    /// Whether the claim holds, if every value in `range` agrees.
    pub fn decided_by(&self, range: &Interval) -> Option<bool> {
        let is_equal =
            range.value().map(Int::is_zero).or((!range.contains(&Int::ZERO)).then_some(false));
        match self.relation {
            Relation::Equal => is_equal,
            Relation::NotEqual => is_equal.map(|is_equal| !is_equal),
            Relation::AtMost if range.high().is_some_and(|high| *high <= 0) => Some(true),
            Relation::AtMost => range.low().is_some_and(Int::is_positive).then_some(false),
        }
    }
}
