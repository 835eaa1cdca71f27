//! Decides which variables give way to expressions, and by which constraint each.
//!
//! The modeller's own variables stay, so that the solver sees the model as it was written. Those
//! that go are MiniZinc's, and an objective that only names an expression.

use super::builtins::{Operation, Relation};
use super::program::{Program, Term};
use crate::arith::Int;
use crate::model::Comparison;

#[derive(Clone, Copy, Debug)]
pub(super) struct Definition {
    /// A place in [`Program::relations`].
    pub relation: usize,
    /// The operand that a linear equation is solved for, or `None` for the relation's result.
    pub pivot: Option<usize>,
}

pub(super) struct Definitions {
    /// For each variable, what replaces it.
    pub of: Vec<Option<Definition>>,
    /// All variables, each after those in its definition.
    pub order: Vec<usize>,
}

impl Definitions {
    pub fn choose(program: &Program) -> Definitions {
        let mut definitions = Definitions { of: candidates(program), order: Vec::new() };
        definitions.sort_and_break_cycles(program);
        definitions.keep_outputs_of_hidden_variables(program);
        definitions
    }

    fn sort_and_break_cycles(&mut self, program: &Program) {
        #[derive(Clone, Copy, PartialEq)]
        enum Visit {
            NotYet,
            UnderWay,
            Done,
        }
        let mut visits = vec![Visit::NotYet; self.of.len()];
        for root in 0..self.of.len() {
            if visits[root] == Visit::Done {
                continue;
            }
            let mut path = vec![(root, inputs(program, self.of[root]))];
            while let Some((variable, rest)) = path.last_mut() {
                visits[*variable] = Visit::UnderWay;
                match rest.find(|&input| visits[input] != Visit::Done) {
                    Some(input) if visits[input] == Visit::NotYet => {
                        path.push((input, inputs(program, self.of[input])));
                    }
                    on_a_cycle => {
                        self.of[*variable].take_if(|_| on_a_cycle.is_some());
                        visits[*variable] = Visit::Done;
                        self.order.push(*variable);
                        path.pop();
                    }
                }
            }
        }
    }

    /// Solutions are told apart by their visible variables, so what is printed has to follow from
    /// those alone.
    fn keep_outputs_of_hidden_variables(&mut self, program: &Program) {
        let mut follows = vec![true; self.of.len()];
        for &index in &self.order {
            let variable = &program.variables[index];
            follows[index] = match self.of[index] {
                None => !variable.introduced,
                definition => inputs(program, definition).all(|input| follows[input]),
            };
            if variable.printed && !follows[index] {
                self.of[index] = None;
                follows[index] = true;
            }
        }
    }
}

/// The variables that a definition reads.
fn inputs(program: &Program, definition: Option<Definition>) -> impl Iterator<Item = usize> {
    definition.into_iter().flat_map(|Definition { relation, pivot }| {
        let operands = program.relations[relation].operands.iter().enumerate();
        operands.filter_map(move |(place, term)| term.variable().filter(|_| Some(place) != pivot))
    })
}

/// Names a variable that a constraint might define, given which are still without a definition.
type Proposer = fn(&Relation, &dyn Fn(usize) -> bool) -> Option<usize>;

/// A definition for as many variables as have one, with no constraint used twice.
fn candidates(program: &Program) -> Vec<Option<Definition>> {
    let objective = program.objective.as_ref().and_then(|(_, term, _)| term.variable());
    let mut chosen: Vec<Option<Definition>> = vec![None; program.variables.len()];
    let mut used = vec![false; program.relations.len()];
    // MiniZinc's own word comes first, but it leaves some definitions unmarked, such as `int_mod`.
    let rounds: [Proposer; 3] = [
        |relation, _| relation.defines,
        |relation, _| relation.result.variable(),
        |relation, open| {
            let mut unknowns =
                relation.operands.iter().filter_map(Term::variable).filter(|&v| open(v));
            unknowns.next().filter(|_| unknowns.next().is_none())
        },
    ];
    for propose in rounds {
        for (index, relation) in program.relations.iter().enumerate() {
            let open = |variable: usize| {
                let names_objective = Some(variable) == objective && relation.defines == objective;
                chosen[variable].is_none()
                    && (program.variables[variable].introduced || names_objective)
            };
            if !used[index]
                && let Some(variable) = propose(relation, &open).filter(|&variable| open(variable))
                && let Some(definition) = solve_for(variable, relation, index)
            {
                chosen[variable] = Some(definition);
                used[index] = true;
            }
        }
    }
    chosen
}

fn solve_for(variable: usize, relation: &Relation, index: usize) -> Option<Definition> {
    let wanted = Term::Variable(variable);
    if relation.result == wanted {
        return (!relation.half_reified).then_some(Definition { relation: index, pivot: None });
    }
    let Operation::Linear(weights, Comparison::Equal) = &relation.operation else { return None };
    let place = relation.operands.iter().position(|operand| *operand == wanted)?;
    let solvable = relation.result == Term::Constant(Int::ONE) && weights[place].abs() == 1;
    solvable.then_some(Definition { relation: index, pivot: Some(place) })
}
