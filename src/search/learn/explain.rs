//! Why a rule moved a bound or failed, worked out from the trail when analysis asks.
//!
//! To explain a move is to deny it and find bounds under which the rule cannot hold. Each short
//! explanation is a proof of that by itself. Where there is none, all the rule's bounds are given.

use crate::arith::Int;
use crate::propagate::rules::element::Element;
use crate::propagate::rules::extremum::Maximum;
use crate::propagate::rules::linear::Linear;
use crate::propagate::rules::{Relation, Rule};
use crate::propagate::store::{WIDE, is_wide};
use crate::propagate::{Literal, Store, VarId, View};

/// How far a bound of a product is eased, at most, by bisection.
const EASING: i64 = 64;

/// Whether a clause can hold this bound. In an explanation, any other bound stands for the
/// view's exact bound at that time.
#[inline]
pub(super) fn is_narrow(bound: i64) -> bool {
    bound.unsigned_abs() <= Literal::MAX_BOUND as u64
}

/// The bounds as they were at one position of the trail.
pub(super) struct Scene<'a> {
    pub store: &'a Store,
    /// Each view's word at level 0.
    pub roots: &'a [i64],
    pub position: usize,
    /// `view >= bound`, the opposite of what is to be explained.
    pub denial: Option<(View, Int)>,
    pub reasons: &'a mut Vec<Literal>,
}

impl Scene<'_> {
    pub fn explain(&mut self, rule: &Rule) {
        let start = self.reasons.len();
        let proof = match rule {
            Rule::Linear(rule) => self.linear(rule),
            Rule::Maximum(rule) => self.maximum(rule),
            Rule::Element(rule) => self.element(rule),
            Rule::AllDifferent(rule) => self.all_different(&rule.variables),
            Rule::Product(rule) => {
                self.function([rule.result, rule.left, rule.right], |[_, x, y]| product(x, y))
            }
            Rule::Power(rule) => {
                self.function([rule.result, rule.base], |[_, x]| power(x, rule.exponent))
            }
            Rule::Abs(rule) => self.function([rule.result, rule.argument], |[_, x]| magnitudes(x)),
            _ => None,
        };
        if proof.is_none() {
            self.reasons.truncate(start);
            self.require_all(rule.variables());
        }
    }

    /// Gives both bounds of each variable, except the one that the denial is stronger than.
    pub fn require_all(&mut self, variables: impl IntoIterator<Item = VarId>) {
        for view in variables.into_iter().flat_map(|var| [View::of(var), -View::of(var)]) {
            if self.denied(view).is_none() {
                self.reasons.push(Literal { view, bound: self.store.word_at(view, self.position) });
            }
        }
    }

    #[inline]
    fn denied(&self, view: View) -> Option<&Int> {
        self.denial.as_ref().filter(|denial| denial.0 == view).map(|denial| &denial.1)
    }

    /// The lower bound, or as in the store, a word that says that it is wide.
    #[inline]
    fn word(&self, view: View) -> i64 {
        match self.denied(view) {
            Some(bound) => bound.to_i64().unwrap_or(bound.signum() * WIDE).max(-WIDE),
            None => self.store.word_at(view, self.position),
        }
    }

    #[inline]
    fn low(&self, view: View) -> Option<Int> {
        let word = self.word(view);
        if !is_wide(word) {
            return Some(word.into());
        }
        self.denied(view).cloned().or_else(|| self.store.low_at(view, self.position))
    }

    /// Gives `view >= bound` as a reason, if that holds.
    #[inline]
    fn require(&mut self, view: View, bound: i64) -> Option<()> {
        (self.word(view) >= bound).then(|| self.give(view, bound))
    }

    #[inline]
    fn give(&mut self, view: View, bound: i64) {
        if self.denied(view).is_none() {
            self.reasons.push(Literal { view, bound });
        }
    }

    /// Shows that `greater > lesser`.
    fn require_above(&mut self, greater: View, lesser: View) -> Option<()> {
        let (low, high) = (self.word(greater), -self.word(-lesser));
        (low > high && is_narrow(low) && is_narrow(high)).then(|| {
            let cut = if self.denied(-lesser).is_some() { high + 1 } else { low };
            self.give(greater, cut);
            self.give(-lesser, 1 - cut);
        })
    }

    /// Shows that a sum of views with positive weights is above `limit`. What it has to spare is
    /// spent on leaving bounds out, and then on easing them.
    pub fn require_excess<'t>(
        &mut self,
        terms: impl Iterator<Item = (&'t Int, View)> + Clone,
        limit: &Int,
    ) -> Option<()> {
        let mut lows = smallvec::SmallVec::<[Int; 8]>::new();
        let mut spare = -limit - 1;
        for (weight, view) in terms.clone() {
            lows.push(self.low(view)?);
            spare += weight * &lows[lows.len() - 1];
        }
        if spare.is_negative() {
            return None;
        }
        let mut needed = smallvec::SmallVec::<[_; 8]>::new();
        for ((weight, view), low) in terms.zip(&lows) {
            let root = self.roots[view.index()];
            let cost =
                (!is_wide(root)).then(|| weight * (low - root)).filter(|cost| *cost <= spare);
            match cost {
                _ if self.denied(view).is_some() => {}
                Some(cost) => spare -= cost,
                None => needed.push((weight, view, low)),
            }
        }
        for (weight, view, low) in needed {
            let ease = if spare < *weight { Int::ZERO } else { spare.div_floor(weight) };
            let eased = (low - &ease).to_i64().filter(|&bound| is_narrow(bound));
            if eased.is_some() {
                spare -= ease * weight;
            }
            self.give(view, eased.unwrap_or_else(|| self.word(view)));
        }
        Some(())
    }

    fn linear(&mut self, rule: &Linear) -> Option<()> {
        if let Some(guard) = rule.guard {
            self.require(guard.view, guard.bound)?;
        }
        let terms = |negated: bool| {
            rule.terms.iter().map(move |(w, view)| (w, if negated { -*view } else { *view }))
        };
        match rule.relation {
            Relation::AtMost => self.require_excess(terms(false), &rule.constant),
            Relation::Equal => self
                .require_excess(terms(false), &rule.constant)
                .or_else(|| self.require_excess(terms(true), &-&rule.constant)),
            Relation::NotEqual => None,
        }
    }

    fn maximum(&mut self, rule: &Maximum) -> Option<()> {
        let Maximum { result, items } = rule;
        let too_high = items.iter().find_map(|&item| self.require_above(item, *result));
        too_high.or_else(|| items.iter().try_for_each(|&item| self.require_above(*result, item)))
    }

    fn element(&mut self, rule: &Element) -> Option<()> {
        let (index, result) = (View::of(rule.index), View::of(rule.result));
        let (first, last) = (self.word(index), -self.word(-index));
        self.give(index, first);
        self.give(-index, -last);
        let items = rule.items.get(usize::try_from(first).ok()?..=usize::try_from(last).ok()?)?;
        items.iter().map(|&item| View::of(item)).try_for_each(|item| {
            self.require_above(item, result).or_else(|| self.require_above(result, item))
        })
    }

    /// Shows that other variables have taken all the values of one.
    fn all_different(&mut self, variables: &[VarId]) -> Option<()> {
        let range = |var| (self.word(View::of(var)), -self.word(-View::of(var)), var);
        let ranges: Vec<_> = variables
            .iter()
            .map(|&var| range(var))
            .filter(|r| is_narrow(r.0) && is_narrow(r.1))
            .collect();
        let mut taken: Vec<_> = ranges.iter().filter(|range| range.0 == range.1).collect();
        taken.sort_unstable();
        let covered = ranges.iter().find_map(|&(low, high, var)| {
            let owner = |value| {
                let from = &taken[taken.partition_point(|range| range.0 < value)..];
                from.iter()
                    .take_while(|range| range.0 == value)
                    .map(|range| range.2)
                    .find(|&other| other != var)
            };
            (low..=high).map(owner).chain([Some(var)]).collect::<Option<Vec<_>>>()
        })?;
        self.require_all(covered);
        Some(())
    }

    /// Shows that the first variable is outside the image of the others, with the weakest bounds
    /// that a greedy search finds.
    fn function<const N: usize>(
        &mut self,
        variables: [VarId; N],
        image: impl Fn([Range; N]) -> Range,
    ) -> Option<()> {
        let views = variables.map(|var| [View::of(var), -View::of(var)]);
        let mut words = views.map(|pair| pair.map(|view| self.word(view)));
        let refutes = |words: &[[i64; 2]; N]| {
            let ranges = words.map(|[low, negated_high]| (low, -negated_high));
            let (values, result) = (image(ranges), ranges[0]);
            values.0 > result.1 || values.1 < result.0
        };
        refutes(&words).then_some(())?;
        let ends = || (0..N).rev().flat_map(|index| [(index, 0), (index, 1)]);
        let try_word = |words: &mut [[i64; 2]; N], (index, end): (usize, usize), word: i64| {
            let old = std::mem::replace(&mut words[index][end], word);
            let works = word <= old && refutes(words);
            words[index][end] = if works { word } else { old };
            works
        };
        let mut needed = smallvec::SmallVec::<[_; 6]>::new();
        for at in ends().filter(|&(index, end)| self.denied(views[index][end]).is_none()) {
            if !try_word(&mut words, at, self.roots[views[at.0][at.1].index()]) {
                needed.push(at);
            }
        }
        for at in needed {
            let _ = try_word(&mut words, at, 0) || try_word(&mut words, at, 1);
            let (view, word) = (views[at.0][at.1], words[at.0][at.1]);
            let mut too_weak = word.saturating_sub(EASING).max(self.roots[view.index()]);
            while is_narrow(word) && too_weak + 1 < words[at.0][at.1] {
                let middle = too_weak.midpoint(words[at.0][at.1]);
                too_weak = if try_word(&mut words, at, middle) { too_weak } else { middle };
            }
            self.give(view, words[at.0][at.1]);
        }
        Some(())
    }
}

/// Two words. An end of magnitude `WIDE` is at least that far out.
type Range = (i64, i64);

fn clamped(value: i128) -> i64 {
    value.clamp((-WIDE).into(), WIDE.into()) as i64
}

fn product(x: Range, y: Range) -> Range {
    let corners = [(x.0, y.0), (x.0, y.1), (x.1, y.0), (x.1, y.1)];
    let corners = corners.map(|(a, b)| clamped(i128::from(a) * i128::from(b)));
    corners
        .into_iter()
        .fold((WIDE, -WIDE), |(low, high), corner| (low.min(corner), high.max(corner)))
}

fn magnitudes((low, high): Range) -> Range {
    (low.max(-high).max(0), high.max(-low))
}

fn power(base: Range, exponent: u32) -> Range {
    let (low, high) = if exponent.is_multiple_of(2) { magnitudes(base) } else { base };
    let raise = |end: i64| clamped(i128::from(end).saturating_pow(exponent));
    (raise(low), raise(high))
}
