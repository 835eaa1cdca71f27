//! Random programs over every builtin, against brute force on the specification's own wording.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::solutions;

/// Whether a builtin holds. A scalar argument is a list of one.
type Meaning = fn(&[Vec<i64>]) -> bool;

/// Each letter is an argument: an integer or Boolean (`i`, `b`), an array of either (`I`, `B`), a
/// fixed integer, array or set (`c`, `C`, `S`), or two rows of a table (`T`).
const PREDICATES: &[(&str, &str, Meaning)] = &[
    ("int_eq", "ii", |a| a[0] == a[1]),
    ("int_ne", "ii", |a| a[0] != a[1]),
    ("int_le", "ii", |a| a[0] <= a[1]),
    ("int_lt", "ii", |a| a[0] < a[1]),
    ("int_lin_eq", "CIc", |a| dot(a) == a[2][0]),
    ("int_lin_ne", "CIc", |a| dot(a) != a[2][0]),
    ("int_lin_le", "CIc", |a| dot(a) <= a[2][0]),
    ("set_in", "iS", |a| a[1].contains(&a[0][0])),
    ("bool_eq", "bb", |a| a[0] == a[1]),
    ("bool_le", "bb", |a| a[0] <= a[1]),
    ("bool_lt", "bb", |a| a[0] < a[1]),
    ("bool_not", "bb", |a| a[0] != a[1]),
    ("bool_xor", "bb", |a| a[0] != a[1]),
    ("bool_and", "bb", |a| a[0][0] + a[1][0] == 2),
    ("bool_or", "bb", |a| a[0][0] + a[1][0] > 0),
    ("bool_clause", "BB", |a| a[0].contains(&1) || a[1].contains(&0)),
    ("bool_lin_eq", "CBi", |a| dot(a) == a[2][0]),
    ("bool_lin_le", "CBc", |a| dot(a) <= a[2][0]),
    ("array_bool_and", "B", |a| !a[0].contains(&0)),
    ("array_bool_or", "B", |a| a[0].contains(&1)),
    ("array_bool_xor", "B", |a| a[0].iter().sum::<i64>() % 2 == 1),
    ("fzn_all_different_int", "I", |a| BTreeSet::from_iter(&a[0]).len() == a[0].len()),
    ("dioph_table", "IT", |a| a[1].chunks(a[0].len()).any(|row| row == a[0])),
];

const FUNCTIONS: &[(&str, &str, Meaning)] = &[
    ("int_abs", "ii", |a| a[0][0].abs() == a[1][0]),
    ("int_plus", "iii", |a| a[0][0] + a[1][0] == a[2][0]),
    ("int_times", "iii", |a| a[0][0] * a[1][0] == a[2][0]),
    ("int_div", "iii", |a| a[0][0].checked_div(a[1][0]) == Some(a[2][0])),
    ("int_mod", "iii", |a| a[0][0].checked_rem(a[1][0]) == Some(a[2][0])),
    ("int_min", "iii", |a| a[0][0].min(a[1][0]) == a[2][0]),
    ("int_max", "iii", |a| a[0][0].max(a[1][0]) == a[2][0]),
    ("int_pow", "iii", power),
    ("int_pow_fixed", "ici", power),
    ("bool2int", "bi", |a| a[0] == a[1]),
    ("bool_and", "bbb", |a| a[0][0] & a[1][0] == a[2][0]),
    ("bool_or", "bbb", |a| a[0][0] | a[1][0] == a[2][0]),
    ("bool_xor", "bbb", |a| a[0][0] ^ a[1][0] == a[2][0]),
    ("array_bool_and", "Bb", |a| a[0].contains(&0) == (a[1][0] == 0)),
    ("array_bool_or", "Bb", |a| a[0].contains(&1) == (a[1][0] == 1)),
    ("array_int_minimum", "iI", |a| a[1].iter().min() == a[0].first()),
    ("array_int_maximum", "iI", |a| a[1].iter().max() == a[0].first()),
    ("array_int_element", "iCi", element),
    ("array_var_int_element", "iIi", element),
    ("array_var_bool_element", "iBb", element),
    ("fzn_if_then_else_var_int", "BIi", |a| {
        a[0].iter().position(|&holds| holds == 1).is_none_or(|taken| a[1][taken] == a[2][0])
    }),
];

fn dot(a: &[Vec<i64>]) -> i64 {
    a[0].iter().zip(&a[1]).map(|(weight, value)| weight * value).sum()
}

fn power(a: &[Vec<i64>]) -> bool {
    let power = a[0][0].pow(a[1][0].unsigned_abs() as u32);
    Some(a[2][0]) == if a[1][0] < 0 { 1i64.checked_div(power) } else { Some(power) }
}

fn element(a: &[Vec<i64>]) -> bool {
    (1..).zip(&a[1]).any(|(index, item)| index == a[0][0] && *item == a[2][0])
}

const INTEGERS: usize = 4;
const VARIABLES: usize = INTEGERS + 2;

#[derive(Clone, Copy)]
enum Atom {
    Fixed(i64),
    Variable(usize),
}

struct Call {
    name: &'static str,
    suffix: &'static str,
    arguments: Vec<(char, Vec<Atom>)>,
    meaning: Meaning,
    defines: usize,
}

struct Program {
    domains: Vec<Vec<i64>>,
    introduced: Vec<bool>,
    printed: Vec<bool>,
    calls: Vec<Call>,
}

impl Call {
    fn random(rng: &mut Rng) -> Call {
        let (table, suffix) = match rng.bool() {
            true => (FUNCTIONS, ""),
            false => (PREDICATES, ["", "_reif", "_imp"][rng.usize(..3)]),
        };
        let (name, signature, meaning) = table[rng.usize(..table.len())];
        let (length, defines) =
            (rng.usize(usize::from(name == "dioph_table")..4), rng.usize(..VARIABLES));
        let kinds = signature.chars().chain((!suffix.is_empty()).then_some('b'));
        let mut atom = |kind: char| match (kind.to_ascii_lowercase(), rng.u8(..5) > 0) {
            ('i', true) => Atom::Variable(rng.usize(..INTEGERS)),
            ('b', true) => Atom::Variable(rng.usize(INTEGERS..VARIABLES)),
            ('b', false) => Atom::Fixed(rng.i64(0..=1)),
            _ => Atom::Fixed(rng.i64(-2..=3)),
        };
        let count = |kind: char| {
            if kind == 'T' {
                2 * length
            } else if kind.is_uppercase() {
                length
            } else {
                1
            }
        };
        let arguments =
            kinds.map(|kind| (kind, (0..count(kind)).map(|_| atom(kind)).collect())).collect();
        Call { name, suffix, arguments, meaning, defines }
    }

    fn holds(&self, assignment: &[i64]) -> bool {
        let value = |atom: &Atom| match *atom {
            Atom::Fixed(value) => value,
            Atom::Variable(index) => assignment[index],
        };
        let values: Vec<Vec<_>> =
            self.arguments.iter().map(|(_, atoms)| atoms.iter().map(value).collect()).collect();
        let (holds, claimed) = ((self.meaning)(&values), values[values.len() - 1] == [1]);
        match self.suffix {
            "_reif" => holds == claimed,
            "_imp" => holds || !claimed,
            _ => holds,
        }
    }

    fn write(&self, json: bool) -> String {
        let argument = |(kind, atoms): &(char, Vec<Atom>)| {
            let items = join(atoms.iter().map(|atom| match *atom {
                Atom::Fixed(value) if kind.eq_ignore_ascii_case(&'b') => (value == 1).to_string(),
                Atom::Fixed(value) if json && *kind == 'S' => format!("[{value}, {value}]"),
                Atom::Fixed(value) => value.to_string(),
                Atom::Variable(index) if json => format!("\"v{index}\""),
                Atom::Variable(index) => format!("v{index}"),
            }));
            match kind {
                'S' if json => format!("{{\"set\": [{items}]}}"),
                'S' => format!("{{{items}}}"),
                _ if kind.is_uppercase() => format!("[{items}]"),
                _ => items,
            }
        };
        let (Call { name, suffix, defines, .. }, arguments) =
            (self, join(self.arguments.iter().map(argument)));
        match json {
            true => format!(
                r#"{{"id": "{name}{suffix}", "args": [{arguments}], "defines": "v{defines}"}}"#
            ),
            false => {
                format!("constraint {name}{suffix}({arguments}) :: defines_var(v{defines});\n")
            }
        }
    }
}

impl Program {
    fn random(rng: &mut Rng) -> Program {
        let mut domain = |index| match index < INTEGERS {
            true => (rng.i64(-3..=0)..=rng.i64(0..=4)).filter(|_| rng.u8(..8) > 0).collect(),
            false => vec![0, 1],
        };
        let domains = (0..VARIABLES).map(&mut domain).collect();
        let introduced: Vec<_> = (0..VARIABLES).map(|_| rng.u8(..3) > 0).collect();
        let printed = introduced.iter().map(|introduced| !introduced || rng.u8(..3) == 0).collect();
        let calls = (0..rng.usize(1..=4)).map(|_| Call::random(rng)).collect();
        Program { domains, introduced, printed, calls }
    }

    fn brute_force(&self) -> Vec<String> {
        let mut assignments = vec![Vec::new()];
        for domain in &self.domains {
            assignments = assignments
                .iter()
                .flat_map(|start| domain.iter().map(move |&value| [&start[..], &[value]].concat()))
                .collect();
        }
        assignments.retain(|values| self.calls.iter().all(|call| call.holds(values)));
        let print = |values: &Vec<i64>| {
            let lines = (0..VARIABLES).filter(|&i| self.printed[i]).map(|i| match i < INTEGERS {
                true => format!("v{i} = {};", values[i]),
                false => format!("v{i} = {};", values[i] == 1),
            });
            lines.collect::<Vec<_>>().join(" ")
        };
        assignments.iter().map(print).collect::<BTreeSet<_>>().into_iter().collect()
    }

    fn text(&self) -> String {
        let declaration = |i: usize| {
            let values = join(self.domains[i].iter().map(i64::to_string));
            let kind = if i < INTEGERS { format!("{{{values}}}") } else { "bool".into() };
            let introduced = if self.introduced[i] { " :: var_is_introduced" } else { "" };
            let printed = if self.printed[i] { " :: output_var" } else { "" };
            format!("var {kind}: v{i}{introduced}{printed};\n")
        };
        let calls = self.calls.iter().map(|call| call.write(false));
        (0..VARIABLES).map(declaration).chain(calls).collect::<String>() + "solve satisfy;"
    }

    fn json(&self) -> String {
        let variables = join((0..VARIABLES).map(|i| {
            let ranges = join(self.domains[i].iter().map(|value| format!("[{value}, {value}]")));
            let kind = if i < INTEGERS {
                format!(r#""int", "domain": [{ranges}]"#)
            } else {
                r#""bool""#.into()
            };
            format!(r#""v{i}": {{"type": {kind}, "introduced": {}}}"#, self.introduced[i])
        }));
        let calls = join(self.calls.iter().map(|call| call.write(true)));
        let output = join((0..VARIABLES).filter(|&i| self.printed[i]).map(|i| format!("\"v{i}\"")));
        format!(
            r#"{{"variables": {{{variables}}}, "constraints": [{calls}], "output": [{output}],
                 "solve": {{"method": "satisfy"}}}}"#
        )
    }
}

fn join(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

#[test]
fn random_programs_print_each_brute_force_solution_once() {
    for seed in 0..3000 {
        let program = Program::random(&mut Rng::with_seed(seed));
        let source = if seed % 4 == 0 { program.json() } else { program.text() };
        assert_eq!(solutions(&source), program.brute_force(), "seed {seed}:\n{source}");
    }
}
