//! The figures of Apt and Zoeteweij that do not depend on the order in which rules run.

use super::{options, parse};
use crate::solve::{Method, Method::*, Status};

#[test]
fn search_trees_have_the_papers_sizes() {
    let (cubes, opt) =
        (include_str!("../../../examples/cubes.dio"), include_str!("../../../examples/opt.dio"));
    let fractions = include_str!("../../../examples/fractions1.dio");
    for (text, method, figures) in [
        (cubes, M1a, (5, 14, 167)),
        (cubes, M2a, (9, 22, 167)),
        (cubes, M3a, (13, 34, 359)),
        (cubes, M3b, (13, 34, 227)),
        (opt, M1a, (4, 7, 115_469)),
        (fractions, M1a, (9, 154, 11_289)),
        (fractions, M1b, (9, 154, 7_879)),
    ] {
        let model = parse(text);
        let outcome =
            if text == opt { model.solve(&options(method)) } else { model.count(&options(method)) }
                .unwrap();
        assert!(matches!(outcome.status, Status::Complete | Status::Optimal));
        let statistics = outcome.statistics;
        assert_eq!(
            (statistics.variables, statistics.rules, statistics.nodes),
            figures,
            "{method}\n{text}"
        );
    }
}

#[test]
fn propagation_reaches_the_papers_domains() {
    let cubic = "var x, y in 1..100; x^3*y - x <= 40";
    let bilinear = "var x, y, z in 1..9; 100x*y - 10y*z = 212";
    let shared = "var u in 1..2; var v in 3..4; var x, y in 1..4; u*x*y + 1 = v*x*y";
    let cases: &[(&str, &[Method], &str)] = &[
        (cubic, &[M1a], "Some([1..3, 1..43])"),
        (cubic, &[M1b], "Some([1..3, 1..41])"),
        ("var x in 0..10; var y in 25..100; x^2 = y", &[M1a], "Some([5..10, 25..100])"),
        (bilinear, &[M1a], "Some([1..9, 1..9, 1..9])"),
        (bilinear, &[M1b], "Some([1..3, 1..9, 1..9])"),
        (bilinear, &[M2a], "None"),
        (shared, &[M1a], "Some([1..2, 3..4, 1..4, 1..4])"),
        (shared, &[M1b, M3a, M3b, M3c], "Some([2..2, 3..3, 1..1, 1..1])"),
        (
            "var x in 1..20; var y in 9..11; var z in 155..161; x*y = z",
            &[M1a, M3a],
            "Some([16..16, 10..10, 160..160])",
        ),
    ];
    for (text, methods, expected) in cases {
        for &method in *methods {
            let domains = parse(text).propagate(&options(method)).unwrap().domains;
            assert_eq!(format!("{domains:?}"), *expected, "{method}: {text}");
        }
    }
}
