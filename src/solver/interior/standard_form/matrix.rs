//! The scaled matrix, stored by columns and cut into runs.
//!
//! A long model's vectors do not fit in the cache, and its time is that of reading them. So each pass over the columns
//! does all its work on one run before it goes on to the next.

use std::ops::Range;

use crate::solver::kernels::f64x4::{AHEAD, Simd, with_f64x4};
use crate::solver::kernels::halves::{Cut, both, zip};
pub use crate::solver::kernels::lists::Columns;
use crate::solver::kernels::simd::add_scaled;

/// Columns up to this long get loops of a length known at compile time.
pub const SHORT: usize = 5;

/// The most columns in a run.
pub const RUN: usize = 256;

/// Consecutive columns that one loop can handle.
#[derive(Clone)]
pub struct Run {
    pub columns: Range<usize>,
    /// Their common length, if it is from 1 to [`SHORT`]; otherwise 0.
    pub length: usize,
    pub role: Role,
}

/// What a column is to the Newton system.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// The slack of an open row. It is eliminated too.
    Link,
    /// Stays in the factorised matrix.
    Kept,
    Eliminated,
}

/// Calls `$short::<N>` for a run of columns of length N, and `$any` for another run.
macro_rules! by_length {
    ($run:expr, $short:ident, $any:ident, $arguments:tt) => {
        match $run.length {
            1 => $short::<1, _> $arguments,
            2 => $short::<2, _> $arguments,
            3 => $short::<3, _> $arguments,
            4 => $short::<4, _> $arguments,
            5 => $short::<5, _> $arguments,
            _ => $any $arguments,
        }
    };
}
pub(crate) use by_length;

impl Columns {
    /// A column's product with a vector, in four partial sums if it is long.
    #[inline(always)]
    pub fn price(&self, column: usize, vector: &[f64]) -> f64 {
        let (rows, values) = self.get(column);
        let term = |(&row, value): (&u32, &f64)| value * vector[row as usize];
        if rows.len() < 16 {
            return rows.iter().zip(values).map(term).fold(0.0, |sum, term| sum + term);
        }
        let (rows, last_rows) = rows.as_chunks::<4>();
        let (values, last_values) = values.as_chunks::<4>();
        let mut sums = [last_rows.iter().zip(last_values).map(term).sum(), 0.0, 0.0, 0.0];
        for (rows, values) in rows.iter().zip(values) {
            (0..4).for_each(|lane| sums[lane] += term((&rows[lane], &values[lane])));
        }
        (sums[0] + sums[1]) + (sums[2] + sums[3])
    }

    /// `out = Aᵀ y` for the run's columns.
    pub fn gather(&self, run: &Run, y: &[f64], out: &mut [f64]) {
        with_f64x4!(simd => by_length!(run, gather_short, gather_any, (simd, self, run, y, out)));
    }

    /// `out −= A x` for the run's columns.
    pub fn scatter(&self, run: &Run, x: &[f64], out: &mut [f64]) {
        with_f64x4!(simd => by_length!(run, scatter_short, scatter_any, (simd, self, run, x, out)));
    }

    #[inline(always)]
    fn chunks<const N: usize>(&self, run: &Run) -> impl Iterator<Item = (&[u32; N], &[f64; N])> {
        let span = self.rows.span(run.columns.clone());
        self.rows.items[span.clone()].as_chunks().0.iter().zip(self.values[span].as_chunks().0)
    }
}

#[derive(Clone)]
pub struct Matrix {
    pub columns: Columns,
    /// They cover the columns in order.
    pub runs: Vec<Run>,
    /// The first run of the second half. A small matrix has all in the first.
    pub middle: usize,
}

impl Matrix {
    fn is_cut(&self) -> bool {
        self.middle < self.runs.len()
    }

    /// Each half's runs, with its part of some vectors over the columns.
    fn halves<V: Cut>(&self, vectors: V) -> [(&[Run], V::Half); 2] {
        let column = self.runs.get(self.middle).map_or(self.columns.rows.len(), |run| run.columns.start);
        zip(self.runs.split_at(self.middle).into(), vectors.cut(column))
    }

    /// Does a pass over each half's runs, which may write its part of `vectors`.
    pub fn pass<V: Cut, R: Send>(&self, vectors: V, work: impl Fn(&[Run], V::Half) -> R + Sync) -> [R; 2] {
        both(self.is_cut(), self.halves(vectors), |(runs, vectors)| work(runs, vectors))
    }

    /// A pass that also adds to the rows: `out` is `base`, or zero without one, plus what both halves add. The second
    /// half's sums gather in `spare`.
    pub fn scattering_pass<V: Cut, R: Send>(
        &self,
        vectors: V,
        (base, out, spare): (Option<&[f64]>, &mut [f64], &mut Vec<f64>),
        work: impl Fn(&[Run], V::Half, &mut [f64]) -> R + Sync,
    ) -> [R; 2] {
        spare.resize(if self.is_cut() { out.len() } else { 0 }, 0.0);
        let halves = zip(self.halves(vectors), [(base, &mut *out), (None, &mut spare[..])]);
        let results = both(self.is_cut(), halves, |((runs, vectors), (base, sums))| {
            match base {
                Some(base) => sums.copy_from_slice(base),
                None => sums.fill(0.0),
            }
            work(runs, vectors, sums)
        });
        let middle = spare.len() / 2;
        let halves = zip(out.split_at_mut(middle).into(), spare.split_at(middle).into());
        both(self.is_cut(), halves, |(out, sums)| add_scaled(out, 1.0, sums));
        results
    }

    /// `out = base − A x`
    pub fn subtract_product(&self, base: &[f64], x: &[f64], out: &mut [f64]) {
        out.copy_from_slice(base);
        self.subtract(&self.runs, x, out);
    }

    /// `out −= A x` for the columns of these runs.
    pub fn subtract(&self, runs: &[Run], x: &[f64], out: &mut [f64]) {
        runs.iter().for_each(|run| self.columns.scatter(run, &x[run.columns.clone()], out));
    }
}

/// Asks for the entries that come well after a column's.
#[inline(always)]
pub fn expect(simd: impl Simd, rows: &[u32], values: &[f64]) {
    simd.prefetch(rows.as_ptr().wrapping_add(2 * AHEAD));
    simd.prefetch(values.as_ptr().wrapping_add(2 * AHEAD));
}

#[inline(always)]
fn gather_short<const N: usize, S: Simd>(simd: S, columns: &Columns, run: &Run, y: &[f64], out: &mut [f64]) {
    for (out, (rows, values)) in out.iter_mut().zip(columns.chunks::<N>(run)) {
        expect(simd, rows, values);
        *out = (1..N).fold(values[0] * y[rows[0] as usize], |sum, k| sum + values[k] * y[rows[k] as usize]);
    }
}

#[inline(always)]
fn gather_any(simd: impl Simd, columns: &Columns, run: &Run, y: &[f64], out: &mut [f64]) {
    for (out, j) in out.iter_mut().zip(run.columns.clone()) {
        let (rows, values) = columns.get(j);
        expect(simd, rows, values);
        *out = columns.price(j, y);
    }
}

#[inline(always)]
fn scatter_short<const N: usize, S: Simd>(simd: S, columns: &Columns, run: &Run, x: &[f64], out: &mut [f64]) {
    for (x, (rows, values)) in x.iter().zip(columns.chunks::<N>(run)) {
        expect(simd, rows, values);
        for k in 0..N {
            out[rows[k] as usize] -= values[k] * x;
        }
    }
}

#[inline(always)]
fn scatter_any(simd: impl Simd, columns: &Columns, run: &Run, x: &[f64], out: &mut [f64]) {
    for (x, j) in x.iter().zip(run.columns.clone()) {
        let (rows, values) = columns.get(j);
        expect(simd, rows, values);
        columns.add(j, -x, out);
    }
}
