//! Reads an expression by operator precedence, on stacks of its own.

use super::diagnostic::{Diagnostic, Parse, quoted};
use super::number::GROUPING;
use super::operators::{FUNCTIONS, Operand, Operator, Value};
use super::statement::Parser;
use super::token::{Kind, Token};
use crate::arith::Rounding;
use crate::model::Span;

/// How many brackets and operators may be open at once.
const MAX_NESTING: usize = 100_000;

/// How tightly an operator binds, from the loosest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Bracket,
    Iff,
    Implies,
    Or,
    And,
    Not,
    Compare,
    Range,
    Sum,
    Subtract,
    Product,
    Sign,
    Power,
}

/// An operator or an open bracket that waits for operands.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pending {
    operator: Operator,
    level: Level,
    /// Where its operands start on the stack.
    first: usize,
    /// Its own first token.
    span: Span,
}

fn infix(kind: Kind) -> Option<(Operator, Level)> {
    Some(match kind {
        Kind::Iff => (Operator::Iff, Level::Iff),
        Kind::Implies => (Operator::Implies, Level::Implies),
        Kind::Or => (Operator::Or, Level::Or),
        Kind::And => (Operator::And, Level::And),
        Kind::Compare(_) => (Operator::Compare, Level::Compare),
        Kind::In => (Operator::In, Level::Compare),
        Kind::Not | Kind::NotIn => (Operator::NotIn, Level::Compare),
        Kind::Dots => (Operator::Range { low: true, high: true }, Level::Range),
        Kind::Plus | Kind::Minus => (Operator::Sum, Level::Sum),
        Kind::Times | Kind::Name | Kind::Open => (Operator::Product, Level::Product),
        Kind::Slash => (Operator::Ratio, Level::Product),
        Kind::Div => (Operator::Quotient(Rounding::Floor), Level::Product),
        Kind::Mod => (Operator::Remainder(Rounding::Floor), Level::Product),
        Kind::Caret => (Operator::Power, Level::Power),
        _ => return None,
    })
}

impl Parser<'_, '_> {
    /// Reads up to the first token outside brackets that is no operator of at least this level.
    pub(super) fn expression(&mut self, loosest: Level) -> Parse<Operand> {
        self.operand()?;
        loop {
            let Token { kind, span } = self.token;
            let is_nested = self.open_brackets > 0;
            match (kind, infix(kind)) {
                (_, Some((operator, level))) if is_nested || level >= loosest => {
                    self.infix(operator, level)?
                }
                (Kind::Superscript, _) => {
                    let token = self.advance()?;
                    self.open(Operator::Power, Level::Power, 1, span)?;
                    let value = Value::Number(self.number(token, false)?.into());
                    self.operands.push(Operand { value, span });
                    self.reduce()?;
                }
                (Kind::Number, _) if self.last.kind == Kind::Number => {
                    return Err(self.expected("an operator").help(GROUPING));
                }
                (Kind::Number, _) if self.last.span.line == span.line => {
                    return Err(self
                        .expected("an operator")
                        .help("a factor goes in front, as in `2x`"));
                }
                (Kind::Comma, _) if is_nested => {
                    self.reduce_above(Level::Bracket)?;
                    self.advance()?;
                    self.operand()?;
                }
                _ if is_nested => self.close()?,
                _ => {
                    self.reduce_above(Level::Bracket)?;
                    return self.operands.pop().ok_or_else(|| self.expected("an expression"));
                }
            }
        }
    }

    /// Reads any signs and open brackets, then a number or a name.
    fn operand(&mut self) -> Parse<()> {
        loop {
            let Token { kind, span } = self.token;
            let top = self.pending.last().copied();
            let (operator, level) = match kind {
                Kind::Number => {
                    let token = self.advance()?;
                    let value = Value::Number(self.number(token, self.open_brackets > 0)?.into());
                    self.operands.push(Operand { value, span });
                    return Ok(());
                }
                Kind::Name => {
                    self.advance()?;
                    let Some(function) = self.function(span)? else {
                        let ends_range = top.is_some_and(|top| top.level == Level::Range);
                        let value = Value::Number(self.resolve(span, ends_range)?);
                        self.operands.push(Operand { value, span });
                        return Ok(());
                    };
                    (function, Level::Bracket)
                }
                Kind::CloseBrace if self.last.kind == Kind::OpenBrace => return self.close(),
                Kind::Open => (Operator::Brackets, Level::Bracket),
                Kind::OpenBrace => (Operator::Braces, Level::Bracket),
                Kind::Minus => (Operator::Negate, Level::Sign),
                Kind::Plus => (Operator::Identity, Level::Sign),
                Kind::Dots => (Operator::Range { low: false, high: true }, Level::Range),
                Kind::Not if top.is_none_or(|top| top.level <= Level::Not) => {
                    (Operator::Not, Level::Not)
                }
                Kind::Div | Kind::Mod if top.is_none() => {
                    return Err(self.expected("a statement").help("a comment starts with `#`"));
                }
                _ => return Err(self.expected("a number, a name or `(`")),
            };
            self.open(operator, level, 0, span)?;
            self.advance()?;
        }
    }

    /// The function that the name just taken calls, if it is a call and not a product.
    fn function(&self, span: Span) -> Parse<Option<Operator>> {
        if self.token.kind != Kind::Open {
            return Ok(None);
        }
        let name = self.text(span);
        match FUNCTIONS.iter().find(|(spelling, _)| spelling.eq_ignore_ascii_case(name)) {
            Some((_, function)) => Ok(Some(*function)),
            None if name.chars().count() > 1 && !self.names.knows(name) => {
                let help = "the functions are abs, min, max, quot, rem, ediv, emod and alldifferent; \
                            for a product, write `*`";
                Err(Diagnostic::new(span, format!("{} is not a function", quoted(name))).help(help))
            }
            None => Ok(None),
        }
    }

    /// Takes an operator between operands, and the operand after it.
    fn infix(&mut self, operator: Operator, level: Level) -> Parse<()> {
        use Operator::*;
        let Token { kind, span } = self.token;
        let is_implicit = matches!(kind, Kind::Name | Kind::Open);
        self.reduce_above(level)?;
        match self.pending.last().filter(|top| top.level == level).map(|top| top.operator) {
            Some(same @ (Or | And | Compare | Sum | Product)) if same == operator => {}
            Some(Ratio | Quotient(_) | Remainder(_)) if is_implicit => {
                return Err(Diagnostic::new(
                    span,
                    "it is ambiguous whether this is part of the divisor",
                )
                .help("write `1/(2x)` or `(1/2)x`"));
            }
            Some(Iff | Compare | In | NotIn | Range { .. }) => {
                let message = format!("{} does not chain here", quoted(self.text(span)));
                return Err(Diagnostic::new(span, message).help("use `and`, or brackets"));
            }
            Some(Product | Ratio | Quotient(_) | Remainder(_)) => {
                self.reduce()?;
                self.open(operator, level, 1, span)?;
            }
            _ => self.open(operator, level, 1, span)?,
        }
        if !is_implicit {
            self.advance()?;
        }
        match kind {
            Kind::Compare(comparison) => self.comparisons.push(comparison),
            Kind::Minus => self.open(Subtract, Level::Subtract, 0, span)?,
            Kind::Not => drop(self.expect(Kind::In, "`in` after `not`")?),
            Kind::Dots if !self.token.kind.starts_operand() => {
                self.pending.pop();
                self.open(Range { low: true, high: false }, level, 1, span)?;
                return self.reduce();
            }
            _ => {}
        }
        self.operand()
    }

    /// Starts an operator that has `taken` of its operands on the stack already.
    fn open(&mut self, operator: Operator, level: Level, taken: usize, span: Span) -> Parse<()> {
        if self.pending.len() == MAX_NESTING {
            return Err(Diagnostic::new(
                span,
                format!("this is nested over {MAX_NESTING} levels deep"),
            ));
        }
        self.open_brackets += usize::from(level == Level::Bracket);
        self.pending.push(Pending { operator, level, first: self.operands.len() - taken, span });
        Ok(())
    }

    /// Takes the token that closes the innermost bracket.
    fn close(&mut self) -> Parse<()> {
        let innermost = self.pending.iter().rfind(|pending| pending.level == Level::Bracket);
        let Some(&Pending { operator, span, .. }) = innermost else { return Ok(()) };
        let (closer, text) = match operator {
            Operator::Braces => (Kind::CloseBrace, "`}`"),
            _ => (Kind::Close, "`)`"),
        };
        if self.token.kind == Kind::End {
            return Err(Diagnostic::new(span, format!("expected a {text} to close this")));
        }
        if self.token.kind != closer {
            let help = format!("the bracket was opened in line {}", span.line);
            return Err(self.expected(&format!("an operator or {text}")).help(help));
        }
        self.reduce_above(Level::Bracket)?;
        self.advance()?;
        self.open_brackets -= 1;
        self.reduce()
    }

    fn reduce_above(&mut self, level: Level) -> Parse<()> {
        while self.pending.last().is_some_and(|top| top.level > level) {
            self.reduce()?;
        }
        Ok(())
    }

    /// Applies the innermost operator, which ends with the last token taken.
    fn reduce(&mut self) -> Parse<()> {
        let Some(Pending { operator, first, span, .. }) = self.pending.pop() else { return Ok(()) };
        let mut operands = std::mem::take(&mut self.operands);
        let start =
            operands.get(first).map(|o| o.span).filter(|o| o.start < span.start).unwrap_or(span);
        let span = Span { end: self.last.span.end, ..start };
        let value = match &mut operands[first..] {
            [only] if operator == Operator::Brackets => {
                std::mem::replace(&mut only.value, Value::Set(Vec::new()))
            }
            own => self.apply(operator, own, span)?,
        };
        operands.truncate(first);
        operands.push(Operand { value, span });
        self.operands = operands;
        Ok(())
    }
}
