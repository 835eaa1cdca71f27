//! One conversation in SMT-LIB: a reply to each command.

use std::io::{self, BufRead, Write};
use std::time::Duration;

use super::decide::{Answer, Decider, Optimum, Priority};
use crate::cli::failure::Exit;
use crate::cli::signal;
use crate::formats::smtlib::{
    Assignment, Reader, Refusal, Request, Script, Sexp, Sort, Term, Written,
};
use crate::{Options, Statistics};

/// Options that are accepted and reported, and change nothing because they are always in effect.
const FREE_OPTIONS: [&str; 8] = [
    ":produce-models",
    ":produce-assignments",
    ":produce-assertions",
    ":produce-unsat-cores",
    ":produce-unsat-assumptions",
    ":interactive-mode",
    ":incremental",
    ":model",
];

enum Reply {
    Success,
    Text(String),
    Exit,
}

impl<T: Into<String>> From<T> for Reply {
    fn from(text: T) -> Reply {
        Reply::Text(text.into())
    }
}

pub(super) struct Session {
    defaults: Options,
    options: Options,
    priority: Priority,
    print_success: bool,
    switched_on: Vec<String>,
    script: Script,
    /// The answer that still stands, with the assumptions behind it.
    answer: Option<(Answer, Vec<Written>)>,
    /// The latest model, which is the first guess at the next one.
    guess: Assignment,
    statistics: Statistics,
    exit: Exit,
}

impl Session {
    pub fn new(options: Options) -> Session {
        Session {
            defaults: options.clone(),
            options,
            priority: Priority::Lexicographic,
            print_success: false,
            switched_on: Vec::new(),
            script: Script::default(),
            answer: None,
            guess: Assignment::default(),
            statistics: Statistics::default(),
            exit: Exit::Answered,
        }
    }

    /// Answers each command before reading the next.
    pub fn converse(mut self, input: impl BufRead, mut output: impl Write) -> io::Result<Exit> {
        for tree in Reader::new(input) {
            let interrupt = signal::catch();
            self.options.interrupt = interrupt.clone();
            let reply = tree.and_then(|tree| self.reply(tree.root()));
            match &reply {
                Ok(Reply::Text(text)) => writeln!(output, "{text}")?,
                Ok(_) if self.print_success => writeln!(output, "success")?,
                Ok(_) => {}
                Err(refusal) => {
                    self.exit = Exit::BadInput;
                    let message =
                        refusal.to_string().replace('"', "\"\"").replace(char::is_control, " ");
                    writeln!(output, "(error \"{message}\")")?;
                }
            }
            output.flush()?;
            if interrupt.is_raised() {
                return Ok(Exit::Interrupted);
            }
            if matches!(reply, Ok(Reply::Exit)) {
                break;
            }
            // Now a signal counts as the second, and ends the process while it waits for input.
            interrupt.raise();
        }
        Ok(self.exit)
    }

    fn reply(&mut self, command: Sexp) -> Result<Reply, Refusal> {
        Ok(match self.script.execute(command)? {
            Request::Changed => {
                self.answer = None;
                Reply::Success
            }
            Request::Declared => Reply::Success,
            Request::Check(assumptions) => self.check(assumptions).into(),
            Request::Values(terms) => {
                let named = terms.iter().map(|written| (written.text.as_str(), written.term));
                self.pairs(command, named.collect())?.into()
            }
            Request::Evaluate(term) => self.values(command, [term])?.concat().into(),
            Request::Other(name, arguments) => self.other(command, name, &arguments)?,
        })
    }

    fn decider<'a>(&'a mut self, assumptions: &'a [Written]) -> Decider<'a> {
        Decider::new(&self.script, assumptions, &self.options, &mut self.statistics)
    }

    fn check(&mut self, assumptions: Vec<Written>) -> &'static str {
        let (guess, priority) = (std::mem::take(&mut self.guess), self.priority);
        self.statistics = Statistics::default();
        let answer = self.decider(&assumptions).decide(&guess, priority);
        self.guess = if let Answer::Sat(model, _) = &answer { model.clone() } else { guess };
        if matches!(answer, Answer::Unknown(_)) && self.exit == Exit::Answered {
            self.exit = Exit::Limit;
        }
        let word = match answer {
            Answer::Sat(..) => "sat",
            Answer::Unsat => "unsat",
            Answer::Unknown(_) => "unknown",
        };
        self.answer = Some((answer, assumptions));
        word
    }

    fn other(&mut self, command: Sexp, name: &str, arguments: &[Sexp]) -> Result<Reply, Refusal> {
        let keyword =
            arguments.first().and_then(|first| first.word()).filter(|w| w.starts_with(':'));
        Ok(match (name, keyword, arguments) {
            ("set-logic", _, [logic]) => {
                let logic = logic.symbol().unwrap_or_default();
                let has_integers = ["IA", "IRA", "IDL", "ALL", "QF_UF", "QF_FD"]
                    .iter()
                    .any(|part| logic.contains(part));
                if has_integers { Reply::Success } else { "unsupported".into() }
            }
            ("set-info", Some(_), _) => Reply::Success,
            ("set-option", Some(option), [_, value]) => self.set_option(option, *value)?,
            ("get-option", Some(option), [_]) => self.option(option).into(),
            ("get-info", Some(key), [_]) => self.info(command, key)?.into(),
            ("echo", _, [text]) => {
                text.string().ok_or_else(|| text.malformed("expected a string"))?.into()
            }
            ("get-model", _, []) => {
                let (names, terms): (Vec<_>, Vec<_>) = self.script.constants().unzip();
                let values = self.values(command, terms.iter().copied())?;
                let definitions = names.iter().zip(terms).zip(values);
                let lines = definitions.map(|((name, term), value)| {
                    format!("  (define-fun {name} () {} {value})\n", term.sort)
                });
                format!("(\n{})", lines.collect::<String>()).into()
            }
            ("get-assignment", _, []) => {
                let is_bool = |label: &(&str, Term)| label.1.sort == Sort::Bool;
                self.pairs(command, self.script.labels().filter(is_bool).collect())?.into()
            }
            ("get-assertions", _, []) => {
                list(self.script.assertions.iter().map(|a| a.text.clone()), "\n ").into()
            }
            ("get-objectives", _, []) => self.objectives(command)?.into(),
            ("get-unsat-core" | "get-unsat-assumptions", _, []) => {
                let Some((Answer::Unsat, assumptions)) = &self.answer else {
                    return Err(command.malformed("there is no core: the last answer is not unsat"));
                };
                let assumptions = assumptions.clone();
                list(self.decider(&assumptions).core(name == "get-unsat-core"), " ").into()
            }
            ("reset", _, []) => {
                let reply = if self.print_success { "success".into() } else { Reply::Success };
                *self = Session { exit: self.exit, ..Session::new(self.defaults.clone()) };
                reply
            }
            ("exit", _, []) => Reply::Exit,
            (
                "set-logic"
                | "set-info"
                | "set-option"
                | "get-option"
                | "get-info"
                | "echo"
                | "get-model"
                | "get-assignment"
                | "get-assertions"
                | "get-objectives"
                | "get-unsat-core"
                | "get-unsat-assumptions"
                | "reset"
                | "exit",
                ..,
            ) => return Err(command.malformed(format!("wrong arguments for {name}"))),
            ("get-proof", ..) => "unsupported".into(),
            _ => return Err(command.malformed(format!("unknown command {name}"))),
        })
    }

    fn set_option(&mut self, option: &str, value: Sexp) -> Result<Reply, Refusal> {
        let word = value.word().unwrap_or_default();
        let flag = || word.parse().map_err(|_| value.malformed("expected true or false"));
        let number = || word.parse().map_err(|_| value.malformed("expected a number"));
        match option {
            ":print-success" => self.print_success = flag()?,
            ":global-declarations" | ":global-decls" => self.script.global_declarations = flag()?,
            ":random-seed" | ":smt.random_seed" => self.options.seed = number()?,
            ":timeout" => {
                let limit = Some(Duration::from_millis(number()?)).filter(|limit| !limit.is_zero());
                self.options.time_limit = limit.or(self.defaults.time_limit);
            }
            ":opt.priority" if word == "lex" => self.priority = Priority::Lexicographic,
            ":opt.priority" if word == "box" => self.priority = Priority::Independent,
            // Nothing is ever written to the diagnostic channel.
            ":diagnostic-output-channel" | ":verbosity" => {}
            ":regular-output-channel" if value.string() == Some("\"stdout\"") => {}
            ":produce-proofs" if !flag()? => {}
            _ if FREE_OPTIONS.contains(&option) => {
                let is_on = flag()?;
                self.switched_on.retain(|other| other != option);
                self.switched_on.extend(is_on.then(|| option.to_owned()));
            }
            _ => return Ok("unsupported".into()),
        }
        Ok(Reply::Success)
    }

    fn option(&self, option: &str) -> String {
        match option {
            ":print-success" => self.print_success.to_string(),
            ":global-declarations" => self.script.global_declarations.to_string(),
            ":random-seed" => self.options.seed.to_string(),
            ":timeout" => self.options.time_limit.map_or(0, |limit| limit.as_millis()).to_string(),
            ":regular-output-channel" => "\"stdout\"".into(),
            ":produce-proofs" => "false".into(),
            _ if FREE_OPTIONS.contains(&option) => {
                self.switched_on.iter().any(|on| on == option).to_string()
            }
            _ => "unsupported".into(),
        }
    }

    fn info(&self, command: Sexp, key: &str) -> Result<String, Refusal> {
        let value = match (key, &self.answer) {
            (":name", _) => "\"dioph\"".into(),
            (":version", _) => format!("\"{}\"", env!("CARGO_PKG_VERSION")),
            (":authors", _) => "\"The dioph contributors\"".into(),
            (":error-behavior", _) => "continued-execution".into(),
            (":assertion-stack-levels", _) => self.script.depth().to_string(),
            (":reason-unknown", Some((Answer::Unknown(reason), _))) => (*reason).into(),
            (":reason-unknown", _) => {
                return Err(command.malformed("the last answer is not unknown"));
            }
            (":all-statistics", _) => {
                let Statistics { nodes, failures, time, .. } = &self.statistics;
                return Ok(format!(
                    "(:nodes {nodes} :failures {failures} :time {:.3})",
                    time.as_secs_f64()
                ));
            }
            _ => return Ok("unsupported".into()),
        };
        Ok(format!("({key} {value})"))
    }

    fn satisfied(&self, command: Sexp) -> Result<(&Assignment, &[Optimum]), Refusal> {
        match &self.answer {
            Some((Answer::Sat(model, optima), _)) => Ok((model, optima)),
            _ => Err(command.malformed("there is no model: the last answer is not sat")),
        }
    }

    fn values(
        &self,
        command: Sexp,
        terms: impl IntoIterator<Item = Term>,
    ) -> Result<Vec<String>, Refusal> {
        let (nodes, sorts): (Vec<_>, Vec<_>) = terms.into_iter().map(|t| (t.node, t.sort)).unzip();
        let values = self.satisfied(command)?.0.evaluate(&self.script, &nodes);
        let values = values.ok_or_else(|| command.unsupported("a value is past the size limit"))?;
        Ok(sorts.into_iter().zip(values).map(|(sort, value)| sort.show(&value)).collect())
    }

    fn pairs(&self, command: Sexp, named: Vec<(&str, Term)>) -> Result<String, Refusal> {
        let values = self.values(command, named.iter().map(|pair| pair.1))?;
        Ok(list(
            named.iter().zip(values).map(|((name, _), value)| format!("({name} {value})")),
            " ",
        ))
    }

    fn objectives(&self, command: Sexp) -> Result<String, Refusal> {
        let objectives = self.script.objectives.iter().zip(self.satisfied(command)?.1);
        let lines =
            objectives.map(|((_, written), optimum)| format!(" ({} {optimum})\n", written.text));
        Ok(format!("(objectives\n{})", lines.collect::<String>()))
    }
}

fn list(members: impl IntoIterator<Item = String>, separator: &str) -> String {
    format!("({})", Vec::from_iter(members).join(separator))
}
