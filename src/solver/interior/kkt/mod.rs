//! The regularised Newton system, for a positive diagonal `Θ` and `δ > 0`:
//!
//! ```text
//! Θ⁻¹ dx − Aᵀ dy = g
//!  A  dx +  δ dy = r
//! ```
//!
//! Short columns (S) are eliminated by hand, since their block is diagonal. Long ones (K) would fill the matrix, so
//! they are kept, and what is factorised is quasi-definite:
//!
//! ```text
//! ⎡ A_S Θ_S A_Sᵀ + δ    A_K   ⎤ ⎡ dy   ⎤   ⎡ r − A_S Θ_S g_S ⎤
//! ⎣ A_Kᵀ              −Θ_K⁻¹  ⎦ ⎣ dx_K ⎦ = ⎣ −g_K            ⎦
//! ```

pub mod dense_block;
pub mod refinement;

use std::sync::Arc;

use super::standard_form::StandardForm;
use super::standard_form::matrix::{Columns, RUN, Role, Run, by_length, expect};
use super::standard_form::permutation::Permutation;
use crate::solver::factor::Factor;
use crate::solver::kernels::f64x4::{Simd, each_f64x4, with_f64x4};
use crate::solver::kernels::halves::{Cut, both, zip};
use crate::solver::kernels::simd::add_scaled;
use dense_block::{Block, BlockWork};

/// Stands in for the infinite `Θ⁻¹` of a fixed column.
const RIGID: f64 = 1e100;

/// Where each term of the matrix goes in the factor.
struct Assembly {
    /// The eliminated columns of each half of the factor.
    short: [Short; 2],
    /// Eliminated columns that are dense together, and not among `short`.
    block: Option<Block>,
    /// For each kept column in turn, the place of each entry.
    kept_places: Vec<(u8, u32)>,
    /// By position, in that position's half.
    diagonal_slots: Vec<u32>,
}

struct Short {
    /// In the order of their rows.
    runs: Vec<Run>,
    /// For each column in turn, the slot of each pair of its entries.
    pair_slots: Vec<u32>,
}

impl Short {
    /// Shares the runs out between the halves. One that has columns of both is taken apart.
    fn halves(columns: &Columns, runs: Vec<Run>, factor: &Factor) -> [Self; 2] {
        let first_row = |j: usize| columns.get(j).0.iter().min().copied();
        let half_of = |j: usize| usize::from(first_row(j).is_none_or(|row| row >= factor.middle()));
        let mut halves = [Vec::new(), Vec::new()];
        for run in runs {
            let indices: Vec<usize> = run.columns.clone().collect();
            for alike in indices.chunk_by(|&a, &b| half_of(a) == half_of(b)) {
                halves[half_of(alike[0])].push(Run { columns: alike[0]..alike[0] + alike.len(), ..run });
            }
        }
        let [first, second] = halves;
        both(factor.middle() > 0, [(0, first), (1, second)], |(half, mut runs)| {
            runs.sort_by_cached_key(|run| first_row(run.columns.start));
            let patterns = || runs.iter().flat_map(|run| run.columns.clone()).map(|j| columns.get(j).0);
            let mut pair_slots = Vec::with_capacity(patterns().map(|rows| rows.len() * (rows.len() + 1) / 2).sum());
            for rows in patterns() {
                for (k, &a) in rows.iter().enumerate() {
                    pair_slots.extend(rows[..=k].iter().map(|&b| factor.slot(half, a.max(b), a.min(b))));
                }
            }
            Self { runs, pair_slots }
        })
    }
}

/// A right-hand side `(g, r)`, or a solution `(dx, dy)`.
#[derive(Clone)]
pub struct PrimalDual {
    pub columns: Vec<f64>,
    pub rows: Vec<f64>,
}

impl PrimalDual {
    pub fn new(form: &StandardForm) -> Self {
        Self { columns: vec![0.0; form.column_count()], rows: vec![0.0; form.height()] }
    }

    pub fn add_scaled(&mut self, factor: f64, other: &Self) {
        add_scaled(&mut self.columns, factor, &other.columns);
        add_scaled(&mut self.rows, factor, &other.rows);
    }
}

#[derive(Clone)]
pub struct Kkt {
    assembly: Arc<Assembly>,
    factor: Factor,
    block_work: BlockWork,
    /// `Θ`, zero for a fixed column. To be set before [`Self::factorise`].
    pub theta: Vec<f64>,
    delta: f64,
    diagonal: Vec<f64>,
    /// For [`scattering_pass`](super::standard_form::matrix::Matrix::scattering_pass).
    spare: Vec<f64>,
    /// Back-solves so far.
    pub solves: usize,
}

impl Kkt {
    /// Analyses the system. `None` if its factor is too large to index.
    pub fn new(form: &StandardForm, Permutation { graph, elimination, .. }: &Permutation) -> Option<Self> {
        let columns = &form.matrix.columns;
        let mut signs = vec![1; graph.len()];
        form.kept.iter().for_each(|&(_, position)| signs[position] = -1);
        let factor = Factor::new(graph, elimination, signs)?;

        let place = |a: u32, b: u32| {
            let half = a.min(b) >= factor.middle();
            (u8::from(half), factor.slot(half.into(), a.max(b), a.min(b)))
        };
        let diagonal_slots: Vec<u32> = (0..graph.len() as u32).map(|k| place(k, k).1).collect();
        let mut short: Vec<Run> = form.matrix.runs.iter().filter(|run| run.role != Role::Kept).cloned().collect();
        let block = Block::find(columns, &mut short, graph, elimination, place);
        let short = Short::halves(columns, short, &factor);
        let mut kept_places = Vec::new();
        for &(j, position) in &form.kept {
            kept_places.extend(columns.get(j).0.iter().map(|&i| place(i, position as u32)));
        }
        Some(Self {
            assembly: Arc::new(Assembly { short, block, kept_places, diagonal_slots }),
            factor,
            block_work: BlockWork::default(),
            theta: Vec::new(),
            delta: 0.0,
            diagonal: Vec::new(),
            spare: Vec::new(),
            solves: 0,
        })
    }

    /// A copy with room to work in.
    pub fn ready(&self, form: &StandardForm) -> Self {
        let diagonal = vec![0.0; self.assembly.diagonal_slots.len()];
        Self { theta: vec![0.0; form.column_count()], diagonal, ..self.clone() }
    }

    /// `shift` is the share by which the diagonal is raised to outweigh its rounding. False on a breakdown.
    pub fn factorise(&mut self, form: &StandardForm, delta: f64, shift: f64, threads: usize) -> bool {
        let assembly = &*self.assembly;
        let columns = &form.matrix.columns;
        let middle = self.factor.middle() as usize;
        let mut values = self.factor.assemble(|half, values| {
            let Short { runs, pair_slots } = &assembly.short[half];
            let mut slots = &pair_slots[..];
            with_f64x4!(simd => for run in runs {
                by_length!(run, add_short, add_any, (simd, columns, run, &self.theta, &mut slots, values));
            });
        });
        if let Some(block) = &assembly.block {
            block.add(columns, &self.theta, &mut self.block_work, &mut values);
        }
        let diagonals = zip(assembly.diagonal_slots.split_at(middle).into(), self.diagonal.split_at_mut(middle).into());
        both(middle > 0, zip(diagonals, values.each_mut()), |((slots, sizes), values)| {
            for (&slot, size) in slots.iter().zip(sizes) {
                *size = values[slot as usize] * (1.0 + shift) + delta;
                values[slot as usize] = *size;
            }
        });
        let mut places = assembly.kept_places.iter();
        for &(j, position) in &form.kept {
            let entries = columns.get(j).1.iter().zip(&mut places);
            entries.for_each(|(&a, &(half, slot))| values[usize::from(half)][slot as usize] = a);
            let size = self.theta[j].recip().min(RIGID);
            self.diagonal[position] = size;
            values[usize::from(position >= middle)][assembly.diagonal_slots[position] as usize] = -size;
        }
        self.delta = delta;
        self.factor.factorise(&self.diagonal, threads)
    }

    pub fn solve(&mut self, form: &StandardForm, rhs: &PrimalDual, solution: &mut PrimalDual) {
        self.eliminate(form, &rhs.rows, solution, (), |run, g, ()| {
            g.copy_from_slice(&rhs.columns[run.columns.clone()])
        });
        self.substitute(form, solution, |_, _, ()| {});
    }

    /// The first part of a solve. `fill` writes each run's part of `g`, and may write its part of `vectors`.
    pub fn eliminate<V: Cut>(
        &mut self,
        form: &StandardForm,
        r: &[f64],
        solution: &mut PrimalDual,
        vectors: V,
        fill: impl Fn(&Run, &mut [f64], &mut V::Half) + Sync,
    ) {
        let PrimalDual { columns, rows } = solution;
        let sums = (Some(r), &mut rows[..], &mut self.spare);
        form.matrix.scattering_pass((&mut *columns, vectors), sums, |runs, (mut columns, mut vectors), rows| {
            let mut moved = [0.0; RUN];
            for run in runs {
                let g = columns.of(&run.columns);
                let theta = &self.theta[run.columns.clone()];
                fill(run, g, &mut vectors);
                if run.role != Role::Kept {
                    with_f64x4!(simd => each_f64x4!(at in g.len() => {
                        (simd.stream(theta, at) * simd.load(g, at)).store(&mut moved, at);
                    }));
                    form.matrix.columns.scatter(run, &moved, rows);
                }
            }
        });
        form.kept.iter().for_each(|&(j, position)| rows[position] = -columns[j]);
    }

    /// The second part. `take` sees each run's part of `dx`, and adds to the result of that run's half.
    pub fn substitute<R: Default + Send>(
        &mut self,
        form: &StandardForm,
        solution: &mut PrimalDual,
        take: impl Fn(&Run, &[f64], &mut R) + Sync,
    ) -> [R; 2] {
        let PrimalDual { columns: dx, rows: dy } = solution;
        self.factor.solve(dy);
        for &(j, position) in &form.kept {
            let change = std::mem::take(&mut dy[position]);
            dx[j] = if self.theta[j] > 0.0 { change } else { 0.0 };
        }
        dy[self.diagonal.len()..].fill(0.0);
        self.solves += 1;
        form.matrix.pass(dx, |runs, mut dx| {
            let mut priced = [0.0; RUN];
            let mut result = R::default();
            for run in runs {
                let dx = dx.of(&run.columns);
                let theta = &self.theta[run.columns.clone()];
                if run.role != Role::Kept {
                    form.matrix.columns.gather(run, dy, &mut priced);
                    with_f64x4!(simd => each_f64x4!(at in dx.len() => {
                        (simd.stream(theta, at) * (simd.stream(dx, at) + simd.load(&priced, at))).store(dx, at);
                    }));
                }
                take(run, dx, &mut result);
            }
            result
        })
    }

    /// Whether a factorisation costs many back-solves.
    pub fn is_expensive(&self) -> bool {
        matches!(self.factor, Factor::SupernodalLdl(_))
    }

    pub fn delta(&self) -> f64 {
        self.delta
    }
}

/// Adds `θ a aᵀ` for one column, and returns the slots that are left.
#[inline(always)]
fn add_column<'a>(simd: impl Simd, entries: &[f64], theta: f64, mut slots: &'a [u32], values: &mut [f64]) -> &'a [u32] {
    expect(simd, slots, entries);
    for (k, a) in entries.iter().enumerate() {
        let (these, later) = slots.split_at(k + 1);
        these.iter().zip(entries).for_each(|(&slot, b)| values[slot as usize] += theta * a * b);
        slots = later;
    }
    slots
}

#[inline(always)]
fn add_short<const N: usize, S: Simd>(
    simd: S,
    columns: &Columns,
    run: &Run,
    theta: &[f64],
    slots: &mut &[u32],
    values: &mut [f64],
) {
    let entries = columns.values[columns.rows.span(run.columns.clone())].as_chunks::<N>().0;
    let (these, later) = slots.split_at(entries.len() * N * (N + 1) / 2);
    for ((entries, &theta), slots) in
        entries.iter().zip(&theta[run.columns.clone()]).zip(these.chunks_exact(N * (N + 1) / 2))
    {
        add_column(simd, entries, theta, slots, values);
    }
    *slots = later;
}

#[inline(always)]
fn add_any(simd: impl Simd, columns: &Columns, run: &Run, theta: &[f64], slots: &mut &[u32], values: &mut [f64]) {
    for j in run.columns.clone() {
        *slots = add_column(simd, columns.get(j).1, theta[j], slots, values);
    }
}
