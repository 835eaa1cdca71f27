//! `dioph solve`, and what all commands share.

use std::io::{BufRead, BufReader, Read};

use serde_json::json;

use crate::support::{command, dioph, dioph_reading};

/// Whether 114 is a sum of three cubes is an open problem.
pub const ENDLESS: &str = "x^3 + y^3 + z^3 = 114";

#[test]
fn each_format_gives_the_optimum_and_its_status() {
    let solve = |flags: &[&str]| {
        dioph(
            &[&["solve", "-e", "x in 1..9; y = 2^70; x^2 = 9", "-e", "minimize -x"], flags]
                .concat(),
        )
    };
    let big = "1180591620717411303424";
    assert_eq!(
        solve(&[]).out,
        format!("x = 3, y = {big}  (objective -3)\noptimal: objective -3\n")
    );
    let csv = solve(&["--csv", "--stats"]);
    assert_eq!(csv.out, format!("x,y,objective\n3,{big},-3\n"));
    assert!(csv.err.starts_with("optimal: objective -3\nvariables "), "{csv:?}");
    let answer = solve(&["--json"]);
    let [solution, result] = &answer.json()[..] else { panic!("{answer:?}") };
    assert_eq!(
        *solution,
        json!({"type": "solution", "values": {"x": "3", "y": big}, "objective": "-3"})
    );
    assert_eq!(
        [&result["type"], &result["status"], &result["objective"]],
        ["result", "optimal", "-3"]
    );
}

#[test]
fn each_question_has_its_status() {
    let cases = [
        (&[][..], 1, "satisfiable", "1"),
        (&["-n", "4"], 4, "satisfiable", "4"),
        (&["-n", "99"], 9, "complete", "9"),
        (&["--all"], 9, "complete", "9"),
        (&["--count"], 0, "complete", "9"),
        (&["-D", "N=53"], 0, "unsatisfiable", "0"),
    ];
    for (flags, listed, status, count) in cases {
        let answer = dioph(
            &[&["solve", "--json", "-e", "let N = 36; x, y in 1..50; x*y = N"], flags].concat(),
        );
        assert_eq!((answer.code, answer.json().len() - 1), (0, listed), "{flags:?}");
        assert_eq!([&answer.result()["status"], &answer.result()["solutions"]], [status, count]);
    }
}

#[test]
fn a_model_without_variables_is_true_or_false() {
    assert_eq!(dioph(&["solve", "-e", "2 + 2 = 4"]).out.lines().next(), Some("true"));
    assert_eq!(dioph(&["solve", "--json", "-e", "2 + 2 = 4"]).json()[0]["values"], json!({}));
    assert_eq!(dioph(&["solve", "-e", "2 + 2 = 5"]).out, "unsatisfiable\n");
}

#[test]
fn standard_input_may_be_utf16() {
    let bytes: Vec<_> =
        "\u{FEFF}var é in 1..9\r\né² = 49".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(
        dioph_reading(&["solve", "--all", "-"], &bytes).out,
        "é = 7\ncomplete: 1 solution\n"
    );
}

#[test]
fn bad_input_exits_with_2_and_the_cause() {
    let cases = [
        (&["-e", "var x\nx + * 2 = 3"][..], "2 | x + * 2 = 3\n  |     ^"),
        (&["missing.dio"], "cannot read missing.dio"),
        (&["x = 1"], "use `-e`"),
        (&["-e", "x = 1", "-D", "N=1,000"], "commas"),
        (&["-e", "x = 1", "--method", "4"], "1a, 1b"),
        (&["-e", "x = 1", "--time-limit", "soon"], "--time-limit"),
        (&["-e", "x = 1", "--report", "missing/page.html"], "cannot write"),
        (&["examples/cubes.dio", "--report", "examples/../examples/cubes.dio"], "would overwrite"),
    ];
    for (arguments, cause) in cases {
        let answer = dioph(&[&["solve"], arguments].concat());
        assert!(
            answer.code == 2 && answer.out.is_empty() && answer.err.contains(cause),
            "{answer:?}"
        );
    }
}

#[test]
fn a_time_limit_exits_with_3_after_the_result_line() {
    for name in ["solve", "explain", "compare"] {
        for limit in ["0", "50ms"] {
            let answer = dioph(&[name, "--json", "--time-limit", limit, "-e", ENDLESS]);
            assert_eq!(
                (answer.code, &answer.result()["status"]),
                (3, &json!("unknown")),
                "{answer:?}"
            );
        }
    }
}

#[test]
#[cfg(unix)]
fn ctrl_c_exits_with_130_after_the_result_line() {
    let mut child = command(&["solve", "--json", "--all", "-e", "x > 0"]).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    lines.next();
    let signal = format!("kill -INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &signal]).status().unwrap().success());
    assert!(lines.last().unwrap().starts_with(r#"{"type":"result","status":"satisfiable""#));
    assert_eq!(child.wait().unwrap().code(), Some(130));
}

#[test]
fn a_closed_pipe_ends_an_endless_list_quietly() {
    let mut child = command(&["solve", "--all", "-e", "x > 0"]).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 20]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn every_command_has_an_example_and_a_completion() {
    let help = dioph(&["--help"]).out;
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let names: Vec<_> = listed
        .filter_map(|line| line.split_whitespace().next())
        .filter(|name| *name != "help")
        .collect();
    assert!(names.contains(&"solve"), "{help}");
    let script = dioph(&["completions", "fish"]).out;
    for name in names {
        assert!(dioph(&[name, "--help"]).out.contains("Example"), "{name}");
        assert!(script.contains(name), "{name}");
    }
}
