//! Finds a conflict that bounds alone reveal, without an LP.
//!
//! A row and the bounds of all but one of its columns bound that column too. If such deductions end in a row that
//! cannot hold, the rows and bounds behind them conflict. Rows are taken breadth first, so the chain is short.

use std::collections::{BTreeSet, VecDeque};

use super::certificate::System;
use crate::solver::Monitor;

/// A row must miss its limit by this share of its terms. Rounding adds up along a chain, and stays far below.
const MARGIN: f64 = 1e-6;

/// A bound counts as tighter when it moves by this share; smaller steps could go on for ever.
const PROGRESS: f64 = 1e-4;

/// The search visits each entry of the matrix about this many times at most.
const SWEEPS: usize = 20;

/// Deduced bounds beyond this magnitude only lose digits.
const USEFUL: f64 = 1e12;

/// A bound that a row gave. Its place in the trail is its time.
struct Deduction {
    row: usize,
    /// +1 if it came from the row's upper limit, −1 if from the lower.
    sign: f64,
    column: usize,
    /// The deduction that it replaced, unless that was the column's own bound.
    replaced: Option<usize>,
}

struct Propagation<'a> {
    system: &'a System<'a>,
    /// For each column, its lower and upper bound, each with the deduction that gave it.
    bounds: Vec<[(f64, Option<usize>); 2]>,
    trail: Vec<Deduction>,
}

/// The bound at which a term is least: 0 for the lower, 1 for the upper.
fn least_side(coefficient: f64) -> usize {
    usize::from(coefficient < 0.0)
}

/// Members that conflict, in ascending order.
pub fn conflicting(system: &System, monitor: &dyn Monitor) -> Option<Vec<usize>> {
    let lp = system.lp;
    let bounds = lp.columns.iter().map(|(lower, upper)| [(lower, None), (upper, None)]).collect();
    let mut propagation = Propagation { system, bounds, trail: Vec::new() };
    let (mut queue, mut is_queued) = (VecDeque::from_iter(0..lp.row_count()), vec![true; lp.row_count()]);
    let mut work = SWEEPS * (lp.matrix.nnz() + lp.row_count());
    while let Some(row) = queue.pop_front() {
        is_queued[row] = false;
        work = work.checked_sub(1 + system.normal(row).count()).filter(|_| !monitor.cancelled())?;
        let known = propagation.trail.len();
        if let Some(sign) = [1.0, -1.0].into_iter().find(|&sign| !propagation.deduce(row, sign)) {
            return Some(propagation.reasons(row, sign));
        }
        for deduction in &propagation.trail[known..] {
            let others = lp.column(deduction.column).map(|(other, _)| other).filter(|&other| other != row);
            queue.extend(others.filter(|&other| !std::mem::replace(&mut is_queued[other], true)));
        }
    }
    None
}

impl Propagation<'_> {
    /// Tightens bounds by `sign · row ≤ sign · limit`; `false` if that cannot hold.
    fn deduce(&mut self, row: usize, sign: f64) -> bool {
        let system = self.system;
        let limit = sign * system.side(row, -sign);
        let entries = || system.normal(row).filter(|&(_, a)| a != 0.0).map(|(column, a)| (column, sign * a));
        let mut least = 0.0;
        let mut size = 1.0 + limit.abs();
        let mut unbounded = 0;
        for term in entries().map(|(column, a)| a * self.bounds[column][least_side(a)].0) {
            if term.is_finite() {
                least += term;
                size += term.abs();
            } else {
                unbounded += 1;
            }
        }
        if limit == f64::INFINITY || unbounded > 1 {
            return true;
        } else if unbounded == 0 && least > limit + MARGIN * size {
            return false;
        }
        for (column, a) in entries() {
            let own = a * self.bounds[column][least_side(a)].0;
            let others = match unbounded {
                0 => least - own,
                _ if own.is_finite() => continue,
                _ => least,
            };
            let bound = (limit - others) / a;
            let old = &mut self.bounds[column][1 - least_side(a)];
            if a.signum() * (old.0 - bound) > PROGRESS * (1.0 + bound.abs()) && bound.abs() < USEFUL {
                let (_, replaced) = std::mem::replace(old, (bound, Some(self.trail.len())));
                self.trail.push(Deduction { row, sign, column, replaced });
            }
        }
        true
    }

    /// The members behind a row's failure, found by undoing the deductions from the last to the first.
    fn reasons(mut self, row: usize, sign: f64) -> Vec<usize> {
        let (mut members, mut is_needed) = (BTreeSet::new(), vec![false; self.trail.len()]);
        let mut next = Some((row, sign, None));
        loop {
            if let Some((row, sign, bounded)) = next {
                members.insert(row);
                for (column, a) in self.system.normal(row).filter(|&(column, a)| a != 0.0 && Some(column) != bounded) {
                    match self.bounds[column][least_side(sign * a)].1 {
                        Some(deduction) => is_needed[deduction] = true,
                        None => drop(members.insert(self.system.lp.row_count() + column)),
                    }
                }
            }
            let Some(Deduction { row, sign, column, replaced }) = self.trail.pop() else {
                return members.into_iter().collect();
            };
            let time = self.trail.len();
            self.bounds[column].iter_mut().filter(|bound| bound.1 == Some(time)).for_each(|bound| bound.1 = replaced);
            next = is_needed[time].then_some((row, sign, Some(column)));
        }
    }
}
