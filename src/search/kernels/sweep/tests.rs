//! The sweep against the model's evaluator, on random expressions of every kind.

use fastrand::Rng;

use super::{Axis, Grid, Outline, Sweep, Vectors};
use crate::arith::{Int, IntSet, Interval, Rounding, Stop};
use crate::model::evaluate::{Evaluator, Verdict};
use crate::model::{Comparison, Model, Node, NodeId, Objective, Sense, Var};

/// Values at the edges of each width of lane.
const EDGES: [i64; 8] =
    [181, -32768, 32767, 46341, 1 << 31, -(1 << 31), 3_037_000_499, i64::MAX - 9];

fn comparison(random: &mut Rng) -> Comparison {
    use Comparison::*;
    [Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual][random.usize(..6)]
}

fn random_node(random: &mut Rng, model: &mut Model, pool: &[NodeId]) -> NodeId {
    let [a, b, c] = [(); 3].map(|()| pool[random.usize(..pool.len())]);
    let small = model.constant(random.i64(0..4));
    let divisor = if random.bool() { b } else { model.constant([-3, 2, 10][random.usize(..3)]) };
    let rounding = [Rounding::Floor, Rounding::Truncate, Rounding::Euclid][random.usize(..3)];
    let node = match random.u32(..24) {
        0 => Node::Negate(a),
        1 => Node::Power(a, small),
        2 => Node::Quotient(rounding, a, divisor),
        3 => Node::Remainder(rounding, a, divisor),
        4 => Node::Abs(a),
        5 => Node::Min(vec![a, b, c]),
        6 => Node::Max(vec![a, b]),
        7 => Node::IfThenElse(a, b, c),
        8 => Node::Element(a, vec![b, c, small, a, b, c, c, small]),
        9 => Node::Compare(comparison(random), a, b),
        10 => Node::Member(
            a,
            Box::new([Interval::from(..=-2), (1..=1).into(), (3..=9).into()].into_iter().collect()),
        ),
        11 => Node::AllDifferent(vec![a, b, c]),
        12 => Node::Not(a),
        13 => Node::And(vec![a, b]),
        14 => Node::Or(vec![a, b]),
        15 => Node::Constant(random.i64(-9..9).into()),
        16..20 => Node::Sum(vec![a, b, c]),
        _ => Node::Product(vec![a, b]),
    };
    model.intern(node)
}

fn random_model(random: &mut Rng) -> Model {
    let mut model = Model::new();
    let mut pool = Vec::new();
    for index in 0..4 {
        let low =
            if random.u32(..8) == 0 { EDGES[random.usize(..8)] - 3 } else { random.i64(-4..2) };
        let values = (low..low + 8).filter(|&value| value == low || random.u32(..5) > 0);
        let var =
            model.declare(format!("x{index}"), values.map(Interval::point).collect::<IntSet>());
        pool.push(model.intern(Node::Variable(var)));
    }
    for _ in 0..random.usize(2..10) {
        pool.push(random_node(random, &mut model, &pool));
    }
    for _ in 0..random.usize(1..4) {
        let sides = [(); 2].map(|()| pool[random.usize(..pool.len())]);
        let compared = model.intern(Node::Compare(comparison(random), sides[0], sides[1]));
        model.post(if random.u32(..4) == 0 { sides[0] } else { compared }, None);
    }
    let sense = if random.bool() { Sense::Minimize } else { Sense::Maximize };
    model.objective =
        random.bool().then(|| Objective { sense, value: pool[pool.len() - 1], span: None });
    model
}

fn members(model: &Model, var: Var) -> Vec<i64> {
    let ends =
        |piece: &Interval| [piece.low(), piece.high()].map(|end| end.unwrap().to_i64().unwrap());
    model.variables[var.index()]
        .domain
        .pieces()
        .iter()
        .map(ends)
        .flat_map(|[low, high]| low..=high)
        .collect()
}

/// Each solution with its objective.
fn brute_force(model: &Model) -> Vec<(Vec<Int>, Option<Int>)> {
    let mut points = vec![Vec::new()];
    for var in (0..model.variables.len()).map(Var::at) {
        let extend = |point: &Vec<Int>| {
            Vec::from_iter(
                members(model, var).into_iter().map(|v| [&point[..], &[v.into()]].concat()),
            )
        };
        points = points.iter().flat_map(extend).collect();
    }
    let mut evaluator = Evaluator::new(model, Stop::default());
    let judge = |point: Vec<Int>| match evaluator.judge(model, &point) {
        Verdict::Solution { objective } => Some((point, objective)),
        _ => None,
    };
    points.into_iter().filter_map(judge).collect()
}

#[test]
fn a_sweep_lists_every_solution_or_the_best() {
    let (mut exact, mut optimal) = (0, 0);
    for (seed, vectors) in
        (0..1500).zip(Vectors::available().collect::<Vec<_>>().into_iter().cycle())
    {
        let mut random = Rng::with_seed(seed);
        let model = random_model(&mut random);
        let outline = Outline::new(&model).unwrap();
        let axes =
            outline.inputs.iter().map(|&var| Axis { var, values: members(&model, var) }).collect();
        let ranges = model.variables.iter().map(|variable| variable.domain.hull()).collect();
        let wanted = if random.bool() { Interval::ALL } else { (-5..=20).into() };
        let grid = Grid { axes, ranges, objective: wanted.clone(), wants_only_best: random.bool() };
        let Some(sweep) = Sweep::plan(&model, &outline, grid) else { continue };
        let found = sweep.run(vectors, usize::MAX, &Stop::default()).unwrap();
        let mut listed: Vec<&[Int]> = found.values.chunks(sweep.axes.len()).collect();
        listed.sort();
        assert!(listed.windows(2).all(|pair| pair[0] != pair[1]), "seed {seed}");
        let is_listed = |point: &[Int]| {
            let inputs: Vec<Int> =
                sweep.axes.iter().map(|(axis, _)| point[axis.var.index()].clone()).collect();
            listed.binary_search(&&inputs[..]).is_ok()
        };
        let mut solutions = brute_force(&model);
        solutions
            .retain(|(_, objective)| objective.as_ref().is_none_or(|value| wanted.contains(value)));
        if let (Some(_), Some(goal)) = (&sweep.threshold, &model.objective) {
            let values = solutions.iter().map(|(_, objective)| objective);
            let best = if goal.sense == Sense::Minimize { values.min() } else { values.max() };
            assert_eq!(
                solutions.iter().find(|(point, _)| is_listed(point)).map(|s| &s.1),
                best,
                "seed {seed}"
            );
            optimal += 1;
        } else {
            assert!(solutions.iter().all(|(point, _)| is_listed(point)), "seed {seed}");
            exact += usize::from(solutions.len() == listed.len());
        }
    }
    assert!(exact > 800 && optimal > 150, "{exact} exact lists and {optimal} optima");
}
