//! FlatZinc's text syntax.

use std::rc::Rc;

use super::lexer::{Lexer, Token};
use super::program::{Expr, Program, Type, annotation};
use super::{Read, invalid};
use crate::arith::{Int, Interval};
use crate::model::Sense;

pub(super) fn parse(mut lexer: Lexer) -> Read<Program> {
    let mut program = Program::default();
    loop {
        match lexer.token {
            Token::Word("predicate") => skip_predicate(&mut lexer)?,
            Token::Word("constraint") => constraint(&mut lexer, &mut program)?,
            Token::Word("solve") => break,
            Token::End => return Err(lexer.unexpected("a `solve` item")),
            _ => declaration(&mut lexer, &mut program)?,
        }
        lexer.expect(";")?;
    }
    solve_item(&mut lexer, &mut program)?;
    lexer.accept(";")?;
    match lexer.token {
        Token::End => Ok(program),
        _ => Err(lexer.unexpected("nothing after the `solve` item")),
    }
}

/// A signature says nothing that the calls do not.
fn skip_predicate(lexer: &mut Lexer) -> Read<()> {
    while !matches!(lexer.token, Token::Symbol(";") | Token::End) {
        lexer.advance()?;
    }
    Ok(())
}

fn constraint(lexer: &mut Lexer, program: &mut Program) -> Read<()> {
    lexer.advance()?;
    let start = lexer.span;
    let name = identifier(lexer)?;
    lexer.expect("(")?;
    let arguments = lexer.list(")", |lexer| expression(lexer, program))?;
    let span = lexer.since(start);
    let annotations = annotations(lexer, program)?;
    let defines = annotation(&annotations, "defines_var").and_then(<[_]>::first);
    program.constrain(name, &arguments, defines, span)
}

fn solve_item(lexer: &mut Lexer, program: &mut Program) -> Read<()> {
    lexer.advance()?;
    program.search = annotations(lexer, program)?;
    let start = lexer.span;
    let sense = match lexer.token {
        Token::Word("satisfy") => return lexer.expect("satisfy"),
        Token::Word("minimize") => Sense::Minimize,
        Token::Word("maximize") => Sense::Maximize,
        _ => return Err(lexer.unexpected("`satisfy`, `minimize` or `maximize`")),
    };
    lexer.advance()?;
    let objective = expression(lexer, program)?;
    program.optimize(sense, &objective, lexer.since(start))
}

fn declaration(lexer: &mut Lexer, program: &mut Program) -> Read<()> {
    let start = lexer.span;
    let length = if lexer.accept("array")? { Some(array_length(lexer)?) } else { None };
    let is_variable = lexer.accept("var")?;
    let kind = element_type(lexer, program)?;
    lexer.expect(":")?;
    let name = identifier(lexer)?;
    let span = lexer.since(start);
    let annotations = annotations(lexer, program)?;

    let value = if is_variable && length.is_none() && lexer.token != Token::Symbol("=") {
        let introduced = annotation(&annotations, "var_is_introduced").is_some();
        program.new_variable(name, kind, introduced, span)?
    } else {
        lexer.expect("=")?;
        let value = expression(lexer, program)?;
        match (length, &value) {
            (None, _) => program.require_type(&value, &kind, span)?,
            (Some(length), Expr::Array(items)) if length == Int::from(items.len()) => {
                items.iter().try_for_each(|item| program.require_type(item, &kind, span))?;
            }
            (Some(length), Expr::Array(items)) => {
                let message = format!("declared with {length} elements but given {}", items.len());
                return Err(invalid(span, message));
            }
            (Some(_), _) => return Err(invalid(span, value.is_not("an array"))),
        }
        value
    };
    program.bind(name, value, span)?;
    match annotation(&annotations, "output_array").or(annotation(&annotations, "output_var")) {
        Some(arguments) => program.print(name, arguments.first(), span),
        None => Ok(()),
    }
}

/// Reads `[1..n] of`.
fn array_length(lexer: &mut Lexer) -> Read<Int> {
    lexer.expect("[")?;
    if lexer.token != Token::Int(Int::ONE) {
        return Err(lexer.unexpected("an index set that starts at 1"));
    }
    lexer.advance()?;
    lexer.expect("..")?;
    let length = integer(lexer)?;
    lexer.expect("]")?;
    lexer.expect("of")?;
    Ok(length)
}

fn element_type(lexer: &mut Lexer, program: &Program) -> Read<Type> {
    let is_set = lexer.accept("set")?;
    if is_set {
        lexer.expect("of")?;
    }
    let kind = if lexer.accept("bool")? {
        Type::Bool
    } else if lexer.accept("int")? {
        Type::Int(Interval::ALL.into())
    } else if lexer.accept("float")? {
        Type::Float
    } else if matches!(lexer.token, Token::Int(_) | Token::Float(_) | Token::Symbol("{")) {
        let start = lexer.span;
        match expression(lexer, program)? {
            Expr::Set(domain) => Type::Int(Rc::unwrap_or_clone(domain)),
            Expr::Other => Type::Float,
            other => return Err(invalid(lexer.since(start), other.is_not("a domain"))),
        }
    } else {
        return Err(lexer.unexpected("a FlatZinc type"));
    };
    Ok(if is_set { Type::Set } else { kind })
}

fn annotations(lexer: &mut Lexer, program: &Program) -> Read<Vec<Expr>> {
    let mut annotations = Vec::new();
    while lexer.accept("::")? {
        annotations.push(expression(lexer, program)?);
    }
    Ok(annotations)
}

fn expression(lexer: &mut Lexer, program: &Program) -> Read<Expr> {
    let start = lexer.span;
    if matches!(lexer.token, Token::End | Token::Symbol(":" | "::" | ".." | ";" | "," | "=")) {
        return Err(lexer.unexpected("a value"));
    }
    let list = |lexer: &mut Lexer, close| lexer.list(close, |lexer| expression(lexer, program));
    Ok(match lexer.advance()? {
        Token::Int(low) if lexer.accept("..")? => {
            Expr::Set(Rc::new(Interval::from(low..=integer(lexer)?).into()))
        }
        Token::Int(value) => Expr::constant(value),
        Token::Float(_) if lexer.accept("..")? => match lexer.token {
            Token::Float(_) => lexer.advance().map(|_| Expr::Other)?,
            _ => return Err(lexer.unexpected("a float")),
        },
        Token::Float(value) => Expr::Float(value),
        Token::Quoted(_) => Expr::Other,
        Token::Word(word @ ("true" | "false")) => Expr::boolean(word == "true"),
        Token::Word(name) if lexer.accept("(")? => {
            Expr::Call(name.into(), list(lexer, ")")?.into())
        }
        Token::Word(name) if lexer.accept("[")? => {
            let index = integer(lexer)?;
            lexer.expect("]")?;
            element(&program.resolve(name), &index)
                .map_err(|message| invalid(lexer.since(start), message))?
        }
        Token::Word(name) => program.resolve(name),
        Token::Symbol("[") => Expr::Array(list(lexer, "]")?.into()),
        Token::Symbol("{") => {
            set(&list(lexer, "}")?).map_err(|message| invalid(lexer.since(start), message))?
        }
        Token::Symbol(_) | Token::End => return Err(invalid(start, "expected a value")),
    })
}

fn element(array: &Expr, index: &Int) -> Result<Expr, String> {
    let Expr::Array(items) = array else { return Err(array.is_not("an array")) };
    let item = (index - 1).to_i64().and_then(|place| items.get(usize::try_from(place).ok()?));
    item.cloned().ok_or_else(|| format!("the index is outside 1..{}", items.len()))
}

fn set(members: &[Expr]) -> Result<Expr, String> {
    if members.iter().any(|member| matches!(member, Expr::Float(_))) {
        return Ok(Expr::Other);
    }
    let point = |member: &Expr| {
        member.fixed().map(Interval::point).ok_or_else(|| member.is_not("an integer"))
    };
    Ok(Expr::Set(Rc::new(members.iter().map(point).collect::<Result<_, _>>()?)))
}

fn identifier<'a>(lexer: &mut Lexer<'a>) -> Read<&'a str> {
    let Token::Word(name) = lexer.token else { return Err(lexer.unexpected("a name")) };
    lexer.advance()?;
    Ok(name)
}

fn integer(lexer: &mut Lexer) -> Read<Int> {
    let Token::Int(value) = lexer.token.clone() else { return Err(lexer.unexpected("an integer")) };
    lexer.advance()?;
    Ok(value)
}
