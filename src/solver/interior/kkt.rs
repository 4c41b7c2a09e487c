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

use std::sync::Arc;

use super::block::{Block, BlockWork};
use super::form::Form;
use super::matrix::{self, Lines, Matrix, Run, by_length};
use crate::solver::factor::{self, Factor, Graph};
use crate::solver::simd::{add_scaled, vectorised};

/// A column is long from this many entries, and from [`LONG_RATIO`] times the mean length.
const LONG_COLUMN: usize = 40;
const LONG_RATIO: usize = 10;

/// Stands in for the infinite `Θ⁻¹` of a fixed column.
const RIGID: f64 = 1e100;

/// Where each term of the matrix goes in the factor.
struct Assembly {
    short: Vec<Run>,
    /// For each short column in turn, the slot of each pair of its entries.
    pair_slots: Vec<u32>,
    /// Eliminated columns that are dense together, and not among `short`.
    block: Option<Block>,
    kept: Vec<usize>,
    /// For each kept column in turn, the slot of each entry.
    kept_slots: Vec<u32>,
    /// The place in the order of elimination of each row, then of each kept column.
    positions: Vec<u32>,
    /// By position.
    diagonal_slots: Vec<u32>,
}

/// A right-hand side `(g, r)`, or a solution `(dx, dy)`.
#[derive(Clone)]
pub struct Pair {
    pub columns: Vec<f64>,
    pub rows: Vec<f64>,
}

impl Pair {
    pub fn new(form: &Form) -> Self {
        Self { columns: vec![0.0; form.column_count()], rows: vec![0.0; form.row_count()] }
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
    permuted: Vec<f64>,
    /// Back-solves so far.
    pub solves: usize,
}

impl Kkt {
    /// Orders and analyses the system. `None` if its factor would have more than `most_entries`.
    pub fn new(form: &Form, most_entries: usize) -> Option<Self> {
        let (columns, m) = (&form.matrix.columns, form.row_count());
        let long = LONG_COLUMN.max(LONG_RATIO * columns.indices.len() / columns.count().max(1));
        let mut is_kept: Vec<bool> = (0..columns.count()).map(|j| columns.line(j).0.len() >= long).collect();
        form.open_columns.iter().for_each(|&j| is_kept[j] = true);
        let kept: Vec<usize> = (0..columns.count()).filter(|&j| is_kept[j]).collect();
        let graph = pattern(&form.matrix, &kept, &is_kept, most_entries)?;

        let negative: Vec<bool> = (0..graph.size()).map(|node| node >= m).collect();
        let mut late = vec![false; m];
        form.open_rows.iter().for_each(|&i| late[i] = true);
        late.extend(kept.iter().map(|j| form.open_columns.contains(j)));
        let elimination = factor::order(&graph, &late, &negative, most_entries)?;
        let signs = elimination.nodes.iter().map(|&node| if negative[node as usize] { -1 } else { 1 }).collect();
        let factor = Factor::new(&graph, &elimination, signs)?;

        let positions = elimination.positions;
        let slot = |a: usize, b: usize| factor.slot(positions[a].max(positions[b]), positions[a].min(positions[b]));
        let diagonal_slots: Vec<u32> = (0..graph.size() as u32).map(|k| factor.slot(k, k)).collect();
        let block = Block::find(columns, |j| !is_kept[j], &graph, slot);
        let mut is_short: Vec<bool> = is_kept.iter().map(|kept| !kept).collect();
        block.iter().flat_map(|block| &block.columns).for_each(|&j| is_short[j] = false);
        let (mut pair_slots, mut kept_slots) = (Vec::new(), Vec::new());
        for rows in (0..columns.count()).filter(|&j| is_short[j]).map(|j| columns.line(j).0) {
            for (k, &a) in rows.iter().enumerate() {
                pair_slots.extend(rows[..k].iter().map(|&b| slot(a as usize, b as usize)));
                pair_slots.push(diagonal_slots[positions[a as usize] as usize]);
            }
        }
        for (k, &j) in kept.iter().enumerate() {
            kept_slots.extend(columns.line(j).0.iter().map(|&i| slot(i as usize, m + k)));
        }
        let short = matrix::runs(columns, |j| is_short[j]);
        Some(Self {
            assembly: Arc::new(Assembly { short, pair_slots, block, kept, kept_slots, positions, diagonal_slots }),
            factor,
            block_work: BlockWork::default(),
            theta: vec![1.0; columns.count()],
            delta: 0.0,
            diagonal: vec![0.0; graph.size()],
            permuted: vec![0.0; graph.size() + Factor::SPARE],
            solves: 0,
        })
    }

    /// `shift` is the share by which the diagonal is raised to outweigh its rounding. False on a breakdown.
    pub fn factorise(&mut self, matrix: &Matrix, delta: f64, shift: f64, threads: usize) -> bool {
        let (assembly, m) = (&*self.assembly, matrix.rows.count());
        let values = self.factor.clear();
        let mut slots = &assembly.pair_slots[..];
        for run in &assembly.short {
            by_length!(run, add_short, add_any, (&matrix.columns, run, &self.theta, &mut slots, values));
        }
        if let Some(block) = &assembly.block {
            block.add(&matrix.columns, &self.theta, &mut self.block_work, values);
        }
        for (&slot, size) in assembly.diagonal_slots.iter().zip(&mut self.diagonal) {
            *size = values[slot as usize] * (1.0 + shift) + delta;
            values[slot as usize] = *size;
        }
        let mut slots = assembly.kept_slots.iter();
        for (&j, &position) in assembly.kept.iter().zip(&assembly.positions[m..]) {
            matrix.columns.line(j).1.iter().zip(&mut slots).for_each(|(&a, &slot)| values[slot as usize] = a);
            let size = self.theta[j].recip().min(RIGID);
            self.diagonal[position as usize] = size;
            values[assembly.diagonal_slots[position as usize] as usize] = -size;
        }
        self.delta = delta;
        self.factor.factorise(&self.diagonal, threads)
    }

    pub fn solve(&mut self, matrix: &Matrix, rhs: &Pair, solution: &mut Pair) {
        let (g, Pair { columns: dx, rows: dy }) = (&rhs.columns, solution);
        let (kept, theta) = (&self.assembly.kept, &self.theta);
        let (row_positions, kept_positions) = self.assembly.positions.split_at(dy.len());
        vectorised!(dx.iter_mut().zip(theta).zip(g).for_each(|((dx, theta), g)| *dx = theta * g));
        for (&j, &position) in kept.iter().zip(kept_positions) {
            dx[j] = 0.0;
            self.permuted[position as usize] = -g[j];
        }
        for (i, (r, &position)) in rhs.rows.iter().zip(row_positions).enumerate() {
            self.permuted[position as usize] = r - matrix.rows.dot(i, dx);
        }
        self.permuted[self.diagonal.len()..].fill(0.0);
        self.factor.solve(&mut self.permuted);
        dy.iter_mut().zip(row_positions).for_each(|(dy, &position)| *dy = self.permuted[position as usize]);
        matrix.transposed_product(dy, dx);
        vectorised!(dx.iter_mut().zip(theta).zip(g).for_each(|((dx, theta), g)| *dx = theta * (g + *dx)));
        for (&j, &position) in kept.iter().zip(kept_positions) {
            dx[j] = if theta[j] > 0.0 { self.permuted[position as usize] } else { 0.0 };
        }
        self.solves += 1;
    }

    /// The columns that are not eliminated.
    pub fn kept(&self) -> &[usize] {
        &self.assembly.kept
    }

    /// Whether a factorisation costs many back-solves.
    pub fn is_dear(&self) -> bool {
        matches!(self.factor, Factor::Wide(_))
    }

    pub fn delta(&self) -> f64 {
        self.delta
    }
}

/// The graph of the matrix to factorise: its nodes are the rows, then the kept columns.
fn pattern(matrix: &Matrix, kept: &[usize], is_kept: &[bool], most_entries: usize) -> Option<Graph> {
    let m = matrix.rows.count();
    let mut graph = Graph { starts: vec![0], neighbours: Vec::new() };
    let mut seen = vec![u32::MAX; m];
    for i in 0..m {
        seen[i] = i as u32;
        for j in matrix.rows.line(i).0.iter().map(|&j| j as usize) {
            if is_kept[j] {
                graph.neighbours.push((m + kept.partition_point(|&other| other < j)) as u32);
                continue;
            }
            for &other in matrix.columns.line(j).0 {
                if std::mem::replace(&mut seen[other as usize], i as u32) != i as u32 {
                    graph.neighbours.push(other);
                }
            }
        }
        graph.starts.push(graph.neighbours.len());
        if graph.neighbours.len() / 2 > most_entries {
            return None;
        }
    }
    for &j in kept {
        graph.neighbours.extend(matrix.columns.line(j).0);
        graph.starts.push(graph.neighbours.len());
    }
    Some(graph)
}

/// Adds `θ a aᵀ` for one column, and returns the slots that are left.
#[inline(always)]
fn add_column<'a>(entries: &[f64], theta: f64, mut slots: &'a [u32], values: &mut [f64]) -> &'a [u32] {
    for (k, a) in entries.iter().enumerate() {
        let (these, later) = slots.split_at(k + 1);
        these.iter().zip(entries).for_each(|(&slot, b)| values[slot as usize] += theta * a * b);
        slots = later;
    }
    slots
}

fn add_short<const N: usize>(columns: &Lines, run: &Run, theta: &[f64], slots: &mut &[u32], values: &mut [f64]) {
    let entries = columns.values[columns.span(run.columns.clone())].as_chunks::<N>().0;
    let (these, later) = slots.split_at(entries.len() * N * (N + 1) / 2);
    for ((entries, &theta), slots) in
        entries.iter().zip(&theta[run.columns.clone()]).zip(these.chunks_exact(N * (N + 1) / 2))
    {
        add_column(entries, theta, slots, values);
    }
    *slots = later;
}

fn add_any(columns: &Lines, run: &Run, theta: &[f64], slots: &mut &[u32], values: &mut [f64]) {
    *slots = run.columns.clone().fold(slots, |slots, j| add_column(columns.line(j).1, theta[j], slots, values));
}
