//! Where the narrow factor keeps its numbers.
//!
//! Up to eight consecutive columns with (nearly) one pattern form a panel. A panel of width W stores its W × W
//! diagonal block by columns, then the rows below in blocks of four, each block column by column:
//!
//! ```text
//! [ diagonal: W × W ][ rows 0..4 of column 0, …, of column W−1 ][ rows 4..8 of column 0, … ] …
//! ```
//!
//! The last block is padded with zeros. A panel of width 1 is just the pivot and its column, unpadded.
//!
//! The factor has two sections, each with positions and slots of its own: the first [half](crate::solver::factor::halving)
//! with a copy of the top in which its updates gather, and the second half with the top itself.

use crate::solver::factor::graph::NONE;
use crate::solver::factor::{Elimination, Factor, Graph};
use crate::solver::kernels::f64x4::LANES;

const WIDEST: u32 = 8;

#[derive(Debug, Clone, Copy)]
pub struct Panel {
    pub first: u32,
    pub width: u32,
    /// The number of rows below the diagonal block.
    pub height: u32,
    pub values_at: u32,
    pub rows_at: u32,
}

impl Panel {
    /// The height with its padding.
    #[inline(always)]
    pub fn padded(&self) -> usize {
        if self.width == 1 { self.height as usize } else { (self.height as usize).next_multiple_of(LANES) }
    }

    /// The slot of a column's `index`-th row below the diagonal block.
    fn slot_below(&self, index: usize, column: u32) -> u32 {
        let block = (index / LANES) as u32;
        let lane = (index % LANES) as u32;
        self.values_at + self.width * self.width + (block * self.width + column - self.first) * LANES as u32 + lane
    }

    fn slot_inside(&self, row: u32, column: u32) -> u32 {
        self.values_at + (column - self.first) * self.width + row - self.first
    }
}

pub struct Layout {
    pub panels: Vec<Panel>,
    /// Each panel's rows, ascending, then its padding, which points past the matrix.
    pub rows: Vec<u32>,
    /// For each panel in turn, the slot that each pair `(i, j ≤ i)` of its rows updates.
    pub targets: Vec<u32>,
    pub value_count: usize,
    /// Where the first half and the second end, counted through the whole factor.
    pub ends: [End; 2],
    panel_of: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
pub struct End {
    pub position: usize,
    pub panel: usize,
    pub slot: usize,
    pub target: usize,
}

impl Layout {
    pub fn new(graph: &Graph, elimination: &Elimination) -> Self {
        let panels = partition(elimination);
        let panel_of = panels.iter().zip(0..).flat_map(|(panel, k)| (0..panel.width).map(move |_| k)).collect();
        let ends = [End::default(); 2];
        let mut layout = Self { panels, rows: Vec::new(), targets: Vec::new(), value_count: 0, ends, panel_of };
        layout.find_rows(graph, elimination);
        layout.find_targets();
        layout.cut(elimination.halves);
        layout
    }

    /// Turns positions and slots of the whole factor into those of the sections.
    fn cut(&mut self, halves: [u32; 2]) {
        let ends = halves.map(|position| {
            let panel = self.panels.partition_point(|panel| panel.first < position);
            let slot = self.panels.get(panel).map_or(self.value_count, |next| next.values_at as usize);
            let target = self.panels[..panel].iter().map(|panel| triangle(panel.height as usize)).sum();
            End { position: position as usize, panel, slot, target }
        });
        self.ends = ends;
        let rows_end = self.panels.get(ends[0].panel).map_or(self.rows.len(), |next| next.rows_at as usize);
        for (items, end, limits) in
            [(&mut self.rows, rows_end, halves), (&mut self.targets, ends[0].target, ends.map(|end| end.slot as u32))]
        {
            items.iter_mut().enumerate().for_each(|(at, item)| *item = local(usize::from(at >= end), *item, limits));
        }
        for panel in &mut self.panels[ends[0].panel..] {
            panel.first -= halves[0];
            panel.values_at -= ends[0].slot as u32;
        }
    }

    fn rows_of(&self, panel: &Panel) -> &[u32] {
        &self.rows[panel.rows_at as usize..][..panel.height as usize]
    }

    /// In the section of this half.
    pub fn slot(&self, half: usize, row: u32, column: u32) -> u32 {
        let panel = &self.panels[self.panel_of[column as usize] as usize];
        let halves = self.ends.map(|end| end.position as u32);
        let section = usize::from(column >= halves[0]);
        let [row, column] = [row, column].map(|position| local(section, position, halves));
        let slot = if row < panel.first + panel.width {
            panel.slot_inside(row, column)
        } else {
            panel.slot_below(self.rows_of(panel).partition_point(|&other| other < row), column)
        };
        let slots = self.ends.map(|end| end.slot as u32);
        if section == half { slot } else { local(half, slot + slots[0], slots) }
    }

    /// A panel's rows are those of its columns in the matrix and those of its children in the tree.
    fn find_rows(&mut self, graph: &Graph, elimination: &Elimination) {
        let size = graph.len();
        let count = self.panels.len();
        let (mut child, mut sibling, mut seen) = (vec![NONE; count], vec![NONE; count], vec![NONE; size]);
        let mut rows = Vec::new();
        let mut spare = (0..Factor::SPARE).cycle().map(|k| (size + k) as u32);
        for k in 0..count {
            let Panel { first, width, .. } = self.panels[k];
            let children = std::iter::successors(Some(child[k]), |&c| sibling.get(c as usize).copied());
            let inherited = children.take_while(|&c| c != NONE).flat_map(|c| self.rows_of(&self.panels[c as usize]));
            let own = (first..first + width).flat_map(|column| elimination.below(graph, column));
            own.chain(inherited.copied()).for_each(|row| {
                if row >= first + width && std::mem::replace(&mut seen[row as usize], first) != first {
                    rows.push(row);
                }
            });
            rows.sort_unstable();
            if let Some(&parent) = rows.first() {
                sibling[k] = std::mem::replace(&mut child[self.panel_of[parent as usize] as usize], k as u32);
            }
            let panel = &mut self.panels[k];
            panel.rows_at = self.rows.len() as u32;
            panel.values_at = self.value_count as u32;
            self.value_count += width as usize * (width as usize + panel.padded());
            self.rows.extend(rows.drain(..).chain(&mut spare).take(panel.padded()));
        }
    }

    fn find_targets(&mut self) {
        let mut targets = vec![0; self.panels.iter().map(|panel| triangle(panel.height as usize)).sum()];
        let mut at = 0;
        let mut indices = Vec::new();
        for panel in &self.panels {
            let rows = self.rows_of(panel);
            let mut indexed = NONE;
            indices.resize(rows.len(), 0);
            for (j, &column) in rows.iter().enumerate() {
                let target = &self.panels[self.panel_of[column as usize] as usize];
                let end = target.first + target.width;
                if std::mem::replace(&mut indexed, target.first) != target.first {
                    let theirs = self.rows_of(target);
                    let mut index = 0;
                    for (i, &row) in rows.iter().enumerate().skip(j).filter(|(_, row)| **row >= end) {
                        index += theirs[index..].iter().take_while(|&&other| other < row).count();
                        indices[i] = index;
                    }
                }
                for (i, &row) in rows.iter().enumerate().skip(j) {
                    targets[at + triangle(i) + j] =
                        if row < end { target.slot_inside(row, column) } else { target.slot_below(indices[i], column) };
                }
            }
            at += triangle(rows.len());
        }
        self.targets = targets;
    }
}

pub fn triangle(height: usize) -> usize {
    height * (height + 1) / 2
}

/// An index in a section, from that in the whole factor, where the halves end at `ends`.
fn local(section: usize, index: u32, ends: [u32; 2]) -> u32 {
    match section {
        0 if index < ends[0] => index,
        0 => index - ends[1] + ends[0],
        _ => index - ends[0],
    }
}

/// The time that a panel takes in one factorisation and three back-solves, roughly in cycles.
fn cost(width: u32, height: u32) -> f64 {
    let (width, height) = (f64::from(width), f64::from(height));
    let update = height * (height + 1.0) / 2.0 * (1.5 + 0.2 * width);
    let solves = if width == 1.0 { 7.0 * height } else { (height + 2.0) * (6.0 + 1.2 * width) + 3.0 * width * width };
    60.0 + update + solves
}

/// Cuts the columns into the panels of least total cost. A column can join its parent's panel at the price of
/// storing some zeros.
fn partition(elimination: &Elimination) -> Vec<Panel> {
    let size = elimination.counts.len();
    let (mut least, mut widths, mut chain) = (vec![0.0; size + 1], vec![0; size + 1], 0);
    for end in 1..=size {
        let joined = end > 1 && elimination.parents[end - 2] as usize == end - 1;
        let joined = joined && !elimination.halves.contains(&(end as u32 - 1));
        chain = if joined { WIDEST.min(chain + 1) } else { 1 };
        let total = |width: u32| (least[end - width as usize] + cost(width, elimination.counts[end - 1]), width);
        (least[end], widths[end]) = (2..=chain).map(total).fold(total(1), |a, b| if b.0 < a.0 { b } else { a });
    }
    let mut panels = Vec::new();
    let mut end = size;
    while end > 0 {
        let (width, height) = (widths[end], elimination.counts[end - 1]);
        end -= width as usize;
        panels.push(Panel { first: end as u32, width, height, values_at: 0, rows_at: 0 });
    }
    panels.reverse();
    panels
}
