use super::{parse, solutions};
use crate::arith::{Int, Stop};
use crate::formats::{dio, text};
use crate::model::{Expr, Model, Node};

#[test]
fn each_form_means_its_plain_spelling() {
    let pairs = [
        ("3x^2 = y", "3*(x^2) = y"),
        ("x(x + 1) = 2y", "x*(x + 1) = 2*y"),
        ("(x + y)(x - y) = 3", "(x + y)*(x - y) = 3"),
        ("x^2y = 4", "(x^2)*y = 4"),
        ("-x^2 = y", "-(x^2) = y"),
        ("2^x^2 = y", "2^(x^2) = y"),
        ("2^x² = y", "2^(x^2) = y"),
        ("2^-x = y", "2^(-x) = y"),
        ("-x div 2 = y", "(-x) div 2 = y"),
        ("1 - x mod 3 = y", "1 - (x mod 3) = y"),
        ("x - y - 1 = 0", "(x - y) - 1 = 0"),
        ("4/x/y = 1", "x*y = 4"),
        ("x*3 div 2*y = 4", "((x*3) div 2)*y = 4"),
        ("0 <= x < y <= 3", "0 <= x and x < y and y <= 3"),
        ("x = 1 or x = 2 and y = 3", "x = 1 or (x = 2 and y = 3)"),
        ("not x = 1 and y = 2", "(not (x = 1)) and y = 2"),
        ("x > 0 -> y > 0 -> x = y", "x > 0 -> (y > 0 -> x = y)"),
        ("x not in 1..", "x <= 0"),
        ("x in ..y - 1", "x < y"),
        ("x in {y, 1..2}", "x = y or x = 1 or x = 2"),
        ("x in {}", "x != x"),
        ("x in -1/2..5/2", "0 <= x <= 2"),
        ("x/2 in 0..y", "x mod 2 = 0 and 0 <= x <= 2y"),
        ("x, y + 1 in 1..2", "1 <= x <= 2; 0 <= y <= 1"),
        ("(x > 0) + (y > 0) = 1", "x > 0 <-> y <= 0"),
        ("not x div y = 1", "y = 0 or x div y != 1"),
        ("0^0 = x", "x = 1"),
        ("x == y ** 2 % 3 // 1 AND x <> 2", "x = (y^2 mod 3) div 1 and x != 2"),
        ("x² − 2·y ≥ 3×y³ ∧ x ≠ 0 ∧ y ≤ 1", "x^2 - 2*y >= 3*y^3 and x != 0 and y <= 1"),
        ("𝑥\u{A0}＝\u{200B}２y", "x = 2*y"),
        ("1_000x = 1e3 + 0*1.5e3", "x = 1"),
        ("x = # more to come\n y +\n 1", "x = y + 1"),
        ("(x\n + y) = 1\r\nx > 0\ry < 0", "x + y = 1; x > 0; y < 0"),
        ("let H = 1/2\nx = H*y", "2*x = y"),
        ("MAX(x, y) = Abs(-2)", "max(x, y) = 2"),
    ];
    for (form, plain) in pairs {
        let [form_solutions, plain_solutions] =
            [form, plain].map(|text| solutions(&parse(&format!("var x, y\n{text}")), 4));
        assert_eq!(form_solutions, plain_solutions, "{form}");
    }
}

#[test]
fn declarations_become_domains() {
    let cases = [
        ("var x in 1..\nvar y in ..0\nvar z", "var x in 1..\nvar y in ..0\nvar z\n"),
        ("var d in {1, 3, 5..9}, e in 0..1", "var d in {1, 3, 5..9}\nvar e in 0..1\n"),
        ("x*y = 36; x, y in 1..50", "var x in 1..50\nvar y in 1..50\nx*y = 36\n"),
        ("y > x; var x, y", "var x\nvar y\ny > x\n"),
        (
            "let N = 10^2; var Ж, 数 in 1..N; maximise Ж",
            "var Ж in 1..100\nvar 数 in 1..100\nmaximize Ж\n",
        ),
        ("var e, n; 100e+10n = 0", "var e\nvar n\n100*e + 10*n = 0\n"),
        ("var b in 0..1; not b", "var b in 0..1\nnot b != 0\n"),
        ("(x + 1)^2*(x - 1) = 2^3", "var x\n(x + 1)^2*(x - 1) = 8\n"),
    ];
    for (text, printed) in cases {
        assert_eq!(parse(text).to_string(), printed, "{text}");
    }
}

#[test]
fn given_constants_override_and_supply() {
    let given = [("N", Int::from(7))];
    for text in ["let N = 3; var x in 1..N", "var x in 1..N", "x in 1..N"] {
        assert_eq!(Model::parse_with(text, &given).unwrap().to_string(), "var x in 1..7\n");
    }
    let error = Model::parse_with("let M = 3; x = M", &[("m", Int::ONE)]).unwrap_err();
    assert_eq!(error.to_string(), "the model has no constant `m`\nhelp: did you mean `M`?");
}

#[test]
fn likely_slips_are_warned_of() {
    let warnings = |text: &str| {
        let (_, warnings) = dio::read(&text.into(), &[], &Stop::default()).unwrap();
        warnings.into_iter().map(|warning| warning.message).collect::<Vec<_>>()
    };
    assert_eq!(warnings("x + xy = 3"), ["`xy` is one variable"]);
    assert_eq!(warnings("x in 1..N"), ["`N` is a new variable, not a constant"]);
    assert_eq!(warnings("x in {1,500}"), ["`1,500` is read as a list"]);
    assert_eq!(warnings("x div 0 = 1"), ["the divisor is zero"]);
    assert_eq!(warnings("var x in 9..1"), ["this range is empty"]);
    assert!(warnings("var x, xy; xy = x; x in {1,2,300}").is_empty());
    assert!(warnings("x + max1 + box = 3").is_empty());
}

#[test]
fn every_encoding_gives_the_same_model() {
    let clean = "# café\nvar x in 1..9\nx² × 2 = 8\n";
    let units = || clean.encode_utf16();
    let marked = || [0xFEFF].into_iter().chain(units());
    let files: [Vec<u8>; 7] = [
        format!("\u{FEFF}{clean}").into(),
        marked().flat_map(u16::to_le_bytes).collect(),
        marked().flat_map(u16::to_be_bytes).collect(),
        units().flat_map(u16::to_le_bytes).collect(),
        units().flat_map(u16::to_be_bytes).collect(),
        marked().flat_map(|unit| u32::from(unit).to_le_bytes()).collect(),
        units().map(|unit| unit as u8).collect(),
    ];
    for bytes in files {
        assert_eq!(text::decode(bytes), clean);
    }
    assert_eq!(text::decode(b"x \x96 1".into()), "x – 1");
}

#[test]
fn long_and_deep_expressions_need_no_stack() {
    let deep = format!("{}x{} = 1", "(1 + ".repeat(40_000), ")".repeat(40_000));
    assert_eq!(parse(&parse(&deep).to_string()).node_count(), 40_003);

    let mut model = Model::new();
    let (mut sum, mut tower) = (Expr::from(0), Expr::from(1));
    for index in 0..100_000 {
        let var = model.var(format!("x{index}"), 0..=1);
        sum += var;
        tower = (&tower * &tower).abs() - var;
    }
    model.minimize(sum);
    model.require(tower.eq(0));
    let objective = &model[model.objective.as_ref().unwrap().value];
    assert!(matches!(objective, Node::Sum(terms) if terms.len() == 100_001));
}

#[test]
fn a_built_objective_or_exponent_must_be_whole() {
    let mut model = Model::new();
    let x = model.var("x", ..);
    model.maximize(6 / x);
    model.require(Expr::from(2).pow(x / 2).gt(0));
    assert_eq!(solutions(&model, 9), [[2], [6]]);
}
