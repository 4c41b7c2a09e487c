//! The scaled matrix, stored for fast products in both directions.

use std::ops::Range;

use crate::solver::simd::vectorised;

/// Columns up to this long get loops of a length known at compile time.
pub const SHORT: usize = 5;

/// Consecutive columns that one loop can handle.
#[derive(Clone)]
pub struct Run {
    pub columns: Range<usize>,
    /// Their common length, if it is from 1 to [`SHORT`]; otherwise 0.
    pub length: usize,
}

/// Calls `$short::<N>` for a run of columns of length N, and `$any` for another run.
macro_rules! by_length {
    ($run:expr, $short:ident, $any:ident, $arguments:tt) => {
        match $run.length {
            1 => $short::<1> $arguments,
            2 => $short::<2> $arguments,
            3 => $short::<3> $arguments,
            4 => $short::<4> $arguments,
            5 => $short::<5> $arguments,
            _ => $any $arguments,
        }
    };
}
pub(super) use by_length;

/// Rows or columns, compressed.
#[derive(Clone)]
pub struct Lines {
    pub starts: Vec<u32>,
    pub indices: Vec<u32>,
    pub values: Vec<f64>,
}

impl Lines {
    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    pub fn span(&self, lines: Range<usize>) -> Range<usize> {
        self.starts[lines.start] as usize..self.starts[lines.end] as usize
    }

    #[inline(always)]
    pub fn line(&self, line: usize) -> (&[u32], &[f64]) {
        let span = self.span(line..line + 1);
        (&self.indices[span.clone()], &self.values[span])
    }

    #[inline(always)]
    pub fn dot(&self, line: usize, vector: &[f64]) -> f64 {
        let (indices, values) = self.line(line);
        let term = |(&index, value): (&u32, &f64)| value * vector[index as usize];
        if indices.len() < 16 {
            return indices.iter().zip(values).map(term).fold(0.0, |sum, term| sum + term);
        }
        let ((indices, last_indices), (values, last_values)) = (indices.as_chunks::<4>(), values.as_chunks::<4>());
        let mut sums = [last_indices.iter().zip(last_values).map(term).sum(), 0.0, 0.0, 0.0];
        for (indices, values) in indices.iter().zip(values) {
            (0..4).for_each(|lane| sums[lane] += term((&indices[lane], &values[lane])));
        }
        (sums[0] + sums[1]) + (sums[2] + sums[3])
    }

    fn transposed(&self, count: usize) -> Self {
        let mut starts = vec![0u32; count + 1];
        self.indices.iter().for_each(|&index| starts[index as usize + 1] += 1);
        (0..count).for_each(|k| starts[k + 1] += starts[k]);
        let (mut indices, mut values) = (vec![0; self.indices.len()], vec![0.0; self.indices.len()]);
        let mut next = starts.clone();
        for line in 0..self.count() {
            let (these, their_values) = self.line(line);
            for (&index, &value) in these.iter().zip(their_values) {
                let at = &mut next[index as usize];
                (indices[*at as usize], values[*at as usize]) = (line as u32, value);
                *at += 1;
            }
        }
        Self { starts, indices, values }
    }
}

#[derive(Clone)]
pub struct Matrix {
    pub columns: Lines,
    pub rows: Lines,
    runs: Vec<Run>,
}

impl Matrix {
    pub fn new(columns: Lines, row_count: usize) -> Self {
        Self { rows: columns.transposed(row_count), runs: runs(&columns, |_| true), columns }
    }

    /// Changes an entry that exists.
    pub fn set(&mut self, row: usize, column: usize, value: f64) {
        for (lines, line, index) in [(&mut self.columns, column, row), (&mut self.rows, row, column)] {
            let at =
                lines.starts[line] as usize + lines.line(line).0.partition_point(|&other| (other as usize) < index);
            lines.values[at] = value;
        }
    }

    /// `out = base − A x`
    pub fn subtract_product(&self, base: &[f64], x: &[f64], out: &mut [f64]) {
        out.iter_mut().zip(base).enumerate().for_each(|(i, (out, base))| *out = base - self.rows.dot(i, x));
    }

    /// `out = Aᵀ y`
    pub fn transposed_product(&self, y: &[f64], out: &mut [f64]) {
        vectorised!(for run in &self.runs {
            let out = &mut out[run.columns.clone()];
            by_length!(run, dot_short, dot_any, (&self.columns, run, y, out));
        });
    }
}

/// Groups the columns that `included` selects.
pub fn runs(columns: &Lines, included: impl Fn(usize) -> bool) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    for j in (0..columns.count()).filter(|&j| included(j)) {
        let length = Some(columns.line(j).0.len()).filter(|&length| length <= SHORT).unwrap_or(0);
        match runs.last_mut() {
            Some(run) if run.length == length && run.columns.end == j => run.columns.end += 1,
            _ => runs.push(Run { columns: j..j + 1, length }),
        }
    }
    runs
}

#[inline(always)]
fn dot_short<const N: usize>(columns: &Lines, run: &Run, y: &[f64], out: &mut [f64]) {
    let span = columns.span(run.columns.clone());
    let (rows, values) = (columns.indices[span.clone()].as_chunks::<N>().0, columns.values[span].as_chunks::<N>().0);
    for (out, (rows, values)) in out.iter_mut().zip(rows.iter().zip(values)) {
        *out = (1..N).fold(values[0] * y[rows[0] as usize], |sum, k| sum + values[k] * y[rows[k] as usize]);
    }
}

#[inline(always)]
fn dot_any(columns: &Lines, run: &Run, y: &[f64], out: &mut [f64]) {
    out.iter_mut().zip(run.columns.clone()).for_each(|(out, j)| *out = columns.dot(j, y));
}
