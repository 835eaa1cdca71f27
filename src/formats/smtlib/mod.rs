//! SMT-LIB 2.6 over the integers: commands in, and a [`Model`](crate::Model) for each question out.

mod elaborate;
mod operators;
mod query;
mod script;
mod sexp;
mod symbols;
mod terms;

use crate::arith::Stop;
use crate::model::evaluate::Evaluator;
pub(crate) use query::{Assignment, Query};
pub(crate) use script::{Request, Script, Written};
pub(crate) use sexp::{Reader, Sexp};
pub(crate) use terms::{Sort, Term};

/// Why a command had no effect.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {} column {}: {message}", place.line, place.column)]
pub(crate) struct Refusal {
    message: String,
    place: sexp::Place,
    /// The command may be good SMT-LIB, but it is outside what dioph takes.
    is_unsupported: bool,
}

/// The fuzz target's way in. Reads a script without solving, and gives the refusals' messages.
///
/// # Panics
///
/// If a question's model and the script itself disagree on an assertion when everything is 0.
pub fn read_for_fuzzing(bytes: &[u8]) -> Vec<String> {
    let (mut script, zeros) = (Script::default(), Assignment::default());
    let read = |tree: Result<sexp::Tree, Refusal>| {
        if let Request::Check(_) = script.execute(tree?.root())? {
            let roots: Vec<_> =
                script.assertions.iter().map(|assertion| assertion.condition).collect();
            let query = Query::new(&script, roots.iter().copied());
            let images = roots.iter().map(|&root| query.image(root));
            let mut evaluator = Evaluator::for_nodes(&query.model, images.clone(), Stop::default());
            evaluator.evaluate(&query.model, &query.recall(&zeros));
            let values: Option<Vec<_>> =
                images.map(|id| evaluator.value(id).clone().ok()).collect();
            assert_eq!(values, zeros.evaluate(&script, &roots));
        }
        Ok::<_, Refusal>(())
    };
    Reader::new(bytes).map(read).filter_map(|outcome| Some(outcome.err()?.to_string())).collect()
}
