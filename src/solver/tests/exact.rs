//! Verdicts on small models whose entries span twelve decades, beside a simplex method in rational numbers.

use fastrand::Rng;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::build::{Dense, INF};
use super::{Finish, Status, paths, run, seeds};

type Tableau = Vec<Vec<BigRational>>;

fn pivot(tableau: &mut Tableau, row: usize, column: usize) {
    let unit: Vec<_> = tableau[row].iter().map(|entry| entry / &tableau[row][column]).collect();
    for line in tableau.iter_mut() {
        let factor = line[column].clone();
        line.iter_mut().zip(&unit).for_each(|(entry, unit)| *entry -= &factor * unit);
    }
    tableau[row] = unit;
}

/// Minimises `cost · x` under `rows · x ≤ upper` and `x ≥ 0`, with Bland's rule: the dual method without costs to
/// become feasible, then the primal one.
fn exact(dense: &Dense) -> Result<f64, Status> {
    let m = dense.rows.len();
    let n = dense.cost.len();
    let line = |entries: &[f64], slack: usize, last: f64| {
        let slacks = (0..m).map(|i| if i == slack { BigRational::one() } else { BigRational::zero() });
        let rational = |value: &f64| BigRational::from_float(*value).unwrap();
        entries.iter().map(rational).chain(slacks).chain([rational(&last)]).collect::<Vec<_>>()
    };
    let mut tableau: Tableau = (0..m).map(|i| line(&dense.rows[i], i, dense.row_bounds[i].1)).collect();
    tableau.push(line(&dense.cost, m, 0.0));
    let mut basic: Vec<_> = (n..n + m).collect();
    while let Some(row) = (0..m).filter(|&i| tableau[i][n + m].is_negative()).min_by_key(|&i| basic[i]) {
        basic[row] = (0..n + m).find(|&j| tableau[row][j].is_negative()).ok_or(Status::Infeasible)?;
        pivot(&mut tableau, row, basic[row]);
    }
    while let Some(column) = (0..n + m).find(|&j| tableau[m][j].is_negative()) {
        let blocking = (0..m).filter(|&i| tableau[i][column].is_positive());
        let row = blocking.min_by_key(|&i| (&tableau[i][n + m] / &tableau[i][column], basic[i]));
        let row = row.ok_or(Status::Unbounded)?;
        basic[row] = column;
        pivot(&mut tableau, row, column);
    }
    Ok(-tableau[m][n + m].to_f64().unwrap())
}

fn wide(rng: &mut Rng) -> Dense {
    let m = rng.usize(2..7);
    let n = rng.usize(2..7);
    let mut number = |zeros: f64, negatives: f64| {
        let size = (1.0 + 9.0 * rng.f64()) * 10f64.powi(rng.i32(-6..6));
        if rng.f64() < zeros { 0.0 } else { size.copysign(rng.f64() - negatives) }
    };
    Dense {
        rows: (0..m).map(|_| (0..n).map(|_| number(0.35, 0.35)).collect()).collect(),
        row_bounds: (0..m).map(|_| (-INF, number(0.15, 0.25))).collect(),
        column_bounds: vec![(0.0, INF); n],
        cost: (0..n).map(|_| number(0.1, 0.6)).collect(),
        quadratic: Vec::new(),
    }
}

#[test]
fn no_verdict_is_wrong_and_few_are_missing() {
    let mut wrong = Vec::new();
    let mut failed = paths().map(|_| 0);
    for (seed, mut rng) in seeds(3000) {
        let dense = wide(&mut rng);
        let expected = exact(&dense);
        for ((path, options), failed) in paths().into_iter().zip(&mut failed) {
            let outcome = run(&dense, &options);
            let terms: f64 = dense.cost.iter().zip(&outcome.x).map(|(cost, x)| (cost * x).abs()).sum();
            let is_exact = outcome.is_vertex || path == "small";
            let allowed = if is_exact { 1e-9 * terms } else { 1e-6 * terms.max(1.0) };
            // Only a vertex is exact. Any other plan may beat the optimum where the rows' last digits decide it.
            let is_in_tolerance = !is_exact && outcome.residuals.primal <= 1e-10;
            match (outcome.status, expected) {
                (Status::Failed, _) => *failed += 1,
                (Status::Optimal, Ok(optimum)) if (outcome.objective - optimum).abs() <= allowed => {}
                (Status::Optimal, Ok(optimum)) if is_in_tolerance && outcome.objective < optimum => {}
                (status, Err(expected)) if status == expected => {}
                (status, _) => wrong.push(format!("{path}, seed {seed}: {status:?} {}", outcome.objective)),
            }
        }
    }
    let per_thousand = failed.map(|failed| 1000 * failed / seeds(3000).count());
    assert!(wrong.is_empty() && matches!(per_thousand, [0, 0, 0, ..10, 0, 0]), "{wrong:#?}, failed: {failed:?}");
}

/// Amounts `x` with a gate `z` each, whose coefficient is 1e9 to 1e11. Some gates are forced to 1. All numbers are
/// exact in binary, so that no verdict hangs on rounding.
fn gated(rng: &mut Rng) -> Dense {
    let n = rng.usize(1..4);
    let big = 10f64.powi(rng.i32(9..12));
    let number = |rng: &mut Rng| [0.5, 1.0, 2.0, 3.0, 7.0, 25.0, 100.0][rng.usize(..7)];
    let mut rows = Vec::new();
    let mut row_bounds = Vec::new();
    let mut at_most = |entries: &[(usize, f64)], bound: f64| {
        rows.push((0..2 * n).map(|j| entries.iter().filter(|entry| entry.0 == j).map(|entry| entry.1).sum()).collect());
        row_bounds.push((-INF, bound));
    };
    for (x, z) in (0..n).zip(n..) {
        match rng.usize(..4) {
            0 => at_most(&[(x, 1.0), (z, -big)], 0.0),
            1 => at_most(&[(x, 1.0), (z, big)], big),
            2 => at_most(&[(x, 1.0), (z, big)], big + number(rng)),
            _ => at_most(&[(x, -1.0), (z, big)], big - number(rng)),
        }
        at_most(&[(z, 1.0)], 1.0);
        if x == 0 || rng.bool() {
            at_most(&[(z, -1.0)], -1.0);
        }
        let sign = if rng.bool() { 1.0 } else { -1.0 };
        at_most(&[(x, sign), (rng.usize(..n), sign)], sign * number(rng));
    }
    let cost = (0..2 * n).map(|_| 1.3 * number(rng).copysign(rng.f64() - 0.2)).collect();
    Dense { rows, row_bounds, column_bounds: vec![(0.0, INF); 2 * n], cost, quadratic: Vec::new() }
}

#[test]
fn a_forced_gate_neither_leaks_nor_fails() {
    super::for_seeds(2000, |rng, options| {
        let dense = gated(rng);
        match (run(&dense, options), exact(&dense)) {
            // Only a vertex can tell a leak from rounding.
            (outcome, _) if outcome.status == Status::Failed && options.finish == Finish::Never => None,
            (outcome, Ok(optimum)) => super::misses(&outcome, optimum),
            (outcome, Err(status)) => super::is_not(&outcome, status),
        }
    });
}
