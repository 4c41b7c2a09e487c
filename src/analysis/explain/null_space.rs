//! The null space of a sparse matrix, by Gaussian elimination that takes the shortest equation first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::solver::Monitor;

/// A sum that is this small beside its terms has cancelled: the rest is rounding.
const CANCELLED: f64 = 1e-11;

/// A pivot is at least this share of its equation's largest entry.
const PIVOT_SHARE: f64 = 0.1;

/// The most numbers that a basis may hold.
const LARGEST_BASIS: usize = 10_000_000;

/// (unknown, coefficient), by ascending unknown.
pub type Equation = Vec<(usize, f64)>;

/// `a + b`, or zero where they cancel.
pub fn sum(a: f64, b: f64) -> f64 {
    if (a + b).abs() <= CANCELLED * (a.abs() + b.abs()) { 0.0 } else { a + b }
}

/// A basis of the solutions of `equations · t = 0`; `None` if it is too large or time runs out.
pub fn basis(mut equations: Vec<Equation>, unknowns: usize, monitor: &dyn Monitor) -> Option<Vec<Vec<f64>>> {
    // The equations that hold each unknown, and perhaps some that no longer do.
    let mut holders = vec![Vec::new(); unknowns];
    for (index, equation) in equations.iter().enumerate() {
        equation.iter().for_each(|&(unknown, _)| holders[unknown].push(index));
    }
    // An equation with an unknown of its own goes first, since it changes no other.
    let has_own = |equation: &Equation| equation.iter().any(|&(unknown, _)| holders[unknown].len() == 1);
    let rank =
        |(index, equation): (usize, &Equation)| Reverse((if has_own(equation) { 0 } else { equation.len() }, index));
    let mut queue: BinaryHeap<_> = equations.iter().enumerate().map(rank).collect();
    let mut pivots = Vec::new();
    while let Some(Reverse((length, index))) = queue.pop() {
        if equations[index].is_empty() || (length != 0 && length != equations[index].len()) {
            continue;
        }
        if monitor.cancelled() {
            return None;
        }
        let equation = std::mem::take(&mut equations[index]);
        let largest = equation.iter().fold(0.0, |largest, &(_, value)| value.abs().max(largest));
        let is_safe =
            |&&(unknown, value): &&(usize, f64)| value.abs() >= PIVOT_SHARE * largest || holders[unknown].len() == 1;
        let &(unknown, pivot) = equation.iter().filter(is_safe).min_by_key(|&&(unknown, _)| holders[unknown].len())?;
        for other in std::mem::take(&mut holders[unknown]) {
            let Ok(place) = equations[other].binary_search_by_key(&unknown, |&(unknown, _)| unknown) else { continue };
            let factor = -equations[other][place].1 / pivot;
            equations[other] = add_multiple(&equations[other], factor, &equation, |filled| holders[filled].push(other));
            queue.push(Reverse((equations[other].len(), other)));
        }
        pivots.push((unknown, pivot, equation));
    }
    let mut is_free = vec![true; unknowns];
    pivots.iter().for_each(|&(unknown, ..)| is_free[unknown] = false);
    ((unknowns - pivots.len()) * unknowns <= LARGEST_BASIS).then_some(())?;
    let solution = |free: usize| {
        let mut t = vec![0.0; unknowns];
        t[free] = 1.0;
        for (unknown, pivot, equation) in pivots.iter().rev() {
            let terms = equation.iter().map(|&(other, value)| value * t[other]);
            let (plus, minus) =
                terms.fold((0.0, 0.0), |(plus, minus), term| (plus + term.max(0.0), minus + term.min(0.0)));
            t[*unknown] = -sum(plus, minus) / pivot;
        }
        (!monitor.cancelled()).then_some(t)
    };
    (0..unknowns).filter(|&unknown| is_free[unknown]).map(solution).collect()
}

/// `target + factor · source`, telling `on_fill` of each unknown that is new to it.
fn add_multiple(target: &Equation, factor: f64, source: &Equation, mut on_fill: impl FnMut(usize)) -> Equation {
    let mut result = Vec::with_capacity(target.len() + source.len());
    let mut rest = target.iter().copied().peekable();
    for &(unknown, value) in source {
        result.extend(std::iter::from_fn(|| rest.next_if(|&(own, _)| own < unknown)));
        let own = rest.next_if(|&(own, _)| own == unknown);
        if own.is_none() {
            on_fill(unknown);
        }
        result
            .extend(Some((unknown, sum(own.map_or(0.0, |own| own.1), factor * value))).filter(|entry| entry.1 != 0.0));
    }
    result.extend(rest);
    result
}
