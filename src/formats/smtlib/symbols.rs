//! What the names of a script stand for.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Refusal, Sexp, Sort, Term, operators};

#[derive(Clone, Debug)]
pub(super) enum Meaning {
    /// A declared constant, with its name as it was written.
    Declared(Term, String),
    /// A term with a `:named` attribute, and that name as it was written.
    Label(Term, String),
    Function {
        parameters: Vec<Term>,
        body: Term,
    },
    /// Its declaration was outside what dioph takes, and so is every use.
    Unsupported,
}

/// Names in order of declaration, so that the latest can be forgotten.
#[derive(Debug, Default)]
pub(super) struct Symbols {
    pub terms: IndexMap<String, Meaning, FxBuildHasher>,
    pub sorts: IndexMap<String, Sort, FxBuildHasher>,
}

impl Symbols {
    /// The name of a symbol that is still free.
    pub fn fresh<'a>(&self, symbol: Sexp<'a>) -> Result<&'a str, Refusal> {
        let name = symbol.symbol().ok_or_else(|| symbol.malformed("expected a name"))?;
        if operators::is_reserved(name) {
            return Err(symbol.malformed(format!("{name} is built in")));
        }
        match self.terms.get(name) {
            None => Ok(name),
            Some(Meaning::Unsupported) => {
                Err(symbol.unsupported(format!("{name} is already declared")))
            }
            Some(_) => Err(symbol.malformed(format!("{name} is already declared"))),
        }
    }

    pub fn sort(&self, sort: Sexp) -> Result<Sort, Refusal> {
        let known = match sort.symbol() {
            Some("Int") => Some(Sort::Int),
            Some("Bool") => Some(Sort::Bool),
            name => name.and_then(|name| self.sorts.get(name)).copied(),
        };
        known.ok_or_else(|| {
            sort.unsupported(format!("the sort {sort} is not supported, only Int and Bool"))
        })
    }
}
