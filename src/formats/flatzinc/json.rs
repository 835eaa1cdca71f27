//! FlatZinc's JSON syntax. An object's members may come in any order, so the file is first read
//! into a tree.

use std::rc::Rc;

use super::lexer::{Lexer, Token};
use super::program::{Expr, Program, Type, annotation};
use super::{Read, invalid};
use crate::arith::{IntSet, Interval, Stop};
use crate::model::{Sense, Span};

struct Json {
    value: Value,
    span: Span,
}

enum Value {
    Null,
    Bool(bool),
    Number(Expr),
    Text(String),
    List(Vec<Json>),
    Object(Vec<(String, Json)>),
}

pub(super) fn parse(mut lexer: Lexer, stop: &Stop) -> Read<Program> {
    let file = Json::parse(&mut lexer)?;
    if lexer.token != Token::End {
        return Err(lexer.unexpected("the end of the file"));
    }
    let mut program = Program::default();
    // An alias may come before the variable that it names.
    for aliases in [false, true] {
        for (name, variable) in file.require("variables")?.members()? {
            stop.check()?;
            if variable.get("rhs").is_some() == aliases {
                declare(&mut program, name, variable)?;
            }
        }
    }
    let mut index_sets = rustc_hash::FxHashMap::default();
    for (name, array) in file.get("arrays").map_or(Ok(&[][..]), Json::members)? {
        stop.check()?;
        let items = Expr::Array(array.require("a")?.expressions(&program)?.into());
        program.bind(name, items, array.span)?;
        if let Some([sets]) = annotation(&array.annotations(&program)?, "output_array") {
            index_sets.insert(name.as_str(), sets.clone());
        }
    }
    for constraint in file.require("constraints")?.items()? {
        stop.check()?;
        let arguments = constraint.require("args")?.expressions(&program)?;
        let defines =
            constraint.get("defines").map(|name| name.expression(&program)).transpose()?;
        let name = constraint.require("id")?.text()?;
        program.constrain(name, &arguments, defines.as_ref(), constraint.span)?;
    }
    for name in file.require("output")?.items()? {
        stop.check()?;
        program.print(name.text()?, index_sets.get(name.text()?), name.span)?;
    }
    solve_item(&mut program, file.require("solve")?)?;
    Ok(program)
}

fn declare(program: &mut Program, name: &str, variable: &Json) -> Read<()> {
    let kind = variable.require("type")?;
    let kind = match (kind.text()?, variable.get("domain")) {
        ("bool", _) => Type::Bool,
        ("int", None) => Type::Int(Interval::ALL.into()),
        ("int", Some(domain)) => Type::Int(domain.ranges()?.ok_or_else(|| {
            invalid(domain.span, "the domain of an integer variable holds floats")
        })?),
        ("float", _) => Type::Float,
        ("set of int", _) => Type::Set,
        _ => return Err(invalid(kind.span, "expected `bool`, `int`, `float` or `set of int`")),
    };
    let value = if let Some(value) = variable.get("rhs") {
        let value = value.expression(program)?;
        program.require_type(&value, &kind, variable.span)?;
        value
    } else {
        let introduced =
            variable.get("introduced").is_some_and(|flag| matches!(flag.value, Value::Bool(true)));
        program.new_variable(name, kind, introduced, variable.span)?
    };
    program.bind(name, value, variable.span)
}

fn solve_item(program: &mut Program, item: &Json) -> Read<()> {
    program.search = item.annotations(program)?;
    let method = item.require("method")?;
    let sense = match method.text()? {
        "satisfy" => return Ok(()),
        "minimize" => Sense::Minimize,
        "maximize" => Sense::Maximize,
        _ => return Err(invalid(method.span, "expected `satisfy`, `minimize` or `maximize`")),
    };
    let objective = item.require("objective")?;
    program.optimize(sense, &objective.expression(program)?, objective.span)
}

impl Json {
    fn parse(lexer: &mut Lexer) -> Read<Json> {
        let start = lexer.span;
        let value = if lexer.accept("[")? {
            Value::List(lexer.list("]", Json::parse)?)
        } else if lexer.accept("{")? {
            Value::Object(lexer.list("}", |lexer| {
                let key = Json::parse(lexer)?.text()?.to_owned();
                lexer.expect(":")?;
                Ok((key, Json::parse(lexer)?))
            })?)
        } else {
            let value = match &lexer.token {
                Token::Word("null") => Value::Null,
                Token::Word(word @ ("true" | "false")) => Value::Bool(*word == "true"),
                Token::Int(value) => Value::Number(Expr::constant(value.clone())),
                Token::Float(value) => Value::Number(Expr::Float(*value)),
                Token::Quoted(text) => Value::Text(
                    serde_json::from_str(text).map_err(|_| invalid(start, "not a JSON string"))?,
                ),
                _ => return Err(lexer.unexpected("a JSON value")),
            };
            lexer.advance()?;
            value
        };
        Ok(Json { value, span: lexer.since(start) })
    }

    fn text(&self) -> Read<&str> {
        match &self.value {
            Value::Text(text) => Ok(text),
            _ => Err(invalid(self.span, "expected a string")),
        }
    }

    fn items(&self) -> Read<&[Json]> {
        match &self.value {
            Value::List(items) => Ok(items),
            _ => Err(invalid(self.span, "expected a list")),
        }
    }

    fn members(&self) -> Read<&[(String, Json)]> {
        match &self.value {
            Value::Object(members) => Ok(members),
            _ => Err(invalid(self.span, "expected an object")),
        }
    }

    fn get(&self, key: &str) -> Option<&Json> {
        let (_, member) = self.members().ok()?.iter().find(|(name, _)| name == key)?;
        Some(member).filter(|member| !matches!(member.value, Value::Null))
    }

    fn require(&self, key: &str) -> Read<&Json> {
        let opening = Span { end: self.span.start + 1, ..self.span };
        self.members()?;
        self.get(key).ok_or_else(|| invalid(opening, format!("this object has no \"{key}\"")))
    }

    /// A list of `[low, high]` pairs as a set, or `None` if it holds floats.
    fn ranges(&self) -> Read<Option<IntSet>> {
        let range = |pair: &Json| match pair.items()? {
            [Json { value: Value::Number(low), .. }, Json { value: Value::Number(high), .. }] => {
                Ok(low.fixed().zip(high.fixed()).map(|(low, high)| Interval::from(low..=high)))
            }
            _ => Err(invalid(pair.span, "expected a range, as [low, high]")),
        };
        self.items()?.iter().map(range).collect()
    }

    fn annotations(&self, program: &Program) -> Read<Vec<Expr>> {
        self.get("ann").map_or(Ok(Vec::new()), |list| list.expressions(program))
    }

    fn expressions(&self, program: &Program) -> Read<Vec<Expr>> {
        self.items()?.iter().map(|item| item.expression(program)).collect()
    }

    fn expression(&self, program: &Program) -> Read<Expr> {
        Ok(match &self.value {
            Value::Null => return Err(invalid(self.span, "expected a value, found `null`")),
            Value::Bool(value) => Expr::boolean(*value),
            Value::Number(number) => number.clone(),
            Value::Text(name) => program.resolve(name),
            Value::List(_) => Expr::Array(self.expressions(program)?.into()),
            Value::Object(_) if self.get("string").is_some() => Expr::Other,
            Value::Object(_) => match self.get("set") {
                Some(ranges) => ranges.ranges()?.map_or(Expr::Other, |set| Expr::Set(Rc::new(set))),
                None => Expr::Call(
                    self.require("id")?.text()?.into(),
                    self.require("args")?.expressions(program)?.into(),
                ),
            },
        })
    }
}
