//! Chooses the order of elimination.
//!
//! The matrix of a dynamic model is a band, period after period, with a border of a few rows and columns that touch
//! all periods. The border goes last. For the rest there are three candidates, and the one with less predicted work wins:
//!
//! - approximate minimum degree, which suits any matrix but starts in many periods at once and so carries two
//!   periods' states in each front;
//! - a sweep through the periods, which carries one. The periods are the levels of a breadth-first search from one
//!   end of the graph, so names play no part;
//! - nested dissection, which suits networks over time, and takes as long as a few factorisations to find.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;

use super::graph::{Elimination, Graph, NONE};
use crate::solver::Policy;

/// A node with more neighbours than this times the root of the graph's size belongs to the border.
const DENSE_DEGREE: f64 = 5.0;

/// Under this much work a column, no order could save enough to pay for a second try.
const CHEAP_COLUMN: f64 = 60.0;

/// Nested dissection is tried from this much work in all, and for each edge, since its own time grows with the edges.
const COSTLY_WORK: f64 = 1e8;
const COSTLY_EDGE: f64 = 400.0;

/// Columns shorter than this share of a level's width keep their place in the minimum-degree order.
const CHEAP_SHARE: f64 = 0.4;

/// A graph with fewer levels is no band.
const FEWEST_LEVELS: u32 = 12;

/// `late` marks nodes that must go to the border, and `negative` those with a negative pivot.
/// `None` if the factor would not fit in memory.
pub fn order(graph: &Graph, late: &[bool], negative: &[bool], policy: &Policy) -> Option<Elimination> {
    let size = graph.len() as u32;
    let degree = |node: u32| graph.get(node as usize).len() as f64;
    let mean_degree = graph.items.len() as f64 / f64::from(size.max(1));
    let dense = (DENSE_DEGREE * f64::from(size).sqrt()).max(10.0 * mean_degree);
    let (border, inner): (Vec<u32>, Vec<u32>) =
        (0..size).partition(|&node| late[node as usize] || degree(node) > dense);
    let band = subgraph(graph, &inner);
    let border = order_border(graph, border, negative);
    let eliminate = |order: &[u32], most_entries: usize| {
        let nodes = order.iter().map(|&node| inner[node as usize]).chain(border.iter().copied());
        Elimination::new(graph, nodes.collect(), most_entries)
    };
    let by_degree = minimum_degree(&band)?;
    let mut best = eliminate(&by_degree, policy.most_factor_entries())?;
    if best.work() > CHEAP_COLUMN * f64::from(size)
        && let Some(order) = sweep(&band, &by_degree, &best, best.entries() >= policy.parallel_entries / 2)
        && let Some(swept) = eliminate(&order, best.entries() + best.entries() / 4)
        && cost(&swept) < cost(&best)
    {
        best = swept;
    }
    if best.work() > COSTLY_WORK.max(COSTLY_EDGE * band.items.len() as f64)
        && let Some(order) = nested_dissection(&band)
        && let Some(dissected) = eliminate(&order, best.entries() + best.entries() / 4)
        && cost(&dissected) < cost(&best)
    {
        best = dissected;
    }
    tracing::debug!(work = best.work(), entries = best.entries(), size, "ordered");
    Some(best.postordered())
}

/// The time of one factorisation and its few back-solves, in the time of one operation of the former.
fn cost(elimination: &Elimination) -> f64 {
    elimination.work() + 25.0 * elimination.entries() as f64
}

fn subgraph(graph: &Graph, nodes: &[u32]) -> Graph {
    let mut index = vec![NONE; graph.len()];
    nodes.iter().zip(0..).for_each(|(&node, k)| index[node as usize] = k);
    let mut part = Graph::with_capacity(graph.items.len());
    for &node in nodes {
        part.push(graph.get(node as usize).iter().map(|&other| index[other as usize]).filter(|&k| k != NONE));
    }
    part
}

/// Orders the border outwards from the band, so that each pivot has received a neighbour's update: a free column has
/// next to nothing on its diagonal until one of its rows is eliminated.
fn order_border(graph: &Graph, mut waiting: Vec<u32>, negative: &[bool]) -> Vec<u32> {
    let mut done = vec![true; graph.len()];
    waiting.iter().for_each(|&node| done[node as usize] = false);
    let mut order = Vec::with_capacity(waiting.len());
    loop {
        let (mut layer, rest): (Vec<u32>, Vec<u32>) =
            waiting.iter().partition(|&&node| graph.get(node as usize).iter().any(|&other| done[other as usize]));
        if layer.is_empty() {
            waiting.sort_by_key(|&node| negative[node as usize]);
            order.extend(waiting);
            return order;
        }
        layer.sort_by_key(|&node| !negative[node as usize]);
        layer.iter().for_each(|&node| done[node as usize] = true);
        order.extend(layer);
        waiting = rest;
    }
}

fn minimum_degree(graph: &Graph) -> Option<Vec<u32>> {
    let size = graph.len();

    let pattern = SymbolicSparseColMatRef::new_unsorted_checked(size, size, &graph.starts, None, &graph.items);
    let mut buffer = MemBuffer::try_new(amd::order_maybe_unsorted_scratch::<u32>(size, graph.items.len())).ok()?;
    let (mut order, mut inverse) = (vec![0; size], vec![0; size]);
    amd::order_maybe_unsorted(&mut order, &mut inverse, pattern, amd::Control::default(), MemStack::new(&mut buffer))
        .ok()?;
    Some(order)
}

fn nested_dissection(graph: &Graph) -> Option<Vec<u32>> {
    let starts: Vec<i32> = graph.starts.iter().map(|&start| i32::try_from(start).ok()).collect::<Option<_>>()?;
    let mut neighbours: Vec<i32> = graph.items.iter().map(|&node| node as i32).collect();
    (0..graph.len()).for_each(|node| neighbours[graph.span(node..node + 1)].sort_unstable());
    let order = feral_metis::metis_order(&feral_metis::CscPattern::new(graph.len(), &starts, &neighbours)?).ok()?;
    Some(order.into_iter().map(|node| node as u32).collect())
}

/// Appends the nodes that can be reached from `roots` to `queue`, by level, and numbers their levels.
fn search(graph: &Graph, roots: &[u32], levels: &mut [u32], queue: &mut Vec<u32>) {
    let mut next = queue.len();
    roots.iter().for_each(|&root| levels[root as usize] = 0);
    queue.extend(roots);
    while let Some(&node) = queue.get(next) {
        for &other in graph.get(node as usize) {
            if levels[other as usize] == NONE {
                levels[other as usize] = levels[node as usize] + 1;
                queue.push(other);
            }
        }
        next += 1;
    }
}

/// Keeps the cheap start of the minimum-degree order, which clears the inside of each period, and takes the
/// remaining nodes from one end of the band to the other. If `is_cut`, it goes from both ends to the middle, so that
/// two threads can share it.
fn sweep(band: &Graph, by_degree: &[u32], elimination: &Elimination, is_cut: bool) -> Option<Vec<u32>> {
    let size = band.len();
    let (mut levels, mut queue, mut deepest) = (vec![NONE; size], Vec::with_capacity(size), 0);
    for node in 0..size as u32 {
        if levels[node as usize] == NONE {
            let start = queue.len();
            search(band, &[node], &mut levels, &mut queue);
            let end = queue[queue.len() - 1];
            queue.drain(start..).for_each(|node| levels[node as usize] = NONE);
            search(band, &[end], &mut levels, &mut queue);
            deepest = deepest.max(levels[queue[queue.len() - 1] as usize]);
        }
    }
    if deepest < FEWEST_LEVELS {
        return None;
    }
    let mut widths = vec![0u32; deepest as usize + 1];
    levels.iter().for_each(|&level| widths[level as usize] += 1);
    let limit = (f64::from(widths[widths.len() / 2]) * CHEAP_SHARE) as u32;
    // A node is cheap when its column and all below it in the tree are shorter than the sweep's front will be.
    let mut longest = elimination.counts.clone();
    let mut cheap = vec![false; size];
    for (position, &node) in by_degree.iter().enumerate() {
        cheap[node as usize] = longest[position] <= limit;
        let length = longest[position];
        if let Some(parent) = longest.get_mut(elimination.parents[position] as usize) {
            *parent = length.max(*parent);
        }
    }
    if is_cut {
        let level = levels[queue[size / 2] as usize];
        let middle: Vec<u32> = queue.iter().copied().filter(|&node| levels[node as usize] == level).collect();
        let one_way = std::mem::take(&mut queue);
        levels.fill(NONE);
        search(band, &middle, &mut levels, &mut queue);
        queue.extend(one_way.into_iter().filter(|&node| levels[node as usize] == NONE));
    }
    let first = by_degree.iter().filter(|&&node| cheap[node as usize]);
    Some(first.chain(queue.iter().rev().filter(|&&node| !cheap[node as usize])).copied().collect())
}
