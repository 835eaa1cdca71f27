//! The shared terms of a script.

use std::fmt;
use std::ops::Index;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::arith::Int;
use crate::model::evaluate::{Value, apply};
use crate::model::{Node, NodeId, Var};

/// Constants up to this size are combined as they are read. Larger ones are left to the solver,
/// which obeys the time limit.
const MAX_FOLDED_BITS: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sort {
    Bool,
    Int,
}

impl Sort {
    /// A value of this sort as SMT-LIB writes it.
    pub fn show(self, value: &Int) -> String {
        match self {
            Sort::Bool => (!value.is_zero()).to_string(),
            Sort::Int if value.is_negative() => format!("(- {})", value.abs()),
            Sort::Int => value.to_string(),
        }
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Term {
    pub node: NodeId,
    pub sort: Sort,
}

/// An arena like a model's, except that it can shrink and that division by zero has a value.
#[derive(Debug, Default)]
pub(super) struct Terms {
    nodes: IndexSet<Node, FxBuildHasher>,
    /// The sort of each variable: a declared constant, or a function's parameter.
    sorts: Vec<Sort>,
    parameters: IndexMap<(usize, Sort), Term, FxBuildHasher>,
}

/// A size of [`Terms`] to go back to.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Mark {
    nodes: usize,
    variables: usize,
}

impl Terms {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn sort_of(&self, var: Var) -> Sort {
        self.sorts[var.index()]
    }

    pub fn mark(&self) -> Mark {
        Mark { nodes: self.nodes.len(), variables: self.sorts.len() }
    }

    pub fn truncate(&mut self, mark: Mark) {
        self.nodes.truncate(mark.nodes);
        self.sorts.truncate(mark.variables);
        while self.parameters.last().is_some_and(|last| last.1.node.index() >= mark.nodes) {
            self.parameters.pop();
        }
    }

    pub fn variable(&mut self, sort: Sort) -> Term {
        self.sorts.push(sort);
        Term { node: self.add(Node::Variable(Var::at(self.sorts.len() - 1))), sort }
    }

    /// All functions share their parameters by position, so passing them on copies nothing.
    pub fn parameter(&mut self, position: usize, sort: Sort) -> Term {
        let known = self.parameters.get(&(position, sort)).copied();
        let term = known.unwrap_or_else(|| self.variable(sort));
        *self.parameters.entry((position, sort)).or_insert(term)
    }

    pub fn constant(&mut self, value: impl Into<Int>) -> NodeId {
        self.add(Node::Constant(value.into()))
    }

    pub fn as_constant(&self, id: NodeId) -> Option<&Int> {
        if let Node::Constant(value) = &self[id] { Some(value) } else { None }
    }

    pub fn add(&mut self, node: Node) -> NodeId {
        let node = self.fold(&node).map_or(node, Node::Constant);
        NodeId(self.nodes.insert_full(node).0 as u32)
    }

    fn fold(&self, node: &Node) -> Option<Int> {
        let known = |id| {
            let value = self.as_constant(id).filter(|value| value.bits() <= MAX_FOLDED_BITS)?;
            Some((id, Ok(value.clone())))
        };
        let values: FxHashMap<NodeId, Value> = node.operands().map(known).collect::<Option<_>>()?;
        apply(node, |id| &values[&id]).ok().filter(|value| value.bits() <= MAX_FOLDED_BITS)
    }

    /// The nodes under `roots` that are not older than `oldest`, each after its operands.
    pub fn below(&self, roots: impl IntoIterator<Item = NodeId>, oldest: NodeId) -> Vec<NodeId> {
        let mut seen = FxHashSet::default();
        let mut is_new = |id: &NodeId| *id >= oldest && seen.insert(*id);
        let mut found: Vec<NodeId> = roots.into_iter().filter(&mut is_new).collect();
        let mut next = 0;
        while let Some(&id) = found.get(next) {
            found.extend(self[id].operands().filter(&mut is_new));
            next += 1;
        }
        found.sort_unstable();
        found
    }

    /// `body` with arguments in the place of its parameters, and how many nodes that took.
    pub fn instantiate(
        &mut self,
        body: NodeId,
        parameters: &[Term],
        arguments: &[Term],
    ) -> (NodeId, usize) {
        let pairs = parameters.iter().zip(arguments).map(|(from, to)| (from.node, to.node));
        let mut images: FxHashMap<NodeId, NodeId> = pairs.filter(|(from, to)| from != to).collect();
        let Some(&oldest) = images.keys().min() else { return (body, 0) };
        // What is older than the parameters cannot hold them.
        let nodes = self.below([body], oldest);
        for &id in &nodes {
            if self[id].operands().any(|operand| images.contains_key(&operand)) {
                let node =
                    self[id].map_operands(|operand| *images.get(&operand).unwrap_or(&operand));
                images.insert(id, self.add(node));
            }
        }
        (*images.get(&body).unwrap_or(&body), nodes.len())
    }
}

impl Index<NodeId> for Terms {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }
}
