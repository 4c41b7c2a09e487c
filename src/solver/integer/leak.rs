//! Finds the integer column through which a plan has leaked.
//!
//! A backend takes 1e-8 for zero. Behind a coefficient of 1e9 that lets 10 units through a gate that is shut.

use crate::model::Lp;

/// Among the integer columns that are not fixed, the one that does most to break the rows when `x` is rounded. Where
/// rounding moves none of those, it is the one with the largest coefficient in a broken row.
pub fn leaking_column(lp: &Lp, integers: &[usize], x: &[f64]) -> Option<usize> {
    let mut whole = x.to_vec();
    integers.iter().for_each(|&column| whole[column] = x[column].round());
    let violation = |(value, (lower, upper)): (f64, (f64, f64))| (lower - value).max(value - upper).max(0.0);
    let violations: Vec<_> = lp.activities(&whole).into_iter().zip(lp.rows.iter()).map(violation).collect();
    let blame = |&column: &usize| {
        let moved = (x[column] - whole[column]).abs();
        let shares = lp.column(column).map(|(row, a)| violations[row].min(a.abs() * moved));
        let reach = lp.column(column).map(|(row, a)| violations[row] * a.abs());
        (column, (shares.sum::<f64>() + lp.cost[column].abs() * moved, reach.sum::<f64>()))
    };
    let free = integers.iter().filter(|&&column| lp.columns.lower[column] < lp.columns.upper[column]);
    let blamed = free.map(blame).filter(|&(_, blame)| blame > (0.0, 0.0));
    blamed.max_by(|a, b| a.1.0.total_cmp(&b.1.0).then(a.1.1.total_cmp(&b.1.1))).map(|(column, _)| column)
}
