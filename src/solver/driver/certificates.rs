//! Proofs of infeasibility and unboundedness, from two LPs that always have an optimum.
//!
//! The elastic LP lets each row be broken at a price. Its solution is a feasible point, or else its multipliers are a
//! Farkas certificate. The ray LP minimises the objective over the feasible directions in a box.

use nalgebra_sparse::CooMatrix;

use super::verification::{HIGH_ACCURACY, Verifier};
use crate::model::Lp;
use crate::solver::interior::{Callback, Ipm, Regularisation, Start, Targets};
use crate::solver::kernels::scaling::Scales;
use crate::solver::kernels::simd::largest_magnitude;
use crate::solver::presolve::large_bounds;
use crate::solver::{Iteration, LpStructure, check};

/// A point counts as feasible within this.
const FEASIBLE: f64 = 1e-9;

/// Gives the verifier a verdict, if either proof holds.
pub fn find_certificate(verifier: &mut Verifier) {
    let lp = verifier.task.lp;
    let scales = Scales::new(lp, |i| lp.rows.is_bounded(i));
    tracing::debug!("no optimum so far; testing whether the problem is feasible");
    let mut feasible = None;
    let elastic = elastic(large_bounds::relaxed(lp).as_ref().unwrap_or(lp), &scales);
    solve_auxiliary(verifier, elastic, true, |verifier, mut x, y| {
        x.truncate(lp.column_count());
        feasible = (check::primal_residual(lp, &x) <= FEASIBLE).then_some(x);
        verifier.consider_certificate(y) || feasible.is_some()
    });
    let Some(iterate) = feasible.filter(|_| !verifier.is_done()) else { return };
    tracing::debug!("feasible; testing whether the problem is bounded");
    let directions = directions(lp, &scales);
    solve_auxiliary(verifier, directions.clone(), false, |verifier, mut ray, y| {
        let solved = check::residuals(&directions, &ray, &y).worst() <= HIGH_ACCURACY;
        for noise in [1e-13, 1e-10, 1e-7] {
            ray.iter_mut()
                .zip(&scales.columns)
                .filter(|(d, scale)| d.abs() < noise * **scale)
                .for_each(|(d, _)| *d = 0.0);
            if check::proves_unbounded(lp, &ray) {
                let largest = largest_magnitude(&ray);
                verifier.declare_unbounded(iterate.clone(), ray.iter().map(|d| d / largest).collect());
                return true;
            }
        }
        solved
    });
}

/// Iterates on an auxiliary LP, ever more cautiously, until `settles` has seen enough in a candidate (x, y).
fn solve_auxiliary(
    verifier: &mut Verifier,
    lp: Lp,
    elastic: bool,
    settles: impl FnMut(&mut Verifier, Vec<f64>, Vec<f64>) -> bool,
) {
    let Some(mut ipm) = Ipm::new(&lp, &LpStructure::default(), verifier.task.options) else { return };
    let targets = Targets { elastic, ..verifier.goal(&lp, HIGH_ACCURACY, Regularisation::CONSERVATIVE) };
    // This is where a solve needs most memory, and the interior method has its own scaled copy.
    drop(lp);
    let mut callback = CertificateCallback { verifier, settles, settled: false };
    for regularisation in [Regularisation::CONSERVATIVE].into_iter().chain(Regularisation::FALLBACKS) {
        if !(callback.settled || callback.verifier.is_done()) {
            ipm.run(Start::Cold, &Targets { regularisation, ..targets }, &mut callback);
        }
    }
}

struct CertificateCallback<'a, 'b, Test> {
    verifier: &'b mut Verifier<'a>,
    settles: Test,
    settled: bool,
}

impl<Test: FnMut(&mut Verifier, Vec<f64>, Vec<f64>) -> bool> Callback for CertificateCallback<'_, '_, Test> {
    fn accepts(&mut self, x: Vec<f64>, y: Vec<f64>) -> bool {
        self.settled = (self.settles)(self.verifier, x, y);
        self.settled
    }

    fn accepts_certificate(&mut self, y: Vec<f64>) -> bool {
        self.verifier.consider_certificate(y)
    }

    fn continues(&mut self, line: Iteration) -> bool {
        self.verifier.count(line)
    }
}

fn elastic(lp: &Lp, scales: &Scales) -> Lp {
    let mut slacks = Vec::new();
    for (i, (lower, upper)) in lp.rows.iter().enumerate() {
        let sides = [(lower, 1.0), (upper, -1.0)].into_iter().filter(|(bound, _)| bound.is_finite());
        slacks.extend(sides.map(|(_, sign)| (i, sign / scales.rows[i])));
    }
    let n = lp.column_count();
    let mut added = CooMatrix::new(lp.row_count(), n + slacks.len());
    slacks.iter().zip(n..).for_each(|(&(i, a), j)| added.push(i, j, a));
    let matrix = lp.matrix_within(&added);
    let cost = (0..matrix.ncols()).map(|j| f64::from(j >= n)).collect();
    let columns = lp.columns.iter().chain(slacks.iter().map(|_| (0.0, f64::INFINITY))).collect();
    Lp::linear(matrix, cost, lp.rows.clone(), columns)
}

fn directions(lp: &Lp, scales: &Scales) -> Lp {
    let columns = lp.columns.directions(|j| if lp.curvature(j) > 0.0 { 0.0 } else { scales.columns[j] });
    Lp::linear(lp.matrix.clone(), lp.cost.clone(), lp.rows.directions(|_| f64::INFINITY), columns)
}
