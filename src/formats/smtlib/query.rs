//! One question of a script as a model, and its solution as values of the script's terms.
//!
//! `(div a 0)` and `(mod a 0)` are unspecified functions of `a`. Each use gets a variable of its
//! own, and two of them are tied together only once a solution has set them apart. Tying all
//! pairs at the start would take quadratic time.

use rustc_hash::FxHashMap;

use super::{Script, Sort};
use crate::arith::{Int, Interval, Stop};
use crate::model::evaluate::{Evaluator, Value, apply};
use crate::model::{Comparison, Model, Node, NodeId, Var};

/// The most divisions that are ever tied pair by pair.
const MAX_TIED: usize = 300;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Division {
    Quotient,
    Remainder,
}

fn as_division(node: &Node) -> Option<(Division, NodeId, NodeId)> {
    match *node {
        Node::Quotient(_, a, b) => Some((Division::Quotient, a, b)),
        Node::Remainder(_, a, b) => Some((Division::Remainder, a, b)),
        _ => None,
    }
}

/// A division whose divisor may be zero, in the model's nodes.
#[derive(Clone, Copy, Debug)]
struct RiskyDivision {
    kind: Division,
    dividend: NodeId,
    by_zero: NodeId,
    fallback: NodeId,
}

/// Some terms of a script, copied into a model that has no constraints yet.
#[derive(Clone, Debug, Default)]
pub(crate) struct Query {
    pub model: Model,
    images: Vec<NodeId>,
    /// Each of the script's variables that occurs, with the model's variable for it.
    variables: Vec<(Var, Var)>,
    divisions: Vec<RiskyDivision>,
    is_tied: bool,
}

impl Query {
    pub fn new(script: &Script, roots: impl IntoIterator<Item = NodeId>) -> Query {
        let mut query = Query { images: vec![NodeId(0); script.terms.len()], ..Query::default() };
        for id in script.terms.below(roots, NodeId(0)) {
            query.images[id.index()] = match &script.terms[id] {
                Node::Variable(var) => {
                    let copy = query.declare(script.terms.sort_of(*var));
                    query.variables.push((*var, copy));
                    query.model.intern(Node::Variable(copy))
                }
                node => query.copy(node.map_operands(|operand| query.image(operand))),
            };
        }
        query
    }

    /// The model's node for one of the roots.
    pub fn image(&self, root: NodeId) -> NodeId {
        self.images[root.index()]
    }

    fn declare(&mut self, sort: Sort) -> Var {
        let domain = if sort == Sort::Bool { Interval::from(0..=1) } else { Interval::ALL };
        self.model.declare(String::new(), domain)
    }

    fn copy(&mut self, node: Node) -> NodeId {
        let is_safe = |divisor| matches!(&self.model[divisor], Node::Constant(c) if !c.is_zero());
        let Some((kind, dividend, divisor)) = as_division(&node).filter(|d| !is_safe(d.2)) else {
            return self.model.intern(node);
        };
        let zero = self.model.constant(0);
        let by_zero = self.model.intern(Node::Compare(Comparison::Equal, divisor, zero));
        let fallback = Node::Variable(self.declare(Sort::Int));
        let fallback = self.model.intern(fallback);
        self.divisions.push(RiskyDivision { kind, dividend, by_zero, fallback });
        let defined = self.model.intern(node);
        self.model.intern(Node::IfThenElse(by_zero, fallback, defined))
    }

    /// What a solution of the model means for the script. If it gives one division by zero two
    /// values, the model is constrained not to do that again, and there is no result.
    pub fn interpret(&mut self, values: &[Int]) -> Option<Assignment> {
        let parts = self.divisions.iter().flat_map(|d| [d.dividend, d.by_zero, d.fallback]);
        let mut evaluator = Evaluator::for_nodes(&self.model, parts, Stop::default());
        evaluator.evaluate(&self.model, values);
        let mut first_uses = FxHashMap::default();
        let mut clashes = Vec::new();
        for division in
            self.divisions.iter().filter(|d| evaluator.value(d.by_zero) == &Ok(Int::ONE))
        {
            let (Ok(dividend), Ok(result)) =
                (evaluator.value(division.dividend), evaluator.value(division.fallback))
            else {
                continue;
            };
            let first =
                first_uses.entry((division.kind, dividend.clone())).or_insert((*division, result));
            if first.1 != result {
                clashes.push((first.0, *division));
            }
        }
        clashes.iter().for_each(|&(a, b)| self.tie(a, b));
        let value = |&(own, copy): &(Var, Var)| (own, values[copy.index()].clone());
        clashes.is_empty().then(|| Assignment {
            values: self.variables.iter().map(value).collect(),
            by_zero: first_uses.into_iter().map(|(key, first)| (key, first.1.clone())).collect(),
        })
    }

    /// Whether each solution of the model is known to give a division by zero one value.
    pub fn is_exact(&self) -> bool {
        self.is_tied || self.divisions.len() <= 1
    }

    /// Makes the model exact, unless it has too many divisions for that.
    pub fn tie_all_divisions(&mut self) {
        if self.is_exact() || self.divisions.len() > MAX_TIED {
            return;
        }
        let divisions = self.divisions.clone();
        for (index, &a) in divisions.iter().enumerate() {
            divisions[..index].iter().filter(|b| b.kind == a.kind).for_each(|&b| self.tie(a, b));
        }
        self.is_tied = true;
    }

    fn tie(&mut self, a: RiskyDivision, b: RiskyDivision) {
        let apart = self.model.intern(Node::Compare(Comparison::NotEqual, a.dividend, b.dividend));
        let agree = self.model.intern(Node::Compare(Comparison::Equal, a.fallback, b.fallback));
        let tie = self.model.intern(Node::Or(vec![apart, agree]));
        self.model.post(tie, None);
    }

    /// The values that an earlier assignment gives to the model's variables.
    pub fn recall(&self, earlier: &Assignment) -> Vec<Int> {
        let mut values = vec![Int::ZERO; self.model.variables.len()];
        for (own, copy) in &self.variables {
            values[copy.index()] = earlier.values.get(own).cloned().unwrap_or_default();
        }
        values
    }
}

/// A value for every constant and every division by zero. What is not listed is 0.
#[derive(Clone, Debug, Default)]
pub(crate) struct Assignment {
    values: FxHashMap<Var, Int>,
    by_zero: FxHashMap<(Division, Int), Int>,
}

impl Assignment {
    /// The values of some of the script's terms, unless one is past the size limit.
    pub fn evaluate(&self, script: &Script, roots: &[NodeId]) -> Option<Vec<Int>> {
        let mut known: FxHashMap<NodeId, Value> = FxHashMap::default();
        for id in script.terms.below(roots.iter().copied(), NodeId(0)) {
            let node = &script.terms[id];
            let value = match (node, as_division(node)) {
                (Node::Variable(var), _) => {
                    let value = self.values.get(var).cloned().unwrap_or_default();
                    // After a `pop`, the same index may stand for a constant of the other sort.
                    let is_bool = script.terms.sort_of(*var) == Sort::Bool;
                    Ok(if is_bool { i64::from(!value.is_zero()).into() } else { value })
                }
                (_, Some((kind, a, b))) if known[&b] == Ok(Int::ZERO) => known[&a]
                    .clone()
                    .map(|a| self.by_zero.get(&(kind, a)).cloned().unwrap_or_default()),
                _ => apply(node, |operand| &known[&operand]),
            };
            known.insert(id, value);
        }
        roots.iter().map(|root| known[root].clone().ok()).collect()
    }
}
