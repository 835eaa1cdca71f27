//! The syntax of MiniZinc.

use super::{Dialect, Inexpressible, Primitive};
use crate::arith::{Int, Rounding};
use crate::model::Sense;

/// Keywords, and the names without `_` that the standard library gives a value.
const RESERVED: &str = "absent ann annotation anti any array bool bounds case complete constraint \
    default diff div domain else elseif endif enum false float function if impact in include \
    indomain infinity int intersect largest let list maximize minimize mod not occurrence of op opt \
    output par predicate record satisfy set smallest solve string subset superset symdiff test then \
    true tuple type union var where xor";

#[derive(Default)]
pub(super) struct MiniZinc {
    items: String,
    /// The pieces of the output item, which uses the model's own names.
    shown: Vec<String>,
    definitions: usize,
    uses_all_different: bool,
}

/// Whether a name can stay. The library's other names, and the ones made here, are in snake case.
fn is_free(name: &str) -> bool {
    let is_word = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    let is_snake_case = name.split('_').skip(1).any(|part| part.starts_with(char::is_alphabetic));
    is_word && !is_snake_case && !RESERVED.split(' ').any(|word| word == name)
}

impl Dialect for MiniZinc {
    const ROUNDING: Rounding = Rounding::Truncate;
    const LISTED_EXPONENTS: u64 = 32;

    fn number(&self, value: &Int) -> Result<String, Inexpressible> {
        match value.abs().to_i64() {
            Some(_) if value.is_negative() => Ok(format!("({value})")),
            Some(_) => Ok(value.to_string()),
            None => Err(Inexpressible(format!(
                "MiniZinc's integers have 64 bits, and the model has a number of {} digits",
                value.abs().to_string().len()
            ))),
        }
    }

    fn declare(&mut self, name: &str, bounds: Option<[&str; 2]>) -> (String, bool) {
        let term =
            if is_free(name) { name.into() } else { format!("dioph_v{}", self.shown.len() + 1) };
        let range = bounds.map_or("int".into(), |[low, high]| format!("{low}..{high}"));
        self.items += &format!("var {range}: {term};\n");
        let separator = if self.shown.is_empty() { "" } else { ", " };
        let label = name.replace('\\', "\\\\").replace('"', "\\\"").replace(char::is_control, " ");
        self.shown.push(format!(r#""{separator}{label} = \({term})""#));
        (term, bounds.is_some())
    }

    fn define(&mut self, term: &str, is_truth: bool) -> String {
        self.definitions += 1;
        let name = format!("dioph_t{}", self.definitions);
        self.items += &format!("var {}: {name} = {term};\n", if is_truth { "bool" } else { "int" });
        name
    }

    fn apply(&mut self, primitive: Primitive, operands: &[&str]) -> String {
        let infix = |symbol: &str| format!("({})", operands.join(&format!(" {symbol} ")));
        let call = |name: &str| format!("{name}({})", operands.join(", "));
        match primitive {
            Primitive::Negate => format!("(-{})", operands[0]),
            Primitive::Add => infix("+"),
            Primitive::Multiply => infix("*"),
            Primitive::Divide => infix("div"),
            Primitive::Remainder => infix("mod"),
            Primitive::Power => call("pow"),
            Primitive::Abs => call("abs"),
            Primitive::Min => call("min"),
            Primitive::Max => call("max"),
            Primitive::Indicator => call("bool2int"),
            Primitive::Compare(comparison) => infix(comparison.symbol()),
            Primitive::AllDifferent => {
                self.uses_all_different = true;
                format!("all_different([{}])", operands.join(", "))
            }
            Primitive::Not => format!("(not {})", operands[0]),
            Primitive::And => infix("/\\"),
            Primitive::Or => infix("\\/"),
        }
    }

    fn choose(&self, test: &str, yes: &str, no: &str) -> String {
        format!("if {test} then {yes} else {no} endif")
    }

    fn require(&mut self, condition: &str) {
        self.items += &format!("constraint {condition};\n");
    }

    fn finish(mut self, objective: Option<(Sense, String)>) -> String {
        let include = if self.uses_all_different { "include \"all_different.mzn\";\n" } else { "" };
        let goal = match objective {
            None => "satisfy".into(),
            Some((Sense::Minimize, term)) => format!("minimize {term}"),
            Some((Sense::Maximize, term)) => format!("maximize {term}"),
        };
        self.shown.push(r#""\n""#.into());
        format!("{include}{}solve {goal};\noutput [{}];\n", self.items, self.shown.join(", "))
    }
}
