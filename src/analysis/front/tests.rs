//! Fronts whose vertices are known beforehand.

use std::fmt::Write;

use fastrand::Rng;

use super::*;
use crate::analysis::vectors::dot;
use crate::formats::load_texts;
use crate::model::{Definition, Kind, RowKind};
use crate::solver::tests::Countdown;
use crate::solver::{Options, Silent};

/// The front of a model whose N rows are its criteria, all minimised.
fn front_of(mps: &str, tolerance: f64, monitor: &dyn Monitor) -> Front {
    let instance = &std::sync::Arc::new(load_texts("case", mps, "", "").unwrap().instance);
    let rows = (0..instance.rows.len()).filter(|&row| instance.row_kinds[row] == RowKind::Free);
    let criterion = |row| Criterion::new(format!("q{row}"), Kind::Min, Definition::Row(row));
    let criteria = &rows.map(criterion).collect::<Vec<_>>();
    let analyst = &mut Analyst::new(instance.clone(), criteria, Options::default()).unwrap();
    let payoff = &analyst.payoff(&Silent).unwrap();
    approximate(analyst, &Request { criteria, payoff, tolerance, exact_nadir: false }, monitor, &mut drop).unwrap()
}

/// A model whose criteria range over the mixes of `points`, plus any amount of each of the `directions`.
fn model(points: &[Vec<f64>], directions: &[Vec<f64>]) -> String {
    let mut mps = String::from("NAME case\nROWS\n E one\n");
    (0..points[0].len()).for_each(|i| writeln!(mps, " N q{i}x").unwrap());
    mps += "COLUMNS\n";
    for (k, values) in points.iter().chain(directions).enumerate() {
        writeln!(mps, " p{k}x one {}", u8::from(k < points.len())).unwrap();
        values.iter().enumerate().for_each(|(i, value)| writeln!(mps, " p{k}x q{i}x {value:e}").unwrap());
    }
    mps + "RHS\n r one 1\nENDATA\n"
}

fn vectors<const Q: usize>(rows: &[[f64; Q]]) -> Vec<Vec<f64>> {
    rows.iter().map(|row| row.to_vec()).collect()
}

/// Points on the good side of a sphere, so that each is a vertex, with criteria of unlike sizes.
fn on_sphere(random: &mut Rng, q: usize, count: usize) -> Vec<Vec<f64>> {
    let point = |_| {
        let direction: Vec<_> = (0..q).map(|_| 0.05 + random.f64()).collect();
        let length = dot(&direction, &direction).sqrt();
        direction.iter().zip([1.0, 1e3, 1e-2, 40.0, 1e5, 1.0]).map(|(d, unit)| unit * (2.0 - d / length)).collect()
    };
    (0..count).map(point).collect()
}

#[track_caller]
fn assert_same_points(found: &[Vec<f64>], wanted: &[Vec<f64>]) {
    let same = |a: &[f64], b: &[f64]| a.iter().zip(b).all(|(a, b)| (a - b).abs() <= 1e-6 * b.abs().max(1.0));
    assert_eq!(found.len(), wanted.len(), "{found:?}");
    assert!(wanted.iter().all(|b| found.iter().any(|a| same(a, b))), "{found:?}");
}

#[track_caller]
fn assert_nadir(front: &Front, wanted: &[Option<f64>]) {
    let same = |(a, b): (&Option<f64>, &Option<f64>)| {
        a.zip(*b).map_or(a == b, |(a, b)| (a - b).abs() <= 1e-6 * b.abs().max(1.0))
    };
    assert!(front.exact_nadir && front.nadir.iter().zip(wanted).all(same), "{:?}", front.nadir);
}

fn extreme(points: &[Vec<f64>], i: usize, pick: fn(f64, f64) -> f64) -> f64 {
    points.iter().map(|point| point[i]).reduce(pick).unwrap()
}

/// No weighted sum may be further from its true least value than the front's error allows.
fn assert_error_holds(front: &Front, truth: &[Vec<f64>], random: &mut Rng) {
    let ranges: Vec<_> =
        (0..truth[0].len()).map(|i| extreme(truth, i, f64::max) - extreme(truth, i, f64::min)).collect();
    for _ in 0..2000 {
        let weights: Vec<_> = ranges.iter().map(|range| random.f64().powi(3) / range).collect();
        let least = |points: &[Vec<f64>]| points.iter().map(|point| dot(&weights, point)).fold(f64::INFINITY, f64::min);
        assert!(least(&front.points) - least(truth) <= (front.error.unwrap() + 1e-7) * dot(&weights, &ranges));
    }
}

#[test]
fn tolerance_zero_lists_the_vertices_and_nothing_else() {
    let mut random = Rng::with_seed(1);
    for (q, count) in [(2, 30), (3, 30), (4, 16), (5, 10), (6, 9)] {
        let vertices = on_sphere(&mut random, q, count);
        let midpoints = vertices.windows(2).map(|pair| (0..q).map(|i| 0.5 * (pair[0][i] + pair[1][i])).collect());
        let weak = vertices
            .iter()
            .enumerate()
            .map(|(k, point)| (0..q).map(|i| point[i] * if i == k % q { 3.0 } else { 1.0 }).collect());
        let points: Vec<_> = vertices.iter().cloned().chain(midpoints).chain(weak).collect();
        let front = front_of(&model(&points, &[]), 0.0, &Silent);
        assert_eq!((front.status, front.error), (Status::Optimal, Some(0.0)));
        assert_same_points(&front.points, &vertices);
        assert_nadir(&front, &Vec::from_iter((0..q).map(|i| Some(extreme(&vertices, i, f64::max)))));
    }
}

#[test]
fn the_error_is_a_bound_and_meets_the_tolerance() {
    let mut random = Rng::with_seed(2);
    for (q, tolerance) in [(2, 1e-3), (3, 2e-2), (4, 5e-2), (6, 0.2)] {
        let truth = on_sphere(&mut random, q, 300);
        let front = front_of(&model(&truth, &[]), tolerance, &Silent);
        assert!(front.status == Status::Optimal && front.error.unwrap() <= tolerance, "{:?}", front.error);
        assert_error_holds(&front, &truth, &mut random);
    }
}

#[test]
fn a_cancelled_front_is_usable() {
    let mut random = Rng::with_seed(3);
    let truth = on_sphere(&mut random, 3, 200);
    for patience in [0, 5, 200] {
        let front = front_of(&model(&truth, &[]), 0.0, &Countdown(patience.into()));
        assert!(front.status == Status::Limit && front.error.unwrap() > 0.0 && !front.exact_nadir);
        assert_error_holds(&front, &truth, &mut random);
    }
}

/// Sums of segments have many parallel edges and flat faces, where an interior method returns no vertex.
#[test]
fn a_zonotope_has_as_many_vertices_as_sign_patterns() {
    let segments: Vec<_> = (0..27).map(|k| [k / 9 - 1, k / 3 % 3 - 1, k % 3 - 1].map(f64::from)).collect();
    let mut mps = String::from("NAME case\nROWS\n N a\n N b\n N c\nCOLUMNS\n");
    segments.iter().enumerate().for_each(|(k, [a, b, c])| writeln!(mps, " s{k}x a {a} b {b}\n s{k}x c {c}").unwrap());
    mps += "BOUNDS\n";
    (0..27).for_each(|k| writeln!(mps, " UP b s{k}x 1").unwrap());
    let mut random = Rng::with_seed(4);
    let mut vertices: Vec<Vec<f64>> = Vec::new();
    for _ in 0..2000 {
        let weights = [random.f64(), random.f64(), random.f64()];
        let vertex = (0..3).map(|i| segments.iter().filter(|s| dot(*s, &weights) < 0.0).map(|s| s[i]).sum()).collect();
        if !vertices.contains(&vertex) {
            vertices.push(vertex);
        }
    }
    assert_same_points(&front_of(&(mps + "ENDATA\n"), 0.0, &Silent).points, &vertices);
}

#[test]
fn a_nadir_that_the_tolerance_would_hide_is_found() {
    let points = vectors(&[[0.0, 1.0, 1.0], [1.0, 0.0, 1.0], [1.0, 1.0, 0.0], [9.0, 0.499, 0.499], [1.0, 20.0, 0.0]]);
    assert_nadir(&front_of(&model(&points, &[]), 0.01, &Silent), &[Some(9.0), Some(1.0), Some(1.0)]);
}

#[test]
fn constant_criteria_and_those_without_conflict_do_no_harm() {
    let points = vectors(&[[0.0, 3.0, 7.0], [1.0, 1.0, 7.0], [3.0, 0.0, 7.0], [3.0, 3.0, 7.0]]);
    assert_same_points(&front_of(&model(&points, &[]), 0.0, &Silent).points, &points[..3]);
    let points = vectors(&[[1.0, 2.0], [4.0, 2.0], [5.0, 6.0]]);
    let front = front_of(&model(&points, &[]), 1e-3, &Silent);
    assert_same_points(&front.points, &points[..1]);
    assert_nadir(&front, &[Some(1.0), Some(2.0)]);
}

#[test]
fn an_endless_front_has_vertices_and_directions() {
    let points = vectors(&[[0.0, 4.0], [-6.0, 6.0], [6.0, 6.0]]);
    let front = front_of(&model(&points, &vectors(&[[-1.0, 1.0], [-1.0, 3.0], [1.0, 1.0]])), 0.0, &Silent);
    assert_eq!(front.status, Status::Optimal);
    assert_same_points(&front.points, &points[..2]);
    assert_same_points(&front.directions, &vectors(&[[-1.0, 1.0]]));
    assert_nadir(&front, &[Some(0.0), None]);

    let directions = vectors(&[[-0.25, 1.0, 0.5], [1.0, -0.25, 0.5], [0.5, 1.0, -0.25]]);
    let points = vectors(&[[0.0, 1.0, 1.0], [1.0, 0.0, 1.0], [1.0, 1.0, 0.0]]);
    let front = front_of(&model(&points, &directions), 0.0, &Silent);
    assert_eq!((front.status, &front.utopia), (Status::Optimal, &vec![None; 3]));
    assert_same_points(&front.points, &points);
    assert_same_points(&front.directions, &directions);
}

#[test]
fn a_front_may_be_a_whole_line_or_nothing() {
    let point = vectors(&[[1.0, 2.0]]);
    let line = front_of(&model(&point, &vectors(&[[-1.0, 2.0], [1.0, -2.0]])), 0.0, &Silent);
    assert_eq!((line.status, line.points.len(), line.directions.len()), (Status::Optimal, 1, 2));
    assert!((dot(&line.points[0], &[2.0, 1.0]) - 4.0).abs() < 1e-6);
    for free_gain in [[-1.0, 0.0], [-1.0, -1.0]] {
        assert_eq!(front_of(&model(&point, &vectors(&[free_gain])), 0.0, &Silent).status, Status::Unbounded);
    }
}
