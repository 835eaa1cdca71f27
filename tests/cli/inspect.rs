//! `dioph propagate`, `compare` and `explain`.

use serde_json::json;

use crate::support::dioph;

#[test]
fn propagate_gives_open_ends_as_null_and_no_domains_after_a_failure() {
    let answer = dioph(&["propagate", "--json", "-e", "x in 1..3; y >= x - 1"]);
    assert_eq!(
        answer.json()[0],
        json!({"type": "domains", "domains": {"x": ["1", "3"], "y": ["0", null]}})
    );
    let failed = dioph(&["propagate", "--json", "-e", "x in 1..3; x > 5"]);
    assert_eq!(
        (failed.code, failed.json().len(), &failed.result()["status"]),
        (0, 1, &json!("unsatisfiable"))
    );
}

#[test]
fn compare_has_the_papers_rows() {
    let answer = dioph(&["compare", "examples/cubes.dio", "--csv"]);
    let rows: Vec<Vec<_>> = answer.out.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(rows.len(), 9);
    assert_eq!(rows[1][..5], ["1a", "complete", "5", "14", "167"]);
    assert_eq!(rows[5][..5], ["3a", "complete", "13", "34", "359"]);
    let operations: Vec<u64> = rows[1][8..].iter().map(|cell| cell.parse().unwrap()).collect();
    assert!(
        operations[0] > 0 && operations[..8].iter().sum::<u64>() == operations[8],
        "{operations:?}"
    );
}

#[test]
fn a_method_out_of_time_is_a_row_that_says_so() {
    let answer =
        dioph(&["compare", "--method", "1a", "--time-limit", "50ms", "-e", crate::solve::ENDLESS]);
    assert!(answer.out.lines().nth(1).unwrap().starts_with("1a      out of time"), "{answer:?}");
}

#[test]
fn explain_shows_the_lines_that_clash_or_a_solution() {
    let model = "var x, y in 1..9\nx < y\n\nx^2 =\n  100 # too much";
    let text = "  1 | var x, y in 1..9  # for x\n  4 | x^2 =\n  5 |   100\n\
                unsatisfiable: these 2 statements cannot hold together, and without any one the others can\n";
    assert_eq!(dioph(&["explain", "-e", model]).out, text);
    assert_eq!(
        dioph(&["explain", "--json", "-e", model]).json()[0],
        json!({"type": "conflict", "lines": [1, 4]})
    );
    assert!(
        dioph(&["explain", "-e", "2x = 6"])
            .out
            .starts_with("x = 3\nsatisfiable: there is no conflict")
    );
}

#[test]
fn every_example_has_the_answer_that_it_expects() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap();
    let paths = folder.map(|entry| entry.unwrap().path());
    let models: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|end| end == "dio")).collect();
    assert!(models.len() >= 5);
    for path in models {
        let text = std::fs::read_to_string(&path).unwrap();
        let expected = text.lines().find_map(|line| line.strip_prefix("# expect: ")).unwrap();
        let (flags, start) = match expected.split_once(' ') {
            Some(("count", count)) => (&["--count"][..], format!("complete: {count} solution")),
            Some(("optimum", value)) => (&[][..], format!("optimal: objective {value}\n")),
            _ => (&[][..], "unsatisfiable".into()),
        };
        let answer = dioph(&[&["solve", path.to_str().unwrap()], flags].concat());
        assert!(answer.out.contains(&start), "{path:?}: {answer:?}");
    }
}

/// The rule, the variable and the new bounds of each step.
fn steps(method: &str, model: &str) -> Vec<String> {
    let lines = dioph(&["propagate", "--trace", "--json", "--method", method, "-e", model]).json();
    let steps = lines.iter().filter(|line| line["type"] == "step");
    steps
        .map(|step| {
            format!("{}: {} {}", step["rule"], step["variable"], step["after"]).replace('"', "")
        })
        .collect()
}

#[test]
fn the_trace_of_a_product_is_the_papers_three_steps() {
    let expected = [
        "multiplication 2: x [16,16]",
        "multiplication 3: y [10,10]",
        "multiplication 1: z [160,160]",
    ];
    assert_eq!(steps("3a", "x in 1..20; y in 9..11; z in 155..161; x*y = z"), expected);
}

#[test]
fn auxiliary_variables_appear_as_expressions() {
    assert_eq!(
        steps("3a", "x, y in 1..100; x^3*y - x <= 40")[0],
        "linear inequality: x^3*y [1,140]"
    );
}

#[test]
fn a_failure_shows_only_the_steps_that_led_to_it() {
    for method in ["1a", "auto"] {
        let steps = steps(method, "w, x, y, z in 1..10; w < 5; x < 9; x < y; y < z; z < 4; x > 1");
        assert!(steps.len() == 4 && steps[3].ends_with("null"), "{steps:?}");
        assert!(steps.iter().all(|step| !step.contains(": w")), "{steps:?}");
    }
}

#[test]
fn a_long_trace_is_shortened_unless_all_is_asked_for() {
    let trace = |flag, top: &str| {
        dioph(&[
            "propagate",
            flag,
            "--method",
            "1a",
            "-e",
            &format!("x, y in 1..{top}; x < y; y < x"),
        ])
    };
    let (short, all) = (trace("--trace", "2000").out, trace("--trace=all", "2000").out);
    assert!(short.lines().count() < 70 && short.contains("--trace=all shows them"), "{short}");
    assert!(all.lines().count() > 1000 && all.ends_with("unsatisfiable\n"));
    let endless = trace("--trace", "10^18");
    assert!(
        endless.code == 3 && endless.out.ends_with("not the fixpoint (the trace is full)\n"),
        "{endless:?}"
    );
}
