//! A right-looking factorisation for factors with short columns.
//!
//! All index work is done once, in [`layout`]. What remains for each panel `[L₁; L₂]` is dense arithmetic of a width
//! known at compile time, and one pass that subtracts `L₂ D L₂ᵀ` from slots listed in advance.

mod layout;

use std::sync::Arc;

use super::{Elimination, Graph, PIVOT_NOISE, PIVOT_SUBSTITUTE};
use crate::solver::kernels::f64x4::{F64x4, LANES, Simd, with_f64x4};
use crate::solver::kernels::halves::{both, join};
use layout::{Layout, Panel, triangle};

/// Slots are 32-bit, and padding may store several times the factor's entries.
pub const MOST_ENTRIES: usize = 1 << 28;

type Lanes = [f64; LANES];

/// Calls `$supernodal::<W>` for a panel of width W, or `$single` for width 1.
macro_rules! by_width {
    ($panel:expr, $single:ident, $supernodal:ident, $arguments:tt) => {
        match $panel.width {
            1 => $single $arguments,
            2 => $supernodal::<2, _> $arguments,
            3 => $supernodal::<3, _> $arguments,
            4 => $supernodal::<4, _> $arguments,
            5 => $supernodal::<5, _> $arguments,
            6 => $supernodal::<6, _> $arguments,
            7 => $supernodal::<7, _> $arguments,
            _ => $supernodal::<8, _> $arguments,
        }
    };
}

#[derive(Clone)]
pub struct PanelLdl {
    layout: Arc<Layout>,
    signs: Vec<i8>,
    /// By section: the matrix, and after factorising `L`, with `D⁻¹` on the diagonal.
    values: [Vec<f64>; 2],
    /// By section: one panel's `L₂ D L₂ᵀ`.
    updates: [Vec<f64>; 2],
    /// The first section's part of a vector that is being solved for.
    vector: Vec<f64>,
}

/// What a pivot should look like.
struct Pivots<'a> {
    signs: &'a [i8],
    diagonal: &'a [f64],
}

impl Pivots<'_> {
    #[inline(always)]
    fn mend(&self, position: usize, pivot: f64) -> f64 {
        let sign = f64::from(self.signs[position]);
        let size = self.diagonal[position];
        if sign * pivot > PIVOT_NOISE * size { pivot } else { sign * PIVOT_SUBSTITUTE * size }
    }
}

impl PanelLdl {
    pub fn new(graph: &Graph, elimination: &Elimination, signs: Vec<i8>) -> Self {
        let layout = Layout::new(graph, elimination);
        let tallest = layout.panels.iter().map(|panel| panel.height as usize).max().unwrap_or(0);
        let updates = [(); 2].map(|()| vec![0.0; triangle(tallest) + LANES]);
        Self { layout: Arc::new(layout), signs, values: Default::default(), updates, vector: Vec::new() }
    }

    pub fn middle(&self) -> u32 {
        self.layout.ends[0].position as u32
    }

    pub fn slot(&self, half: usize, row: u32, column: u32) -> u32 {
        self.layout.slot(half, row, column)
    }

    pub fn assemble(&mut self, add: impl Fn(usize, &mut [f64]) + Sync) -> [&mut [f64]; 2] {
        let Layout { ends: [first, second], value_count, .. } = *self.layout;
        let is_cut = first.position > 0;
        let lengths = [if is_cut { first.slot + value_count - second.slot } else { 0 }, value_count - first.slot];
        let [a, b] = &mut self.values;
        both(is_cut, [(0, a), (1, b)], |(half, values)| {
            values.clear();
            values.resize(lengths[half], 0.0);
            add(half, values);
        });
        self.gather_top();
        self.values.each_mut().map(|values| &mut values[..])
    }

    /// Moves what the first section has added to its copy of the top into the top itself.
    fn gather_top(&mut self) {
        let [first, second] = self.layout.ends;
        let [a, b] = &mut self.values;
        let pairs = b[second.slot - first.slot..].iter_mut().zip(&mut a[first.slot..]);
        pairs.for_each(|(top, copy)| *top += std::mem::take(copy));
    }

    pub fn factorise(&mut self, diagonal: &[f64]) {
        let layout = &*self.layout.clone();
        let [first, second] = layout.ends;
        let pivots = |from: usize| Pivots { signs: &self.signs[from..], diagonal: &diagonal[from..] };
        let ([a, b], [update_a, update_b]) = (&mut self.values, &mut self.updates);
        let halves = [
            (&layout.panels[..first.panel], &layout.targets[..], pivots(0), a, update_a),
            (
                &layout.panels[first.panel..second.panel],
                &layout.targets[first.target..],
                pivots(first.position),
                b,
                update_b,
            ),
        ];
        both(first.position > 0, halves, |(panels, targets, pivots, values, update)| {
            eliminate(panels, targets, &pivots, values, update);
        });
        self.gather_top();
        let pivots = Pivots { signs: &self.signs[first.position..], diagonal: &diagonal[first.position..] };
        let top = &layout.panels[second.panel..];
        eliminate(top, &layout.targets[second.target..], &pivots, &mut self.values[1], &mut self.updates[1]);
    }

    pub fn solve(&mut self, vector: &mut [f64]) {
        let Layout { panels, rows, ends: [first, second], .. } = &*self.layout;
        let [a, b] = &self.values;
        let (head, rest) = vector.split_at_mut(first.position);
        let top = &panels[second.panel..];
        if head.is_empty() {
            forward(top, rows, b, rest);
            return backward(top, rows, b, rest);
        }
        let halves = [&panels[..first.panel], &panels[first.panel..second.panel]];
        let top_at = second.position - first.position;
        let own = &mut self.vector;
        let length = head.len() + rest.len() - top_at;
        let through_first = || {
            head.clone_into(own);
            own.resize(length, 0.0);
            forward(halves[0], rows, a, own);
        };
        join(through_first, || forward(halves[1], rows, b, rest));
        rest[top_at..].iter_mut().zip(&own[head.len()..]).for_each(|(top, copy)| *top += copy);
        forward(top, rows, b, rest);
        backward(top, rows, b, rest);
        own[head.len()..].copy_from_slice(&rest[top_at..]);
        let back_through_first = || {
            backward(halves[0], rows, a, own);
            head.copy_from_slice(&own[..head.len()]);
        };
        join(back_through_first, || backward(halves[1], rows, b, rest));
    }
}

fn eliminate(panels: &[Panel], mut targets: &[u32], pivots: &Pivots, values: &mut [f64], update: &mut [f64]) {
    with_f64x4!(simd => for panel in panels {
        let own = &mut values[panel.values_at as usize..];
        by_width!(panel, eliminate_column, eliminate_panel, (simd, panel, own, pivots, update));
        let (these, later) = targets.split_at(triangle(panel.height as usize));
        these.iter().zip(&*update).for_each(|(&slot, change)| values[slot as usize] -= change);
        targets = later;
    });
}

fn forward(panels: &[Panel], rows: &[u32], values: &[f64], vector: &mut [f64]) {
    with_f64x4!(simd => for panel in panels {
        let own = &values[panel.values_at as usize..];
        let rows = &rows[panel.rows_at as usize..];
        by_width!(panel, forward_column, forward_panel, (simd, panel, own, rows, vector));
    });
}

fn backward(panels: &[Panel], rows: &[u32], values: &[f64], vector: &mut [f64]) {
    with_f64x4!(simd => for panel in panels.iter().rev() {
        let own = &values[panel.values_at as usize..];
        let rows = &rows[panel.rows_at as usize..];
        by_width!(panel, backward_column, backward_panel, (simd, panel, own, rows, vector));
    });
}

/// `std::array::from_fn`, which the compiler does not always inline into a vectorised block.
#[inline(always)]
fn from_fn<const N: usize>(element: impl Fn(usize) -> f64) -> [f64; N] {
    let mut array = [0.0; N];
    let mut k = 0;
    while k < N {
        array[k] = element(k);
        k += 1;
    }
    array
}

/// `Σₖ block[k] · weights[k]`
#[inline(always)]
fn combine<const W: usize, S: Simd>(simd: S, block: &[Lanes; W], weights: &[f64; W]) -> F64x4<S> {
    let mut sum = simd.f64x4(block[0]) * weights[0];
    for k in 1..W {
        sum += simd.f64x4(block[k]) * weights[k];
    }
    sum
}

/// A panel's diagonal block and the blocks below it.
#[inline(always)]
fn split<'a, const W: usize>(panel: &Panel, own: &'a [f64]) -> (&'a [[f64; W]], &'a [[Lanes; W]]) {
    let (head, below) = own[..W * (W + panel.padded())].split_at(W * W);
    (head.as_chunks().0, below.as_chunks().0.as_chunks().0)
}

#[inline(always)]
fn eliminate_column(_: impl Simd, panel: &Panel, own: &mut [f64], pivots: &Pivots, update: &mut [f64]) {
    let (head, column) = own[..=panel.height as usize].split_at_mut(1);
    let inverse = pivots.mend(panel.first as usize, head[0]).recip();
    head[0] = inverse;
    let mut at = 0;
    for i in 0..column.len() {
        let entry = column[i];
        column[i] = entry * inverse;
        for (change, multiplier) in update[at..=at + i].iter_mut().zip(&*column) {
            *change = entry * multiplier;
        }
        at += i + 1;
    }
}

#[inline(always)]
fn eliminate_panel<const W: usize, S: Simd>(
    simd: S,
    panel: &Panel,
    own: &mut [f64],
    pivots: &Pivots,
    update: &mut [f64],
) {
    let (head, below) = own[..W * (W + panel.padded())].split_at_mut(W * W);
    let head = head.as_chunks_mut::<W>().0;
    let blocks = below.as_chunks_mut::<LANES>().0.as_chunks_mut::<W>().0;
    let mut d = [0.0; W];
    for k in 0..W {
        d[k] = pivots.mend(panel.first as usize + k, head[k][k]);
        let inverse = d[k].recip();
        let column = head[k];
        for j in k + 1..W {
            let multiplier = column[j] * inverse;
            head[k][j] = multiplier;
            for i in j..W {
                head[j][i] -= column[i] * multiplier;
            }
        }
        head[k][k] = inverse;
    }
    for block in blocks.iter_mut() {
        let mut rows = [simd.splat(0.0); W];
        for k in 0..W {
            rows[k] = simd.f64x4(block[k]);
            for j in 0..k {
                rows[k] = rows[k] - rows[j] * head[j][k];
            }
            block[k] = (rows[k] * head[k][k]).lanes();
        }
    }
    // Row i of the update has i + 1 entries. Whole blocks are written, and the next row overwrites the excess.
    let mut at = 0;
    for i in 0..panel.height as usize {
        let weights: [f64; W] = from_fn(|k| blocks[i / LANES][k][i % LANES] * d[k]);
        let changes = update[at..].as_chunks_mut::<LANES>().0;
        for (change, block) in changes.iter_mut().zip(&blocks[..=i / LANES]) {
            *change = combine(simd, block, &weights).lanes();
        }
        at += i + 1;
    }
}

#[inline(always)]
fn forward_column(_: impl Simd, panel: &Panel, own: &[f64], rows: &[u32], vector: &mut [f64]) {
    let known = vector[panel.first as usize];
    for (&row, multiplier) in rows.iter().zip(&own[1..=panel.height as usize]) {
        vector[row as usize] -= multiplier * known;
    }
}

#[inline(always)]
fn forward_panel<const W: usize, S: Simd>(simd: S, panel: &Panel, own: &[f64], rows: &[u32], vector: &mut [f64]) {
    let (head, blocks) = split::<W>(panel, own);
    let part = &mut vector[panel.first as usize..][..W];
    let mut known: [f64; W] = from_fn(|k| part[k]);
    for k in 0..W {
        for j in k + 1..W {
            known[j] -= head[k][j] * known[k];
        }
    }
    part.copy_from_slice(&known);
    for (block, rows) in blocks.iter().zip(rows.as_chunks::<LANES>().0) {
        let changes = combine(simd, block, &known).lanes();
        for lane in 0..LANES {
            vector[rows[lane] as usize] -= changes[lane];
        }
    }
}

#[inline(always)]
fn backward_column(_: impl Simd, panel: &Panel, own: &[f64], rows: &[u32], vector: &mut [f64]) {
    // The nearest row was computed last, so it is added last.
    let entries = rows[..panel.height as usize].iter().zip(&own[1..=panel.height as usize]).rev();
    let start = vector[panel.first as usize] * own[0];
    vector[panel.first as usize] =
        entries.fold(start, |sum, (&row, multiplier)| sum - multiplier * vector[row as usize]);
}

#[inline(always)]
fn backward_panel<const W: usize, S: Simd>(simd: S, panel: &Panel, own: &[f64], rows: &[u32], vector: &mut [f64]) {
    let (head, blocks) = split::<W>(panel, own);
    let mut sums = [simd.splat(0.0); W];
    for (block, rows) in blocks.iter().zip(&rows.as_chunks::<LANES>().0[..blocks.len()]).rev() {
        let known = simd.f64x4(from_fn(|lane| vector[rows[lane] as usize]));
        for k in 0..W {
            sums[k] += simd.f64x4(block[k]) * known;
        }
    }
    let part = &mut vector[panel.first as usize..][..W];
    let mut found = [0.0; W];
    for k in 0..W {
        found[k] = part[k] * head[k][k] - sums[k].sum();
    }
    for j in (1..W).rev() {
        for k in 0..j {
            found[k] -= head[k][j] * found[j];
        }
    }
    part.copy_from_slice(&found);
}
