//! Proofs of infeasibility and unboundedness, from two LPs that always have an optimum.
//!
//! The elastic LP lets each row be broken at a price. Its solution is a feasible point, or else its multipliers are a
//! Farkas certificate. The ray LP minimises the objective over the feasible directions in a box.

use nalgebra_sparse::CscMatrix;

use super::distant;
use super::manner::Manner;
use super::path::{Goal, Judge, Path, Start};
use super::referee::{Referee, SHARP};
use super::scaling::Scales;
use crate::model::Lp;
use crate::solver::simd::largest_magnitude;
use crate::solver::{Iteration, Structure, check};

/// A point counts as feasible within this.
const FEASIBLE: f64 = 1e-9;

/// Gives the referee a verdict, if either proof holds.
pub fn seek(referee: &mut Referee, most_entries: usize) {
    let lp = referee.lp;
    let scales = Scales::new(lp, |i| lp.rows.lower[i].is_finite() || lp.rows.upper[i].is_finite());
    tracing::debug!("no optimum so far; testing whether the problem is feasible");
    let mut feasible = None;
    let elastic = elastic(distant::relaxed(lp).as_ref().unwrap_or(lp), &scales);
    probe(referee, &elastic, true, most_entries, |referee, mut x, y| {
        x.truncate(lp.column_count());
        feasible = (check::primal_residual(lp, &x) <= FEASIBLE).then_some(x);
        referee.consider_certificate(y) || feasible.is_some()
    });
    let Some(point) = feasible.filter(|_| !referee.is_done()) else { return };
    tracing::debug!("feasible; testing whether the problem is bounded");
    let directions = directions(lp, &scales);
    probe(referee, &directions, false, most_entries, |referee, mut ray, y| {
        let solved = check::residuals(&directions, &ray, &y).worst() <= SHARP;
        for noise in [1e-13, 1e-10, 1e-7] {
            ray.iter_mut()
                .zip(&scales.columns)
                .filter(|(d, scale)| d.abs() < noise * **scale)
                .for_each(|(d, _)| *d = 0.0);
            if check::proves_unbounded(lp, &ray) {
                let largest = largest_magnitude(&ray);
                referee.declare_unbounded(point.clone(), ray.iter().map(|d| d / largest).collect());
                return true;
            }
        }
        solved
    });
}

/// Iterates on an auxiliary LP, ever more cautiously, until `settles` has seen enough in a candidate (x, y).
fn probe(
    referee: &mut Referee,
    lp: &Lp,
    elastic: bool,
    most_entries: usize,
    settles: impl FnMut(&mut Referee, Vec<f64>, Vec<f64>) -> bool,
) {
    let Some(mut path) = Path::new(lp, &Structure::default(), !referee.options.unscaled, most_entries) else { return };
    let mut judge = Probe { referee, settles, settled: false };
    for manner in [Manner::STEADY].into_iter().chain(Manner::CAUTIOUS) {
        if !(judge.settled || judge.referee.is_done()) {
            path.follow(Start::Cold, &Goal { elastic, ..judge.referee.goal(lp, SHARP, manner) }, &mut judge);
        }
    }
}

struct Probe<'a, 'b, Test> {
    referee: &'b mut Referee<'a>,
    settles: Test,
    settled: bool,
}

impl<Test: FnMut(&mut Referee, Vec<f64>, Vec<f64>) -> bool> Judge for Probe<'_, '_, Test> {
    fn accepts(&mut self, x: Vec<f64>, y: Vec<f64>) -> bool {
        self.settled = (self.settles)(self.referee, x, y);
        self.settled
    }

    fn refutes(&mut self, y: Vec<f64>) -> bool {
        self.referee.consider_certificate(y)
    }

    fn goes_on(&mut self, line: Iteration) -> bool {
        self.referee.count(line)
    }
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
    Lp {
        matrix: lp.matrix.clone(),
        cost: lp.cost.clone(),
        quadratic: Vec::new(),
        offset: 0.0,
        rows: lp.rows.directions(|_| f64::INFINITY),
        columns: lp.columns.directions(|j| if lp.curvature(j) > 0.0 { 0.0 } else { scales.columns[j] }),
    }
}
