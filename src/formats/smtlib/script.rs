//! The assertion stack, and the commands that change it.

use super::elaborate::{Elaborator, named_pairs};
use super::symbols::{Meaning, Symbols};
use super::terms::{Mark, Terms};
use super::{Refusal, Sexp, Sort, Term};
use crate::model::{NodeId, Sense};

/// A term with the text that replies quote it by.
#[derive(Clone, Debug)]
pub(crate) struct Written {
    pub term: Term,
    pub text: String,
}

#[derive(Clone, Debug)]
pub(crate) struct Assertion {
    pub condition: NodeId,
    pub text: String,
    /// Its name in an unsatisfiable core.
    pub name: Option<String>,
}

/// What a command leaves for the solver to do.
pub(crate) enum Request<'a> {
    /// The stack has changed, so the last answer no longer stands.
    Changed,
    /// There is a new name, and the last answer still stands.
    Declared,
    /// Decide the assertions, with these assumptions.
    Check(Vec<Written>),
    Values(Vec<Written>),
    Evaluate(Term),
    /// A command that holds no terms, by name and arguments.
    Other(&'a str, Vec<Sexp<'a>>),
}

/// The sizes of everything at some moment.
#[derive(Clone, Copy, Debug, Default)]
struct Snapshot {
    terms: Mark,
    symbols: usize,
    sorts: usize,
    assertions: usize,
    objectives: usize,
    is_partial: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Script {
    pub(super) terms: Terms,
    symbols: Symbols,
    pub assertions: Vec<Assertion>,
    pub objectives: Vec<(Sense, Written)>,
    /// An assertion was left out as unsupported, so a model of the others proves nothing.
    pub is_partial: bool,
    /// Names outlive the level that declared them.
    pub global_declarations: bool,
    /// Each `push`, with the depth that it leads to.
    levels: Vec<(Snapshot, u64)>,
}

impl Script {
    /// Carries out a command as far as that needs no solving. A refused one changes nothing,
    /// except that what it would have declared or asserted is remembered as unsupported.
    pub fn execute<'a>(&mut self, command: Sexp<'a>) -> Result<Request<'a>, Refusal> {
        let members = command.list().unwrap_or_default();
        let Some((name, arguments)) =
            members.split_first().and_then(|(h, rest)| Some((h.word()?, rest)))
        else {
            return Err(command.malformed("expected a command in brackets"));
        };
        let before = self.snapshot();
        self.dispatch(command, name, arguments).inspect_err(|refusal| {
            self.forget_names(before);
            let declares = name.starts_with("de") && !name.contains("sort");
            if !refusal.is_unsupported {
                return;
            }
            if let Some(symbol) = arguments.first().and_then(|a| a.symbol()).filter(|_| declares) {
                self.symbols.terms.entry(symbol.to_owned()).or_insert(Meaning::Unsupported);
            }
            // Names of these kinds go unrecorded, so their uses look like typing mistakes.
            let hides_names = name == "define-funs-rec" || name.contains("datatype");
            self.is_partial |= name == "assert" || hides_names;
        })
    }

    fn dispatch<'a>(
        &mut self,
        command: Sexp<'a>,
        name: &'a str,
        arguments: &[Sexp<'a>],
    ) -> Result<Request<'a>, Refusal> {
        let is_empty = |list: &Sexp| list.list().is_some_and(|members| members.is_empty());
        match (name, arguments) {
            ("declare-const", [symbol, sort]) => self.declare(*symbol, *sort),
            ("declare-fun", [symbol, domain, sort]) if is_empty(domain) => {
                self.declare(*symbol, *sort)
            }
            ("declare-fun", [_, domain, _]) if domain.list().is_some() => {
                Err(domain.unsupported("functions with arguments can be defined but not declared"))
            }
            ("define-const", [symbol, sort, body]) => self.define(*symbol, &[], *sort, *body),
            ("define-fun", [symbol, parameters, sort, body]) => {
                self.define(*symbol, &named_pairs(*parameters)?, *sort, *body)
            }
            ("define-sort", [symbol, parameters, sort]) if is_empty(parameters) => {
                let name = symbol.symbol().filter(|_| self.symbols.sort(*symbol).is_err());
                let name =
                    name.ok_or_else(|| symbol.malformed("expected a new name for the sort"))?;
                self.symbols.sorts.insert(name.to_owned(), self.symbols.sort(*sort)?);
                Ok(Request::Declared)
            }
            ("define-sort" | "declare-sort" | "declare-datatype" | "declare-datatypes", _) => {
                Err(command.unsupported("the only sorts are Int, Bool and plain names for them"))
            }
            ("define-fun-rec" | "define-funs-rec", _) => {
                Err(command.unsupported("recursive functions are not supported"))
            }
            ("assert", [term]) => self.assert(*term),
            ("minimize" | "maximize", [term, ..]) => {
                let sense = if name == "minimize" { Sense::Minimize } else { Sense::Maximize };
                let objective = self.written(*term, Some(Sort::Int))?;
                self.objectives.push((sense, objective));
                Ok(Request::Changed)
            }
            ("push", [] | [_]) => self.push(command, level_count(arguments)?),
            ("pop", [] | [_]) => self.pop(command, level_count(arguments)?),
            ("reset-assertions", []) => {
                self.levels.clear();
                self.restore(Snapshot::default());
                Ok(Request::Changed)
            }
            ("check-sat", terms) => self.all_written(terms, Some(Sort::Bool)).map(Request::Check),
            ("check-sat-using", [_, ..]) => Ok(Request::Check(Vec::new())),
            ("check-sat-assuming", [list]) => {
                self.all_written(&members(*list)?, Some(Sort::Bool)).map(Request::Check)
            }
            ("get-value", [list]) => self.all_written(&members(*list)?, None).map(Request::Values),
            ("eval", [term, ..]) => Ok(Request::Evaluate(self.written(*term, None)?.term)),
            _ => match usage(name) {
                Some(usage) => Err(command.malformed(format!("expected ({name}{usage})"))),
                None => Ok(Request::Other(name, arguments.to_vec())),
            },
        }
    }

    /// The declared constants, with their names as they were written.
    pub fn constants(&self) -> impl Iterator<Item = (&str, Term)> {
        self.symbols.terms.values().filter_map(|meaning| match meaning {
            Meaning::Declared(term, name) => Some((name.as_str(), *term)),
            _ => None,
        })
    }

    /// The terms that have a `:named` attribute.
    pub fn labels(&self) -> impl Iterator<Item = (&str, Term)> {
        self.symbols.terms.values().filter_map(|meaning| match meaning {
            Meaning::Label(term, name) => Some((name.as_str(), *term)),
            _ => None,
        })
    }

    /// The number of levels that can be popped.
    pub fn depth(&self) -> u64 {
        self.levels.last().map_or(0, |level| level.1)
    }

    fn written(&mut self, sexp: Sexp, sort: Option<Sort>) -> Result<Written, Refusal> {
        let term = Elaborator::new(&mut self.terms, &mut self.symbols, &[]).term(sexp, sort)?;
        Ok(Written { term, text: sexp.to_string() })
    }

    fn all_written(&mut self, sexps: &[Sexp], sort: Option<Sort>) -> Result<Vec<Written>, Refusal> {
        sexps.iter().map(|sexp| self.written(*sexp, sort)).collect()
    }

    fn declare(&mut self, symbol: Sexp, sort: Sexp) -> Result<Request<'static>, Refusal> {
        let name = self.symbols.fresh(symbol)?.to_owned();
        let term = self.terms.variable(self.symbols.sort(sort)?);
        self.symbols.terms.insert(name, Meaning::Declared(term, symbol.to_string()));
        Ok(Request::Declared)
    }

    fn define(
        &mut self,
        symbol: Sexp,
        parameters: &[(&str, Sexp)],
        sort: Sexp,
        body: Sexp,
    ) -> Result<Request<'static>, Refusal> {
        let sort = self.symbols.sort(sort)?;
        let mut locals = Vec::new();
        for &(name, sort) in parameters {
            locals.push((name, self.terms.parameter(locals.len(), self.symbols.sort(sort)?)));
        }
        let body =
            Elaborator::new(&mut self.terms, &mut self.symbols, &locals).term(body, Some(sort))?;
        let parameters = locals.iter().map(|local| local.1).collect();
        let name = self.symbols.fresh(symbol)?.to_owned();
        self.symbols.terms.insert(name, Meaning::Function { parameters, body });
        Ok(Request::Declared)
    }

    fn assert(&mut self, sexp: Sexp) -> Result<Request<'static>, Refusal> {
        let Written { term, text } = self.written(sexp, Some(Sort::Bool))?;
        let parts = sexp.list().filter(|parts| parts[0].word() == Some("!")).unwrap_or_default();
        let label = parts.windows(2).find(|pair| pair[0].word() == Some(":named"));
        let name = label.map(|pair| pair[1].to_string());
        self.assertions.push(Assertion { condition: term.node, text, name });
        Ok(Request::Changed)
    }

    fn push(&mut self, command: Sexp, count: u64) -> Result<Request<'static>, Refusal> {
        let depth =
            self.depth().checked_add(count).ok_or_else(|| command.malformed("too many levels"))?;
        if count > 0 {
            self.levels.push((self.snapshot(), depth));
        }
        Ok(Request::Changed)
    }

    fn pop(&mut self, command: Sexp, count: u64) -> Result<Request<'static>, Refusal> {
        let Some(depth) = self.depth().checked_sub(count) else {
            return Err(command.malformed(format!("cannot pop {count} of {} levels", self.depth())));
        };
        while let Some((snapshot, _)) = self.levels.pop_if(|level| level.1 > depth) {
            self.restore(snapshot);
            if self.depth() < depth {
                self.levels.push((snapshot, depth));
            }
        }
        Ok(Request::Changed)
    }

    fn snapshot(&self) -> Snapshot {
        Snapshot {
            terms: self.terms.mark(),
            symbols: self.symbols.terms.len(),
            sorts: self.symbols.sorts.len(),
            assertions: self.assertions.len(),
            objectives: self.objectives.len(),
            is_partial: self.is_partial,
        }
    }

    fn restore(&mut self, snapshot: Snapshot) {
        self.assertions.truncate(snapshot.assertions);
        self.objectives.truncate(snapshot.objectives);
        self.is_partial = snapshot.is_partial;
        if !self.global_declarations {
            self.forget_names(snapshot);
        }
    }

    fn forget_names(&mut self, snapshot: Snapshot) {
        self.terms.truncate(snapshot.terms);
        self.symbols.terms.truncate(snapshot.symbols);
        self.symbols.sorts.truncate(snapshot.sorts);
    }
}

fn members(list: Sexp<'_>) -> Result<Vec<Sexp<'_>>, Refusal> {
    list.list().ok_or_else(|| list.malformed("expected a list of terms in brackets"))
}

fn level_count(arguments: &[Sexp]) -> Result<u64, Refusal> {
    let Some(count) = arguments.first() else { return Ok(1) };
    let number = count.word().and_then(|word| word.parse().ok());
    number.ok_or_else(|| count.malformed("expected a number of levels"))
}

fn usage(command: &str) -> Option<&'static str> {
    Some(match command {
        "declare-const" => " name sort",
        "declare-fun" => " name () sort",
        "define-const" => " name sort term",
        "define-fun" => " name ((name sort) ...) sort term",
        "assert" | "minimize" | "maximize" | "eval" => " term",
        "check-sat-assuming" | "get-value" => " (term ...)",
        "push" | "pop" => " count",
        "reset-assertions" => "",
        _ => return None,
    })
}
