//! The syntax of SMT-LIB.

use super::{Dialect, Inexpressible, Primitive};
use crate::arith::{Int, Rounding};
use crate::model::{Comparison, Sense};

/// Reserved words, commands, and the symbols that solvers predefine for integers.
const RESERVED: &str = "_ BINARY DECIMAL HEXADECIMAL NUMERAL STRING abs and as assert distinct div \
    divisible echo exists exit false forall iff implies is_int ite lambda let match mod not or par pop \
    push rem reset to_int to_real true xor";

/// SMT-LIB has no power, and this definition takes the script out of QF_NIA.
const POWER: &str =
    "(define-fun-rec pow! ((b Int) (e Int)) Int (ite (<= e 0) 1 (* b (pow! b (- e 1)))))\n";

#[derive(Default)]
pub(super) struct SmtLib {
    commands: String,
    variables: usize,
    definitions: usize,
    uses_power: bool,
}

impl Dialect for SmtLib {
    const ROUNDING: Rounding = Rounding::Euclid;
    const LISTED_EXPONENTS: u64 = 1025;

    fn number(&self, value: &Int) -> Result<String, Inexpressible> {
        Ok(if value.is_negative() { format!("(- {})", -value) } else { value.to_string() })
    }

    fn declare(&mut self, name: &str, _: Option<[&str; 2]>) -> (String, bool) {
        let is_word = name.starts_with(|c: char| !c.is_ascii_digit())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        // Bars do not part `|abs|` from `abs`, so such a name gets a mark that no other name has.
        let term = if RESERVED.split(' ').any(|word| word == name) {
            format!("{name}!")
        } else if is_word {
            name.into()
        } else if name.contains(|c: char| c.is_control() || "|\\!".contains(c)) {
            format!("v!{}", self.variables + 1)
        } else {
            format!("|{name}|")
        };
        self.commands += &format!("(declare-const {term} Int)\n");
        self.variables += 1;
        (term, false)
    }

    fn define(&mut self, term: &str, is_truth: bool) -> String {
        self.definitions += 1;
        let name = format!("t!{}", self.definitions);
        self.commands +=
            &format!("(define-fun {name} () {} {term})\n", if is_truth { "Bool" } else { "Int" });
        name
    }

    fn apply(&mut self, primitive: Primitive, operands: &[&str]) -> String {
        self.uses_power |= primitive == Primitive::Power;
        let arguments = operands.join(" ");
        let symbol = match primitive {
            Primitive::Min => return format!("(ite (<= {arguments}) {arguments})"),
            Primitive::Max => return format!("(ite (>= {arguments}) {arguments})"),
            Primitive::Indicator => return format!("(ite {arguments} 1 0)"),
            Primitive::Negate => "-",
            Primitive::Add => "+",
            Primitive::Multiply => "*",
            Primitive::Divide => "div",
            Primitive::Remainder => "mod",
            Primitive::Power => "pow!",
            Primitive::Abs => "abs",
            Primitive::Compare(Comparison::NotEqual) | Primitive::AllDifferent => "distinct",
            Primitive::Compare(comparison) => comparison.symbol(),
            Primitive::Not => "not",
            Primitive::And => "and",
            Primitive::Or => "or",
        };
        format!("({symbol} {arguments})")
    }

    fn choose(&self, test: &str, yes: &str, no: &str) -> String {
        format!("(ite {test} {yes} {no})")
    }

    fn require(&mut self, condition: &str) {
        self.commands += &format!("(assert {condition})\n");
    }

    fn finish(self, objective: Option<(Sense, String)>) -> String {
        let (logic, power) = if self.uses_power { ("ALL", POWER) } else { ("QF_NIA", "") };
        let goal = match objective {
            None => String::new(),
            Some((Sense::Minimize, term)) => format!("(minimize {term})\n"),
            Some((Sense::Maximize, term)) => format!("(maximize {term})\n"),
        };
        let header = format!("(set-option :produce-models true)\n(set-logic {logic})\n{power}");
        format!("{header}{}{goal}(check-sat)\n(get-model)\n", self.commands)
    }
}
