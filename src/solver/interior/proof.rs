//! Proofs of infeasibility and unboundedness, from two LPs that always have an optimum.
//!
//! The elastic LP lets each row be broken at a price. Its solution is a feasible point, or else its multipliers are a
//! Farkas certificate. The ray LP minimises the objective over the feasible directions in a box.

use nalgebra_sparse::CscMatrix;

use super::Interior;
use super::referee::{Referee, certificate};
use super::scaling::Scales;
use crate::model::Lp;
use crate::solver::simd::largest_magnitude;
use crate::solver::{Outcome, Structure, check};

/// A point counts as feasible within this.
const FEASIBLE: f64 = 1e-8;

/// Gives the referee a verdict, if either proof holds.
pub fn seek(referee: &mut Referee, most_entries: usize) {
    let lp = referee.lp;
    let scales = Scales::new(lp, |i| lp.rows.lower[i].is_finite() || lp.rows.upper[i].is_finite());
    referee.monitor.note("No optimum so far; testing whether the problem is feasible.");
    let Some(Outcome { mut x, y, .. }) = optimum(referee, &elastic(lp, &scales), most_entries) else { return };
    if let Some(y) = certificate(lp, y) {
        return referee.declare_infeasible(y);
    }
    x.truncate(lp.column_count());
    if check::primal_residual(lp, &x) > FEASIBLE {
        return;
    }
    referee.monitor.note("It is feasible; testing whether it is bounded.");
    let Some(Outcome { x: mut ray, .. }) = optimum(referee, &directions(lp, &scales), most_entries) else { return };
    for noise in [1e-13, 1e-10, 1e-7] {
        ray.iter_mut().zip(&scales.columns).filter(|(d, scale)| d.abs() < noise * **scale).for_each(|(d, _)| *d = 0.0);
        if check::proves_unbounded(lp, &ray) {
            let largest = largest_magnitude(&ray);
            return referee.declare_unbounded(x, ray.iter().map(|d| d / largest).collect());
        }
    }
}

/// The best point found, confirmed or not: the proof that comes of it is checked in its own right.
fn optimum(referee: &mut Referee, lp: &Lp, most_entries: usize) -> Option<Outcome> {
    let mut engine = Interior::new(lp, &Structure::default(), referee.options, most_entries)?;
    let mut deputy = referee.deputy(lp);
    engine.attempt(&mut deputy);
    engine.retry(&mut deputy);
    let outcome = referee.relieve(deputy);
    (!referee.is_done()).then_some(outcome)
}

fn elastic(lp: &Lp, scales: &Scales) -> Lp {
    let (mut starts, mut rows, mut values) = lp.matrix.clone().disassemble();
    let (mut cost, mut columns) = (vec![0.0; lp.column_count()], lp.columns.clone());
    for (i, (lower, upper)) in lp.rows.iter().enumerate() {
        for (_, sign) in [(lower, 1.0), (upper, -1.0)].into_iter().filter(|(bound, _)| bound.is_finite()) {
            rows.push(i);
            values.push(sign / scales.rows[i]);
            starts.push(rows.len());
            cost.push(1.0);
            columns.push((0.0, f64::INFINITY));
        }
    }
    let matrix = CscMatrix::try_from_csc_data(lp.row_count(), cost.len(), starts, rows, values)
        .expect("columns of one entry were appended to a valid matrix");
    Lp { matrix, cost, quadratic: Vec::new(), offset: 0.0, rows: lp.rows.clone(), columns }
}

fn directions(lp: &Lp, scales: &Scales) -> Lp {
    let room = |(lower, upper): (f64, f64), size: f64| {
        (if lower.is_finite() { 0.0 } else { -size }, if upper.is_finite() { 0.0 } else { size })
    };
    let column = |j: usize| room(lp.columns.get(j), if lp.curvature(j) > 0.0 { 0.0 } else { scales.columns[j] });
    Lp {
        matrix: lp.matrix.clone(),
        cost: lp.cost.clone(),
        quadratic: Vec::new(),
        offset: 0.0,
        rows: lp.rows.iter().map(|bounds| room(bounds, f64::INFINITY)).collect(),
        columns: (0..lp.column_count()).map(column).collect(),
    }
}
