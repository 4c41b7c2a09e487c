//! Seeded integer LPs against the enumeration of their assignments, under each backend of this build.

use std::sync::Mutex;
use std::time::Duration;

use fastrand::Rng;

use super::*;
use crate::solver::tests::build::{Dense, INF, dot};
use crate::solver::tests::{backends, seeds};
use crate::solver::{Assignment, LpStructure, Monitor, Options, SearchLine, Silent, check};

fn search(lp: &Lp, integers: usize, wishes: SearchTask, options: &Options, monitor: &dyn Monitor) -> Outcome {
    let mut driver = Solver::new(lp, LpStructure::default(), options, monitor);
    let integers: Vec<_> = (0..integers).collect();
    IntegerSearch::new(&integers).unwrap().solve(&mut driver, Task::new(lp, options, monitor), wishes)
}

/// The least objective over all assignments of the first columns.
fn enumerated(lp: &Lp, integers: usize) -> Option<f64> {
    let Some(last) = integers.checked_sub(1) else {
        let outcome = crate::solver::solve(lp, &Options::default(), &Silent);
        assert!(matches!(outcome.status, Status::Optimal | Status::Infeasible));
        return outcome.has_plan().then_some(outcome.objective);
    };
    let (lower, upper) = lp.columns.get(last);
    let fixed = |value: i32| {
        let mut lp = lp.clone();
        lp.columns.set(last, (value.into(), value.into()));
        enumerated(&lp, last)
    };
    (lower.ceil() as i32..=upper.floor() as i32).filter_map(fixed).reduce(f64::min)
}

/// Four integers with fractional bounds, and three continuous columns. Some have no plan.
fn general(rng: &mut Rng) -> Dense {
    let mut number = |most: i32| f64::from(rng.i32(-most..=most)) / 2.0;
    let point: Vec<_> = (0..7).map(|_| number(3)).collect();
    let rows: Vec<Vec<f64>> = (0..5).map(|_| (0..7).map(|_| number(6) * number(2)).collect()).collect();
    let bounds = |(index, row): (usize, &Vec<f64>)| match index {
        0 => (dot(row, &point), dot(row, &point)),
        1 | 2 => (-INF, dot(row, &point) + number(1).abs()),
        _ => (dot(row, &point) - number(1).abs(), INF),
    };
    let row_bounds = rows.iter().enumerate().map(bounds).collect();
    let column_bounds = point.iter().map(|x| (x - 1.25, x + 1.5)).collect();
    Dense { row_bounds, rows, column_bounds, cost: (0..7).map(|_| number(9)).collect(), quadratic: Vec::new() }
}

/// Four switches, each with a fixed cost and a gate of up to 1e10 on a flow; and a dear flow that needs none.
fn gated(rng: &mut Rng) -> Dense {
    let gate = |switch: usize| {
        let mut row = vec![0.0; 9];
        (row[switch], row[4 + switch]) = (-10f64.powi(rng.i32(2..=10)), 1.0);
        row
    };
    let mut rows: Vec<_> = (0..4).map(gate).collect();
    let mut row_bounds = vec![(-INF, 0.0); 4];
    for _ in 0..3 {
        rows.push((0..9).map(|j| if j < 4 { 0.0 } else { f64::from(rng.u8(u8::from(j == 8)..4)) }).collect());
        row_bounds.push((rng.u8(1..40).into(), INF));
    }
    let column_bounds = (0..9).map(|j| (0.0, if j < 4 { 1.0 } else { INF })).collect();
    let cost = (0..9).map(|j| f64::from(rng.u16([50..600, 1..9, 40..90][j / 4].clone()))).collect();
    Dense { rows, row_bounds, column_bounds, cost, quadratic: Vec::new() }
}

#[test]
fn the_verdict_is_that_of_enumeration_also_behind_large_gates() {
    let mut infeasible = 0;
    for (family, make) in [("general", general as fn(&mut Rng) -> Dense), ("gated", gated)] {
        for (seed, mut rng) in seeds(150) {
            let lp = make(&mut rng).lp();
            let best = enumerated(&lp, 4);
            infeasible += usize::from(best.is_none());
            for options in backends() {
                let found = search(&lp, 4, SearchTask::default(), &options, &Silent);
                let case = format!("{family} {seed}, {:?}: {found:?}, not {best:?}", options.policy.backend);
                assert_eq!(found.status, if best.is_some() { Status::Optimal } else { Status::Infeasible }, "{case}");
                let Some(best) = best else { continue };
                assert!((found.objective - best).abs() <= 1e-6 * best.abs().max(1.0), "{case}");
                assert!(found.x[..4].iter().all(|x| x.fract() == 0.0), "{case}");
                assert!(check::primal_residual(&lp, &found.x) < 1e-9, "{case}");
            }
        }
    }
    assert!(infeasible > 0);
}

/// Market split with slacks, which no branching proves in minutes. Taking nothing is a plan.
fn hard() -> Lp {
    let rng = &mut Rng::with_seed(1);
    let (items, sums) = (50, 6);
    let mut dense = Dense::default();
    for sum in 0..sums {
        let mut row: Vec<_> = (0..items).map(|_| f64::from(rng.u8(0..100))).collect();
        let half = (row.iter().sum::<f64>() / 2.0).floor();
        row.extend((0..sums).map(|slack| f64::from(u8::from(slack == sum))));
        dense.rows.push(row);
        dense.row_bounds.push((half, half));
    }
    dense.column_bounds = (0..items + sums).map(|j| (0.0, if j < items { 1.0 } else { INF })).collect();
    dense.cost = (0..items + sums).map(|j| f64::from(u8::from(j >= items))).collect();
    dense.lp()
}

/// Accepts once the search has a better plan than its start, and has got past its root.
#[derive(Default)]
struct Accepting(Mutex<Vec<SearchLine>>);

impl Monitor for Accepting {
    fn search(&self, line: &SearchLine) {
        self.0.lock().unwrap().push(*line);
    }

    fn accepts_incumbent(&self) -> bool {
        let lines = self.0.lock().unwrap();
        lines.last().is_some_and(|last| last.nodes > 0 && last.incumbent < lines[0].incumbent)
    }
}

#[test]
fn a_stopped_search_keeps_its_best_plan_and_is_never_infeasible() {
    let lp = &hard();
    let starts = &[Assignment::from([0.0; 50])];
    let nothing: f64 = lp.rows.lower.iter().sum();
    for options in backends() {
        let from_start = SearchTask { starts, ..SearchTask::default() };
        let accepted = search(lp, 50, from_start, &options, &Accepting::default());
        assert!(accepted.objective < nothing && accepted.nodes > 0);
        let timed = Options { time_limit: Some(Duration::ZERO), ..options.clone() };
        let late = search(lp, 50, from_start, &timed, &Silent);
        assert_eq!(late.objective, nothing);
        let impatient = SearchTask { patience: Some(Duration::ZERO), ..SearchTask::default() };
        let counted = SearchTask { node_limit: Some(100), ..from_start };
        for found in
            [accepted, late, search(lp, 50, impatient, &options, &Silent), search(lp, 50, counted, &options, &Silent)]
        {
            assert!(found.status == Status::Limit && found.bound.is_some_and(|bound| bound < found.objective));
            assert!(check::primal_residual(lp, &found.x) < 1e-9 && found.x[..50].iter().all(|x| x.fract() == 0.0));
        }
        let empty = search(lp, 50, SearchTask::default(), &timed, &Silent);
        assert!(empty.status == Status::Limit && !empty.has_plan());
    }
}

#[test]
fn an_unbounded_relaxation_without_a_whole_plan_is_infeasible() {
    for (level, status) in [(3.0, Status::Infeasible), (4.0, Status::Unbounded)] {
        let lp = Dense::of(&[([2.0, 0.0], (level, level))], [(0.0, 9.0), (0.0, INF)], [0.0, -1.0]).lp();
        backends().for_each(|own| assert_eq!(search(&lp, 2, SearchTask::default(), &own, &Silent).status, status));
    }
}
