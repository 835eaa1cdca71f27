//! Exit codes, and messages on standard error.

use std::fmt::Display;
use std::io::{self, Write};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::formats::dio::{Diagnostic, Excerpt};
use crate::solve::Limit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Exit {
    Answered = 0,
    Fault = 1,
    BadInput = 2,
    Limit = 3,
    Interrupted = 130,
}

impl From<Option<Limit>> for Exit {
    fn from(limit: Option<Limit>) -> Exit {
        match limit {
            None => Exit::Answered,
            Some(Limit::Interrupt) => Exit::Interrupted,
            Some(_) => Exit::Limit,
        }
    }
}

/// What ends a command early.
#[derive(Debug)]
pub(super) enum Failure {
    /// Bad input or usage, as a finished message.
    Input(String),
    /// The answer could not be written. A closed pipe is no fault and gets no message.
    Output(io::Error),
}

impl Failure {
    /// Bad input or usage that has no place in a model.
    pub fn input(message: impl Display) -> Failure {
        Failure::Input(render(Level::ERROR, &Diagnostic::unplaced(message.to_string()), "", ""))
    }

    /// Bad input at a place in the text called `name`.
    pub fn at(diagnostic: &Diagnostic, name: &str, source: &str) -> Failure {
        Failure::Input(render(Level::ERROR, diagnostic, name, source))
    }

    pub fn report(self) -> Exit {
        match self {
            Failure::Input(message) => {
                tell(message);
                Exit::BadInput
            }
            Failure::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => Exit::Answered,
            Failure::Output(error) => {
                Failure::input(format!("cannot write the answer: {error}")).report()
            }
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Failure::Output(error)
    }
}

/// Writes a line to standard error. Unlike `eprintln!`, it survives a closed stream.
pub(super) fn tell(message: impl Display) {
    writeln!(anstream::stderr(), "{message}").ok();
}

pub(super) fn warn(diagnostic: &Diagnostic, name: &str, source: &str) {
    tell(render(Level::WARNING, diagnostic, name, source));
}

fn render(level: Level<'_>, diagnostic: &Diagnostic, name: &str, source: &str) -> String {
    let mut title = diagnostic.message.clone();
    let snippet = diagnostic.excerpt(source).map(|Excerpt { text, marked, line, column }| {
        // Where the start of a long line is left out, the snippet would miscount the column.
        let is_whole = text[..marked.start].chars().count() + 1 == column;
        if !is_whole {
            title += &format!(", at {name}:{line}:{column}");
        }
        let snippet = Snippet::source(text).line_start(line).path(is_whole.then_some(name));
        snippet.annotation(AnnotationKind::Primary.span(marked))
    });
    let group = Group::with_title(level.primary_title(title)).elements(snippet);
    let help = diagnostic.help.iter().map(|help| Level::HELP.message(help));
    Renderer::styled().render(&[group.elements(help)])
}
