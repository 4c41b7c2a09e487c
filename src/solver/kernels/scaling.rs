//! Row and column scales that bring the matrix's entries near 1. They are powers of two, so scaling rounds nothing.

use super::lists::Lists;
use crate::model::Lp;

const GEOMETRIC_PASSES: usize = 4;

/// No scale goes beyond 2 to this power, so that products of scaled numbers stay finite.
const LARGEST_EXPONENT: f64 = 100.0;

/// The open rows share a column, whose entries would otherwise be as far apart as the rows' sizes.
const OPEN_SPREAD: f64 = 1e-6;

/// Entry `aᵢⱼ` becomes `rowsᵢ · aᵢⱼ · columnsⱼ`.
#[derive(Clone, Default)]
pub struct Scales {
    pub rows: Vec<f64>,
    pub columns: Vec<f64>,
}

fn power_of_two(exponent: f64) -> f64 {
    exponent.round().clamp(-LARGEST_EXPONENT, LARGEST_EXPONENT).exp2()
}

impl Scales {
    pub fn none(lp: &Lp) -> Self {
        Self { rows: vec![1.0; lp.row_count()], columns: vec![1.0; lp.column_count()] }
    }

    /// Balances the rows that `counts` selects: first the geometric means of rows and columns in turn, which undoes
    /// a poor choice of units, then their largest entries.
    pub fn new(lp: &Lp, counts: impl Fn(usize) -> bool) -> Self {
        let mut entries = Lists::with_capacity(lp.matrix.nnz());
        for j in 0..lp.column_count() {
            let counted = lp.column(j).filter(|&(i, a)| a != 0.0 && counts(i));
            entries.push(counted.map(|(i, a)| (i as u32, a.abs().log2() as f32)));
        }
        let column = |j: usize| entries.get(j).iter().map(|&(i, size)| (i as usize, size));
        let (mut rows, mut columns) = (vec![0f32; lp.row_count()], vec![0f32; lp.column_count()]);
        let mut lengths = vec![0f32; rows.len()];
        entries.items.iter().for_each(|&(i, _)| lengths[i as usize] += 1.0);
        for _ in 0..GEOMETRIC_PASSES {
            rows.fill(0.0);
            for (j, &scale) in columns.iter().enumerate() {
                column(j).for_each(|(i, size)| rows[i] -= size + scale);
            }
            rows.iter_mut().zip(&lengths).for_each(|(sum, length)| *sum /= length.max(1.0));
            for (j, scale) in columns.iter_mut().enumerate() {
                *scale = -column(j).map(|(i, size)| size + rows[i]).sum::<f32>() / column(j).len().max(1) as f32;
            }
        }
        let mut largest = vec![f32::NEG_INFINITY; rows.len()];
        for (j, &scale) in columns.iter().enumerate() {
            column(j).for_each(|(i, size)| largest[i] = largest[i].max(size + scale));
        }
        rows.iter_mut()
            .zip(largest)
            .for_each(|(scale, size)| *scale = if size.is_finite() { -size.round() } else { 0.0 });
        for (j, scale) in columns.iter_mut().enumerate() {
            *scale = -column(j).map(|(i, size)| size + rows[i]).reduce(f32::max).unwrap_or(0.0);
        }
        let powers = |exponents: Vec<f32>| exponents.into_iter().map(|e| power_of_two(e.into())).collect();
        Self { rows: powers(rows), columns: powers(columns) }
    }

    /// Scales the open rows, whose entries change between solves, and the columns that only they hold, to suit the
    /// other columns' scales.
    pub fn fit_open(&mut self, lp: &Lp, open_rows: &[usize], open_columns: &[usize]) {
        let places: foldhash::HashMap<usize, usize> = open_rows.iter().copied().zip(0..).collect();
        let is_loose = |j: usize| lp.column(j).all(|(i, _)| places.contains_key(&i));
        let inverse = |size: f64| if size > 0.0 { power_of_two(-size.log2()) } else { 1.0 };
        let (loose, anchored): (Vec<usize>, Vec<usize>) = open_columns.iter().partition(|&&j| is_loose(j));
        let mut sizes = vec![0f64; open_rows.len()];
        for j in anchored.into_iter().filter(|_| !open_rows.is_empty()) {
            for (&place, a) in lp.column(j).filter_map(|(i, a)| Some((places.get(&i)?, a))) {
                sizes[place] = sizes[place].max(a.abs() * self.columns[j]);
            }
        }
        let least = OPEN_SPREAD * sizes.iter().copied().fold(0.0, f64::max);
        open_rows.iter().zip(sizes).for_each(|(&i, size)| self.rows[i] = inverse(size.max(least)));
        for j in loose {
            self.columns[j] = inverse(lp.column(j).map(|(i, a)| a.abs() * self.rows[i]).fold(0.0, f64::max));
        }
    }
}
