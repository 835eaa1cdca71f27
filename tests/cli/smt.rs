//! `dioph smt`.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

const XY: &str = "(declare-const x Int) (declare-const y Int) (declare-const p Bool)";

fn start() -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dioph"));
    command.args(["smt", "--time-limit", "60"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    command.spawn().unwrap()
}

/// The replies on one line, and the exit code.
fn converse(script: &[u8]) -> (String, i32) {
    let mut child = start();
    child.stdin.take().unwrap().write_all(script).unwrap();
    let output = child.wait_with_output().unwrap();
    let words: Vec<_> = str::from_utf8(&output.stdout).unwrap().split_whitespace().collect();
    (words.join(" "), output.status.code().unwrap())
}

#[track_caller]
fn expect(script: &str, replies: &str) {
    assert_eq!(converse(format!("{XY}\n{script}").as_bytes()).0, replies);
}

#[test]
fn each_command_is_answered_before_the_next_arrives() {
    let mut child = start();
    let mut input = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    for (command, reply) in [
        ("(set-option :print-success true)", "success"),
        ("(declare-fun |a b| () Int)", "success"),
        ("(assert (= (* |a b| |a b| |a b|) (- 27)))", "success"),
        ("(check-sat)", "sat"),
        ("(get-value (|a b|))", "((|a b| (- 3)))"),
        ("(echo \"a \"\"b\"\" ;\")", "\"a \"\"b\"\" ;\""),
        ("(get-info :name)", "(:name \"dioph\")"),
        ("(set-option :no-such-option 1)", "unsupported"),
        ("(exit)", "success"),
    ] {
        input.write_all(command.as_bytes()).unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), reply);
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn operators_mean_what_the_standard_says() {
    for (term, value) in [
        ("(div (- 7) 2)", "(- 4)"),
        ("(div (- 7) (- 2))", "4"),
        ("(mod (- 7) (- 2))", "1"),
        ("(div 100 5 2)", "10"),
        ("(- 10 3 2)", "5"),
        ("(< 1 2 2)", "false"),
        ("(distinct 1 2 1)", "false"),
        ("(=> false true false)", "true"),
        ("(xor true true true)", "true"),
        ("((_ divisible 3) (- 6))", "true"),
        ("(let ((x 1) (y 2)) (let ((x y) (y x)) (- x y)))", "1"),
        ("(+ (let ((x 1)) x) x)", "6"),
        ("(twice (twice 1 x) 1)", "15"),
    ] {
        let setup =
            "(define-fun twice ((y Int) (z Int)) Int (+ y y z)) (assert (= x 5)) (check-sat)";
        expect(&format!("{setup} (get-value ({term}))"), &format!("sat (({term} {value}))"));
    }
}

#[test]
fn division_by_zero_is_some_function_of_the_dividend() {
    expect("(assert (= (div x 0) 7 (+ 1 (mod x 0)))) (check-sat) (eval (div x (- y y)))", "sat 7");
    expect(
        "(assert (distinct (div x 0) (div y 0))) (check-sat) (assert (= x y)) (check-sat)",
        "sat unsat",
    );
    expect("(assert (= y 0)) (assert (distinct (mod x y) (mod (+ x y) 0))) (check-sat)", "unsat");
}

#[test]
fn pop_and_reset_forget_assertions_and_names() {
    expect(
        "(push 3) (assert false) (check-sat) (pop 1) (check-sat) (get-info :assertion-stack-levels)",
        "unsat sat (:assertion-stack-levels 2)",
    );
    expect(
        "(push) (declare-const z Int) (pop) (declare-const z Bool) (assert z) (check-sat)",
        "sat",
    );
    expect(
        "(assert false) (reset) (declare-const x Bool) (assert x) (check-sat) (get-model)",
        "sat ( (define-fun x () Bool true) )",
    );
    expect(
        "(set-option :global-declarations true) (push) (define-const z Int 3) (pop) (check-sat) (eval z)",
        "sat 3",
    );
}

#[test]
fn cores_hold_only_what_is_needed() {
    let named =
        "(assert (! (> x 2) :named a)) (assert (! (> y 0) :named b)) (assert (=> p (< x 0)))";
    expect(
        &format!(
            "{named} (check-sat-assuming (p)) (get-unsat-core) (get-unsat-assumptions) (check-sat)"
        ),
        "unsat (a p) (p) sat",
    );
}

#[test]
fn objectives_are_lexicographic_unless_boxed() {
    let goals = "(assert (and (<= 0 x 9) (<= 0 y 9) (<= (* x y) 20))) (maximize x) (maximize y)";
    let ask = "(check-sat) (get-objectives)";
    expect(&format!("{goals} {ask}"), "sat (objectives (x 9) (y 2) )");
    expect(
        &format!("(set-option :opt.priority box) {goals} {ask}"),
        "sat (objectives (x 9) (y 9) )",
    );
    expect(&format!("(assert (> x y)) (maximize x) {ask}"), "sat (objectives (x oo) )");
}

#[test]
fn an_unsupported_assertion_rules_out_sat_until_it_is_popped() {
    for unsupported in [
        "(assert (forall ((z Int)) (> z x)))",
        "(declare-const r Real) (assert (< r r))",
        "(declare-fun f (Int) Int) (assert (< (f x) (f x)))",
        "(define-fun half () Bool (< 0.5 0.25)) (assert half)",
        "(assert (= #x01 #x02))",
    ] {
        let (replies, code) =
            converse(format!("{XY} (push) {unsupported} (check-sat) (pop) (check-sat)").as_bytes());
        assert!(
            replies.starts_with("(error \"line 1 column ") && replies.ends_with("\") unknown sat"),
            "{replies}"
        );
        assert_eq!(code, 2);
    }
}

#[test]
fn mistakes_are_placed_and_change_nothing() {
    for (mistake, message) in [
        ("(assert (> x z))", "14: z is neither declared nor part of integer arithmetic"),
        ("(assert (+ x 1))", "9: this term must be Bool, not Int"),
        ("(assert (< x p))", "10: argument 2 of < must be Int, not Bool"),
        ("(declare-const x Bool)", "16: x is already declared"),
        ("(pop 1)", "1: cannot pop 1 of 0 levels"),
        ("(get-model)", "1: there is no model: the last answer is not sat"),
        (")", "1: this ) closes nothing"),
    ] {
        expect(
            &format!("{mistake} (check-sat)"),
            &format!("(error \"line 2 column {message}\") sat"),
        );
    }
    expect("(assert (> x", "(error \"line 2 column 1: this ( is never closed\")");
}

#[test]
fn scripts_are_read_as_editors_save_them() {
    let script = "\u{FEFF}; é\r(declare-const x Int)\r\n(assert\u{A0}(< 0 x 1))(check-sat)\u{1A}";
    let utf16: Vec<u8> = script.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(converse(script.as_bytes()), ("unsat".into(), 0));
    assert_eq!(converse(&utf16), ("unsat".into(), 0));
}

#[test]
fn deep_and_shared_terms_are_solved() {
    let depth = 100_000;
    let sum = format!("{}x{}", "(+ 1 ".repeat(depth), ")".repeat(depth));
    expect(&format!("(assert (= 0 {sum})) (check-sat) (eval x)"), "sat (- 100000)");
    let lets = format!("{}p{}", "(let ((p (and p p))) ".repeat(depth), ")".repeat(depth));
    expect(&format!("(assert {lets}) (check-sat) (eval p)"), "sat true");
}

#[test]
fn functions_pass_their_parameters_on_in_any_order() {
    let functions = "(define-fun less ((a Int) (b Int)) Int (- a b))
        (define-fun more ((a Int) (b Int)) Int (* (less b a) (less a 1)))";
    expect(&format!("{functions} (check-sat) (eval (more 3 10))"), "sat 14");
    let link = |i: usize| format!("(define-fun f{} ((a Int)) Int (+ 1 (f{i} a)))", i + 1);
    let chain: String = (0..20_000).map(link).collect();
    let ask = "(check-sat) (eval (f20000 5))";
    expect(&format!("(define-fun f0 ((a Int)) Int a) {chain} {ask}"), "sat 20005");
}

#[test]
fn open_problems_are_refuted() {
    for contradiction in [
        "(= (* x x) (+ 2 (* 4 y)))",
        "(distinct 0 (mod (- (* x x x x x) x) 30))",
        "(and (= (* x x x) (* y y y)) (distinct x y))",
        "(and (> x 0) (distinct (div (* x y) x) y))",
        "(and (> x 1) (distinct 1 (mod (+ (* x y) 1) x)))",
        "(and (ite p (< x y) (< (* 2 x) (* 2 y))) (< y (+ x 1)))",
        "(and (< (mod x 4294967296) 65536) (>= (mod x 268435456) 1048576))",
        "(and (> x 0) (> y 1) (<= (* x x y) (* x x)))",
        "(< (+ (* x x) (* 2 y y)) (* 2 x y))",
        "(and (> x y 0) (< (div 1000000007 y) (div 1000000007 x)))",
        "(and (> x 1) (distinct 1 (mod (* (+ 1 (* x y)) (- 1 (* x y))) (* x x))))",
    ] {
        expect(&format!("(assert {contradiction}) (check-sat)"), "unsat");
    }
}
