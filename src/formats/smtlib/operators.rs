//! The functions of the theories Core and Ints.

use super::terms::Terms;
use super::{Refusal, Sexp, Sort, Term};
use crate::arith::Rounding::Euclid;
use crate::model::{Comparison, Node, NodeId};

const ANY: usize = usize::MAX;

/// The operands' sort, if it is fixed, and the least and the greatest number of them.
fn signature(name: &str) -> Option<(Option<Sort>, usize, usize)> {
    Some(match name {
        "true" | "false" => (None, 0, 0),
        "not" => (Some(Sort::Bool), 1, 1),
        "and" | "or" => (Some(Sort::Bool), 0, ANY),
        "=>" | "xor" => (Some(Sort::Bool), 2, ANY),
        "=" => (None, 2, ANY),
        "distinct" => (None, 1, ANY),
        "ite" => (None, 3, 3),
        "+" | "-" | "*" => (Some(Sort::Int), 1, ANY),
        "div" | "<" | "<=" | ">" | ">=" => (Some(Sort::Int), 2, ANY),
        "mod" | "^" | "**" => (Some(Sort::Int), 2, 2),
        "abs" => (Some(Sort::Int), 1, 1),
        _ => return None,
    })
}

/// Whether a script may not declare this name. Scripts often define their own `abs` and powers.
pub(super) fn is_reserved(name: &str) -> bool {
    signature(name).is_some() && !["abs", "^", "**"].contains(&name)
}

/// Applies the built-in function that `head` names.
pub(super) fn apply(terms: &mut Terms, head: Sexp, operands: &[Term]) -> Result<Term, Refusal> {
    let name = head.symbol().unwrap_or_default();
    check(head, name, operands)?;
    let ids: Vec<NodeId> = operands.iter().map(|operand| operand.node).collect();
    let int = |node| Term { node, sort: Sort::Int };
    let bool = |node| Term { node, sort: Sort::Bool };
    let chain = |terms: &mut Terms, comparison| {
        let link = |pair: &[NodeId]| terms.add(Node::Compare(comparison, pair[0], pair[1]));
        let links = ids.windows(2).map(link).collect();
        bool(join(terms, Node::And, links))
    };
    let from_left = |terms: &mut Terms, node: fn(NodeId, NodeId) -> Node| {
        ids[1..].iter().fold(ids[0], |left, &right| terms.add(node(left, right)))
    };
    Ok(match (name, &ids[..]) {
        ("true" | "false", _) => bool(terms.constant(i64::from(name == "true"))),
        ("not", &[a]) => bool(terms.add(Node::Not(a))),
        ("and", _) => bool(join(terms, Node::And, ids)),
        ("or", _) => bool(join(terms, Node::Or, ids)),
        ("=>", [premises @ .., conclusion]) => {
            let denied = premises.iter().map(|&premise| terms.add(Node::Not(premise)));
            let cases = denied.chain([*conclusion]).collect();
            bool(terms.add(Node::Or(cases)))
        }
        ("xor", _) | ("distinct", [_, _]) => {
            bool(from_left(terms, |a, b| Node::Compare(Comparison::NotEqual, a, b)))
        }
        ("distinct", _) => bool(terms.add(Node::AllDifferent(ids))),
        ("=", _) => chain(terms, Comparison::Equal),
        ("<", _) => chain(terms, Comparison::Less),
        ("<=", _) => chain(terms, Comparison::LessOrEqual),
        (">", _) => chain(terms, Comparison::Greater),
        (">=", _) => chain(terms, Comparison::GreaterOrEqual),
        ("ite", &[test, yes, no]) if operands[1].sort == Sort::Bool => {
            let denied = terms.add(Node::Not(test));
            let cases = [[denied, yes], [test, no]].map(|case| terms.add(Node::Or(case.into())));
            bool(terms.add(Node::And(cases.into())))
        }
        ("ite", &[test, yes, no]) => int(terms.add(Node::IfThenElse(test, yes, no))),
        ("+", _) => int(join(terms, Node::Sum, ids)),
        ("*", _) => int(join(terms, Node::Product, ids)),
        ("-", &[a]) => int(terms.add(Node::Negate(a))),
        ("-", [first, rest @ ..]) => {
            let negated = rest.iter().map(|&id| terms.add(Node::Negate(id)));
            let summands = [*first].into_iter().chain(negated).collect();
            int(terms.add(Node::Sum(summands)))
        }
        ("div", _) => int(from_left(terms, |a, b| Node::Quotient(Euclid, a, b))),
        ("mod", &[a, b]) => int(terms.add(Node::Remainder(Euclid, a, b))),
        ("abs", &[a]) => int(terms.add(Node::Abs(a))),
        // Solvers differ on 0^0 and on negative exponents.
        (_, &[base, exponent]) if terms.as_constant(exponent).is_some_and(|e| e.is_positive()) => {
            int(terms.add(Node::Power(base, exponent)))
        }
        _ => return Err(head.unsupported("an exponent must be a positive constant")),
    })
}

/// Applies a function such as `(_ divisible 3)`.
pub(super) fn apply_indexed(
    terms: &mut Terms,
    head: Sexp,
    operands: &[Term],
) -> Result<Term, Refusal> {
    let parts = head.list().unwrap_or_default();
    let words: Vec<_> = parts.iter().map(|part| part.word()).collect();
    let [Some("_"), Some("divisible"), Some(index)] = words[..] else {
        return Err(head.unsupported(format!("the function {head} is not supported")));
    };
    let divisor = index.parse().ok().filter(crate::Int::is_positive);
    let (Some(divisor), &[Term { node, sort: Sort::Int }]) = (divisor, operands) else {
        return Err(head.malformed("divisible takes a positive index and one Int"));
    };
    let (divisor, zero) = (terms.constant(divisor), terms.constant(0));
    let remainder = terms.add(Node::Remainder(Euclid, node, divisor));
    Ok(Term {
        node: terms.add(Node::Compare(Comparison::Equal, remainder, zero)),
        sort: Sort::Bool,
    })
}

fn join(terms: &mut Terms, node: fn(Vec<NodeId>) -> Node, ids: Vec<NodeId>) -> NodeId {
    if let [only] = ids[..] { only } else { terms.add(node(ids)) }
}

fn check(head: Sexp, name: &str, operands: &[Term]) -> Result<(), Refusal> {
    let Some((sort, least, most)) = signature(name) else {
        // An unknown function may well belong to another theory.
        let is_foreign = !operands.is_empty() || name.contains('.');
        let message = format!("{head} is neither declared nor part of integer arithmetic");
        return Err(if is_foreign { head.unsupported(message) } else { head.malformed(message) });
    };
    if !(least..=most).contains(&operands.len()) {
        let more = if most == ANY { " or more" } else { "" };
        let message = format!("{name} takes {least}{more} arguments, not {}", operands.len());
        return Err(head.malformed(message));
    }
    let wanted = |index| match (name, index) {
        ("ite", 0) => Sort::Bool,
        ("ite", _) => operands[1].sort,
        _ => sort.unwrap_or(operands[0].sort),
    };
    check_sorts(head, operands, (0..operands.len()).map(wanted))
}

pub(super) fn check_sorts(
    head: Sexp,
    operands: &[Term],
    wanted: impl Iterator<Item = Sort>,
) -> Result<(), Refusal> {
    match operands.iter().zip(wanted).enumerate().find(|(_, (operand, sort))| operand.sort != *sort)
    {
        Some((index, (operand, sort))) => Err(head.malformed(format!(
            "argument {} of {head} must be {sort}, not {}",
            index + 1,
            operand.sort
        ))),
        None => Ok(()),
    }
}
