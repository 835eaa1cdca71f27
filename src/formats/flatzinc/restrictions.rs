//! Keeps the domains of replaced variables.
//!
//! MiniZinc gives most of its variables the bounds that follow from their definitions, but it also
//! files the modeller's constraints there: `x*y <= 50` leaves no other trace. Only the second kind
//! becomes constraints again, since the first would bury each equation under redundant ones.

use rustc_hash::FxHashMap;

use crate::arith::{Int, IntSet, Interval, Rounding, Stop, Stopped};
use crate::model::{Comparison, Model, Node, NodeId, Span};

/// A longer bound counts as none. That can only add a redundant constraint.
const MAX_BOUND_BITS: usize = 512;

#[derive(Default)]
pub(super) struct Restrictions {
    allowed: FxHashMap<NodeId, (IntSet, Span)>,
    /// For the first so many nodes, the values that the variables' domains alone leave possible.
    possible: Vec<IntSet>,
}

impl Restrictions {
    pub fn add(&mut self, node: NodeId, values: IntSet, span: Span) {
        let entry = self.allowed.entry(node);
        entry
            .and_modify(|(allowed, _)| *allowed = allowed.intersection(&values))
            .or_insert((values, span));
    }

    pub fn possible_values(&mut self, model: &Model, node: NodeId) -> &IntSet {
        while self.possible.len() <= node.index() {
            let next = &model[NodeId(self.possible.len() as u32)];
            self.possible.push(enclosure(model, next, &self.possible));
        }
        &self.possible[node.index()]
    }

    /// Narrows domains, and adds a constraint for each restriction that is not implied.
    pub fn post(mut self, model: &mut Model, stop: &Stop) -> Result<(), Stopped> {
        let mut equals: FxHashMap<NodeId, Vec<NodeId>> = FxHashMap::default();
        for constraint in &model.constraints {
            if let Node::Compare(Comparison::Equal, a, b) = model[constraint.condition] {
                equals.entry(a).or_default().push(b);
                equals.entry(b).or_default().push(a);
            }
        }
        // Each node leans only on domains and on earlier nodes, so no two excuse each other.
        let mut known: Vec<IntSet> = Vec::with_capacity(model.node_count());
        for id in (0..model.node_count() as u32).map(NodeId) {
            stop.check()?;
            self.possible_values(model, id);
            let mut values = enclosure(model, &model[id], &known);
            if let Some((allowed, span)) = self.allowed.remove(&id) {
                if let Node::Variable(var) = model[id] {
                    model.variables[var.index()].domain = values.intersection(&allowed);
                } else {
                    for &other in equals.get(&id).into_iter().flatten() {
                        values = values.intersection(self.possible_values(model, other));
                    }
                    for condition in missing_conditions(model, id, &values, &allowed) {
                        let condition = model.intern(condition);
                        model.post(condition, Some(span));
                    }
                }
                values = values.intersection(&allowed);
            }
            known.push(values);
        }
        Ok(())
    }
}

/// The plainest conditions that confine a node with these `values` to the `allowed` ones.
fn missing_conditions(
    model: &mut Model,
    node: NodeId,
    values: &IntSet,
    allowed: &IntSet,
) -> Vec<Node> {
    let (unwanted, wanted) =
        (values.intersection(&allowed.complement()), values.intersection(allowed).hull());
    let mut compare =
        |comparison, bound: &Int| Node::Compare(comparison, node, model.constant(bound));
    let inside = unwanted.intersection(&wanted.clone().into());
    if unwanted.is_empty() {
        Vec::new()
    } else if let Some(value) = wanted.value() {
        vec![compare(Comparison::Equal, value)]
    } else if !wanted.is_empty() && inside.is_empty() {
        let hull = values.hull();
        let low = wanted.low().filter(|&low| hull.low() != Some(low));
        let high = wanted.high().filter(|&high| hull.high() != Some(high));
        let low = low.map(|low| compare(Comparison::GreaterOrEqual, low));
        low.into_iter().chain(high.map(|high| compare(Comparison::LessOrEqual, high))).collect()
    } else if let Some(value) = unwanted.hull().value() {
        vec![compare(Comparison::NotEqual, value)]
    } else {
        vec![Node::Member(node, Box::new(allowed.clone()))]
    }
}

/// A set that holds every value of a node, given such sets for its operands.
fn enclosure(model: &Model, node: &Node, known: &[IntSet]) -> IntSet {
    let union = |ids: &[NodeId]| -> IntSet {
        ids.iter().flat_map(|id| known[id.index()].pieces()).cloned().collect()
    };
    match node {
        Node::Constant(value) => Interval::point(value).into(),
        Node::Variable(var) => model.variables[var.index()].domain.clone(),
        Node::IfThenElse(_, yes, no) => union(&[*yes, *no]),
        Node::Element(_, items) => union(items),
        _ if node.is_condition() => Interval::from(0..=1).into(),
        _ => {
            let operands: Vec<_> =
                node.operands().map(|id| short_hull(&known[id.index()])).collect();
            bounds(node, &operands).unwrap_or(Interval::ALL).into()
        }
    }
}

fn short_hull(values: &IntSet) -> Interval {
    let hull = values.hull();
    let short = |end: Option<&Int>| end.filter(|end| end.bits() <= MAX_BOUND_BITS).cloned();
    Interval::new(short(hull.low()), short(hull.high()))
}

fn bounds(node: &Node, operands: &[Interval]) -> Option<Interval> {
    Some(match (node, operands) {
        (Node::Negate(_), [a]) => -a,
        (Node::Abs(_), [a]) => a.magnitudes(),
        (Node::Sum(_), _) => operands.iter().fold(Interval::point(0), |sum, term| &sum + term),
        (Node::Max(_), _) => greatest(operands.iter().cloned())?,
        (Node::Min(_), _) => -greatest(operands.iter().map(|a| -a))?,
        (Node::Product(factors), [a, _]) if factors[0] == factors[1] => a.pow(2),
        (Node::Product(_), [a, b]) => a * b,
        (Node::Power(..), [base, exponent]) => {
            let exponent = u32::try_from(exponent.value()?.to_i64()?).ok()?;
            (exponent as usize <= MAX_BOUND_BITS).then(|| base.pow(exponent))?
        }
        (Node::Quotient(Rounding::Truncate, ..), [a, b]) => {
            let dividends = [a.low()?, a.high()?];
            let divisors = [b.low()?, b.high()?, &Int::ONE, &-Int::ONE];
            let divisors = divisors.into_iter().filter(|d| !d.is_zero() && b.contains(d));
            let quotients =
                divisors.flat_map(|d| dividends.map(|a| a.div_rem(d, Rounding::Truncate).0));
            quotients.fold(Interval::EMPTY, |hull, quotient| hull.hull(&Interval::point(quotient)))
        }
        (Node::Remainder(Rounding::Truncate, ..), [a, b]) => {
            let most = b.magnitudes().high().map(|high| high - 1);
            a.hull(&Interval::point(0))
                .intersection(&Interval::new(most.as_ref().map(|most| -most), most))
        }
        _ => return None,
    })
}

/// The bounds of a maximum.
fn greatest(operands: impl Iterator<Item = Interval>) -> Option<Interval> {
    operands
        .reduce(|a, b| a.hull(&b).intersection(&Interval::new(a.low().max(b.low()).cloned(), None)))
}
