//! What each operator and function makes of its operands.

use super::diagnostic::{Diagnostic, Parse, quoted};
use super::statement::Parser;
use crate::arith::{IntSet, Interval, Rounding};
use crate::model::fraction::Fraction;
use crate::model::{Comparison, Node, NodeId, Span};

/// A piece of an expression that has been read.
#[derive(Clone, Debug)]
pub(super) struct Operand {
    pub value: Value,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(super) enum Value {
    Number(Fraction),
    Condition(NodeId),
    Set(Vec<Range>),
}

/// The integers between two ends, either of which may be open.
pub(super) type Range = [Option<Fraction>; 2];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Iff,
    Implies,
    Or,
    And,
    Not,
    /// A chain; the comparisons in it wait on a stack of their own.
    Compare,
    In,
    NotIn,
    Range {
        low: bool,
        high: bool,
    },
    Sum,
    Product,
    Ratio,
    Quotient(Rounding),
    Remainder(Rounding),
    /// A `-` between terms, which takes a whole product.
    Subtract,
    Negate,
    Identity,
    Power,
    Abs,
    Min,
    Max,
    AllDifferent,
    Brackets,
    Braces,
}

pub(super) const FUNCTIONS: [(&str, Operator); 9] = [
    ("abs", Operator::Abs),
    ("min", Operator::Min),
    ("max", Operator::Max),
    ("quot", Operator::Quotient(Rounding::Truncate)),
    ("rem", Operator::Remainder(Rounding::Truncate)),
    ("ediv", Operator::Quotient(Rounding::Euclid)),
    ("emod", Operator::Remainder(Rounding::Euclid)),
    ("alldifferent", Operator::AllDifferent),
    ("all_different", Operator::AllDifferent),
];

impl Parser<'_, '_> {
    pub(super) fn apply(
        &mut self,
        operator: Operator,
        operands: &[Operand],
        span: Span,
    ) -> Parse<Value> {
        use Operator::*;
        let wanted = match operator {
            Abs | Brackets => 1,
            Quotient(_) | Remainder(_) => 2,
            _ => operands.len(),
        };
        if operands.len() != wanted {
            let noun = if wanted == 1 { "value" } else { "values" };
            let message = format!("expected {wanted} {noun} in brackets, found {}", operands.len());
            return Err(Diagnostic::new(span, message));
        }
        let value = match operator {
            Braces => Value::Set(self.braces(operands)?),
            Iff | Implies | Or | And | Not => Value::Condition(self.logic(operator, operands)?),
            In | NotIn => {
                let inside = self.membership(&operands[0], &operands[1])?;
                Value::Condition(if operator == In {
                    inside
                } else {
                    self.builder.make(Node::Not(inside))
                })
            }
            _ => self.arithmetic(operator, operands)?,
        };
        self.check_excess(span)?;
        Ok(value)
    }

    fn logic(&mut self, operator: Operator, operands: &[Operand]) -> Parse<NodeId> {
        let ids =
            operands.iter().map(|operand| self.condition(operand)).collect::<Parse<Vec<_>>>()?;
        let node = match operator {
            Operator::Iff => Node::Compare(Comparison::Equal, ids[0], ids[1]),
            Operator::Implies => Node::Or(vec![self.builder.make(Node::Not(ids[0])), ids[1]]),
            Operator::Or => Node::Or(ids),
            Operator::And => Node::And(ids),
            _ => Node::Not(ids[0]),
        };
        Ok(self.builder.make(node))
    }

    fn arithmetic(&mut self, operator: Operator, operands: &[Operand]) -> Parse<Value> {
        use Operator::*;
        let values =
            operands.iter().map(|operand| self.numeric(operand)).collect::<Parse<Vec<_>>>()?;
        if matches!(operator, Ratio | Quotient(_) | Remainder(_) | Power) {
            self.warn_if_undefined(operator, values[1], operands[1].span);
        }
        let builder = &mut self.builder;
        Ok(Value::Number(match operator {
            Sum => builder.sum(&values),
            Product => builder.product(&values),
            Ratio => builder.ratio(values[0], values[1]),
            Quotient(rounding) => builder.quotient(rounding, values[0], values[1]),
            Remainder(rounding) => builder.remainder(rounding, values[0], values[1]),
            Negate | Subtract => builder.negate(values[0]),
            Abs => builder.abs(values[0]),
            Min => builder.scaling(Node::Min, &values),
            Max => builder.scaling(Node::Max, &values),
            Power => {
                let exponent = self.whole(&operands[1], "an exponent")?;
                self.builder.power(values[0], exponent)
            }
            AllDifferent => return Ok(Value::Condition(builder.all_different(&values))),
            Compare => return Ok(Value::Condition(self.chain(&values))),
            Range { low, high } => {
                let ends = [values.first().filter(|_| low), values.last().filter(|_| high)];
                return Ok(Value::Set(vec![ends.map(Option::<&Fraction>::copied)]));
            }
            _ => values[0],
        }))
    }

    fn warn_if_undefined(&mut self, operator: Operator, right: Fraction, span: Span) {
        let message = match self.builder.rational(right) {
            Some((value, _)) if operator == Operator::Power && value < 0 => {
                "the exponent is negative"
            }
            Some((value, _)) if operator != Operator::Power && value == 0 => "the divisor is zero",
            _ => return,
        };
        self.warn(Diagnostic::new(span, message).help("that makes the enclosing comparison false"));
    }

    fn chain(&mut self, values: &[Fraction]) -> NodeId {
        let comparisons = self.comparisons.split_off(self.comparisons.len() + 1 - values.len());
        let links = comparisons.into_iter().zip(values.windows(2));
        let links = links.map(|(op, pair)| self.builder.compare(op, pair[0], pair[1])).collect();
        self.builder.join(Node::And, links)
    }

    fn braces(&mut self, items: &[Operand]) -> Parse<Vec<Range>> {
        let range = |item: &Operand| match &item.value {
            Value::Set(ranges) if ranges.len() == 1 => Ok(ranges[0]),
            _ => self.numeric(item).map(|value| [Some(value); 2]),
        };
        items.iter().map(range).collect()
    }

    pub(super) fn membership(&mut self, item: &Operand, set: &Operand) -> Parse<NodeId> {
        let value = self.numeric(item)?;
        if let Some(set) = self.constant_set(set)? {
            return Ok(self.builder.member(value, set));
        }
        let mut cases = Vec::new();
        for &[low, high] in self.ranges(set)? {
            let links = match (low, high) {
                (Some(only), _) if low == high => vec![(Comparison::Equal, value, only)],
                _ => {
                    let sides = [low.zip(Some(value)), Some(value).zip(high)].into_iter().flatten();
                    sides.map(|(a, b)| (Comparison::LessOrEqual, a, b)).collect()
                }
            };
            let links =
                links.into_iter().map(|(op, a, b)| self.builder.compare(op, a, b)).collect();
            cases.push(self.builder.join(Node::And, links));
        }
        let mut parts = vec![self.builder.join(Node::Or, cases)];
        if value.whole().is_none() {
            parts.push(self.builder.member(value, Interval::ALL.into()));
        }
        Ok(self.builder.join(Node::And, parts))
    }

    /// The set, if all its ends are constants.
    pub(super) fn constant_set(&mut self, set: &Operand) -> Parse<Option<IntSet>> {
        let ranges = self.ranges(set)?;
        let mut end = |end: Option<Fraction>, upward| match end {
            Some(end) => self.builder.rounded(end, upward).map(Some),
            None => Some(None),
        };
        Ok(ranges
            .iter()
            .map(|&[low, high]| Some(Interval::new(end(low, true)?, end(high, false)?)))
            .collect())
    }

    pub(super) fn ranges<'o>(&self, operand: &'o Operand) -> Parse<&'o [Range]> {
        match &operand.value {
            Value::Set(ranges) => Ok(ranges),
            _ => Err(self.mismatch(operand, "a range like `1..9` or a set like `{1, 3}`")),
        }
    }

    /// The operand as a number; a condition is 0 or 1.
    pub(super) fn numeric(&self, operand: &Operand) -> Parse<Fraction> {
        match operand.value {
            Value::Number(value) => Ok(value),
            Value::Condition(id) => Ok(id.into()),
            Value::Set(_) => Err(self.mismatch(operand, "a number").help("a set goes after `in`")),
        }
    }

    pub(super) fn whole(&self, operand: &Operand, role: &str) -> Parse<NodeId> {
        self.numeric(operand)?.whole().ok_or_else(|| {
            Diagnostic::new(
                operand.span,
                format!("{role} must be a whole number, and `/` is exact"),
            )
            .help("use `div`, or give the value a variable of its own")
        })
    }

    /// The operand as a truth value. Of numbers only a 0..1 variable is one, so that `x = 1 or 2`
    /// is refused.
    pub(super) fn condition(&mut self, operand: &Operand) -> Parse<NodeId> {
        match operand.value {
            Value::Condition(id) => return Ok(id),
            Value::Number(value) => {
                if let Some(id) = value.whole()
                    && let Node::Variable(var) = self.builder.model[id]
                    && self.builder.model.variables[var.index()].domain.hull()
                        == Interval::from(0..=1)
                {
                    let zero = self.builder.model.constant(0);
                    return Ok(self.builder.make(Node::Compare(Comparison::NotEqual, id, zero)));
                }
            }
            Value::Set(_) => {}
        }
        let help = "compare it with `=`, `<` or `in`; to go on in the next line, end this one with an operator";
        Err(self.mismatch(operand, "a condition").help(help))
    }

    fn mismatch(&self, operand: &Operand, expected: &str) -> Diagnostic {
        let found = quoted(self.text(operand.span));
        Diagnostic::new(operand.span, format!("expected {expected}, found {found}"))
    }
}
