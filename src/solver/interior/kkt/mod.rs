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
use crate::solver::kernels::simd::add_scaled;
use dense_block::{Block, BlockWork};

/// Stands in for the infinite `Θ⁻¹` of a fixed column.
const RIGID: f64 = 1e100;

/// Where each term of the matrix goes in the factor.
struct Assembly {
    /// In the order of their rows.
    short: Vec<Run>,
    /// For each short column in turn, the slot of each pair of its entries.
    pair_slots: Vec<u32>,
    /// Eliminated columns that are dense together, and not among `short`.
    block: Option<Block>,
    /// For each kept column in turn, the slot of each entry.
    kept_slots: Vec<u32>,
    /// By position.
    diagonal_slots: Vec<u32>,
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

        let slot = |a: u32, b: u32| factor.slot(a.max(b), a.min(b));
        let diagonal_slots: Vec<u32> = (0..graph.len() as u32).map(|k| factor.slot(k, k)).collect();
        let mut short: Vec<Run> = form.matrix.runs.iter().filter(|run| run.role != Role::Kept).cloned().collect();
        let block = Block::find(columns, &mut short, graph, elimination, slot);
        short.sort_by_cached_key(|run| columns.get(run.columns.start).0.iter().min().copied());
        let lengths = short.iter().flat_map(|run| run.columns.clone()).map(|j| columns.get(j).0.len());
        let mut pair_slots = Vec::with_capacity(lengths.map(|length| length * (length + 1) / 2).sum());
        for rows in short.iter().flat_map(|run| run.columns.clone()).map(|j| columns.get(j).0) {
            for (k, &a) in rows.iter().enumerate() {
                pair_slots.extend(rows[..k].iter().map(|&b| slot(a, b)));
                pair_slots.push(diagonal_slots[a as usize]);
            }
        }
        let mut kept_slots = Vec::new();
        for &(j, position) in &form.kept {
            kept_slots.extend(columns.get(j).0.iter().map(|&i| slot(i, position as u32)));
        }
        Some(Self {
            assembly: Arc::new(Assembly { short, pair_slots, block, kept_slots, diagonal_slots }),
            factor,
            block_work: BlockWork::default(),
            theta: Vec::new(),
            delta: 0.0,
            diagonal: Vec::new(),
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
        let values = self.factor.clear();
        let mut slots = &assembly.pair_slots[..];
        with_f64x4!(simd => for run in &assembly.short {
            by_length!(run, add_short, add_any, (simd, columns, run, &self.theta, &mut slots, values));
        });
        if let Some(block) = &assembly.block {
            block.add(columns, &self.theta, &mut self.block_work, values);
        }
        for (&slot, size) in assembly.diagonal_slots.iter().zip(&mut self.diagonal) {
            *size = values[slot as usize] * (1.0 + shift) + delta;
            values[slot as usize] = *size;
        }
        let mut slots = assembly.kept_slots.iter();
        for &(j, position) in &form.kept {
            columns.get(j).1.iter().zip(&mut slots).for_each(|(&a, &slot)| values[slot as usize] = a);
            let size = self.theta[j].recip().min(RIGID);
            self.diagonal[position] = size;
            values[assembly.diagonal_slots[position] as usize] = -size;
        }
        self.delta = delta;
        self.factor.factorise(&self.diagonal, threads)
    }

    pub fn solve(&mut self, form: &StandardForm, rhs: &PrimalDual, solution: &mut PrimalDual) {
        self.eliminate(form, &rhs.rows, solution, |run, g| g.copy_from_slice(&rhs.columns[run.columns.clone()]));
        self.substitute(form, solution, |_, _| {});
    }

    /// The first half of a solve. `fill` writes each run's part of `g`.
    pub fn eliminate(
        &self,
        form: &StandardForm,
        r: &[f64],
        solution: &mut PrimalDual,
        mut fill: impl FnMut(&Run, &mut [f64]),
    ) {
        let mut moved = [0.0; RUN];
        solution.rows.copy_from_slice(r);
        for run in &form.matrix.runs {
            let g = &mut solution.columns[run.columns.clone()];
            let theta = &self.theta[run.columns.clone()];
            fill(run, g);
            if run.role != Role::Kept {
                with_f64x4!(simd => each_f64x4!(at in g.len() => {
                    (simd.stream(theta, at) * simd.load(g, at)).store(&mut moved, at);
                }));
                form.matrix.columns.scatter(run, &moved, &mut solution.rows);
            }
        }
        form.kept.iter().for_each(|&(j, position)| solution.rows[position] = -solution.columns[j]);
    }

    /// The second half. `take` sees each run's part of `dx`.
    pub fn substitute(&mut self, form: &StandardForm, solution: &mut PrimalDual, mut take: impl FnMut(&Run, &[f64])) {
        let PrimalDual { columns: dx, rows: dy } = solution;
        self.factor.solve(dy);
        for &(j, position) in &form.kept {
            let change = std::mem::take(&mut dy[position]);
            dx[j] = if self.theta[j] > 0.0 { change } else { 0.0 };
        }
        dy[self.diagonal.len()..].fill(0.0);
        let mut priced = [0.0; RUN];
        for run in &form.matrix.runs {
            let dx = &mut dx[run.columns.clone()];
            let theta = &self.theta[run.columns.clone()];
            if run.role != Role::Kept {
                form.matrix.columns.gather(run, dy, &mut priced);
                with_f64x4!(simd => each_f64x4!(at in dx.len() => {
                    (simd.stream(theta, at) * (simd.stream(dx, at) + simd.load(&priced, at))).store(dx, at);
                }));
            }
            take(run, dx);
        }
        self.solves += 1;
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
