//! Both kernels against the matrix that they were given.

use fastrand::Rng;

use super::panel::PanelLdl;
use super::supernodal::SupernodalLdl;
use super::{Factor, Graph, order};
use crate::solver::Policy;

/// A quasi-definite band with a dense last row, as a dense matrix.
fn band(rng: &mut Rng) -> Vec<Vec<f64>> {
    let size = rng.usize(1..200);
    let width = rng.usize(1..25);
    let mut matrix = vec![vec![0.0; size]; size];
    for (i, j) in (0..size).flat_map(|i| (0..=i).map(move |j| (i, j))) {
        let entry = match () {
            _ if i == j => (size as f64 + rng.f64()) * if rng.u8(0..4) == 0 { -1.0 } else { 1.0 },
            _ if (i - j < width || i + 1 == size) && rng.u8(0..3) == 0 => rng.f64() - 0.5,
            _ => 0.0,
        };
        matrix[i][j] = entry;
        matrix[j][i] = entry;
    }
    matrix
}

#[test]
fn both_kernels_solve_quasi_definite_systems() {
    let mut halved = 0;
    for seed in 0..60 {
        let matrix = band(&mut Rng::with_seed(seed));
        let size = matrix.len();
        let mut graph = Graph::default();
        for (i, row) in matrix.iter().enumerate() {
            graph.push((0..size).filter(|&j| j != i && row[j] != 0.0).map(|j| j as u32));
        }
        let negative: Vec<bool> = (0..size).map(|i| matrix[i][i] < 0.0).collect();
        let policy = Policy { parallel_entries: 0, ..Policy::default() };
        let elimination = order(&graph, &vec![false; size], &negative, &policy).unwrap();
        let elimination = if seed % 3 == 0 { elimination } else { elimination.halved() };
        halved += usize::from(elimination.halves[0] > 0);
        let starved = Policy { memory: Some(0), ..policy };
        assert!(order(&graph, &vec![false; size], &negative, &starved).is_none() || graph.items.is_empty());
        let entry = |i: usize, j: usize| matrix[elimination.nodes[i] as usize][elimination.nodes[j] as usize];
        let signs: Vec<i8> = (0..size).map(|i| entry(i, i).signum() as i8).collect();
        let panel = Factor::PanelLdl(PanelLdl::new(&graph, &elimination, signs.clone()));
        for mut factor in [panel, Factor::SupernodalLdl(SupernodalLdl::new(&graph, &elimination, signs).unwrap())] {
            let lower = (0..size).flat_map(|i| (0..=i).map(move |j| (i, j))).filter(|&(i, j)| entry(i, j) != 0.0);
            // Either half may add to the top, and here they take turns.
            let half_of = |j: u32| {
                if j >= elimination.halves[1] && factor.middle() > 0 { j % 2 } else { (j >= factor.middle()).into() }
            };
            let term = |(i, j): (usize, usize)| {
                let half = half_of(j as u32) as usize;
                (half, factor.slot(half, i as u32, j as u32), entry(i, j))
            };
            let terms: Vec<_> = lower.map(term).collect();
            factor.assemble(|half, values| {
                terms.iter().filter(|term| term.0 == half).for_each(|&(_, slot, value)| values[slot as usize] += value);
            });
            assert!(factor.factorise(&(0..size).map(|i| entry(i, i).abs()).collect::<Vec<_>>(), 1));
            let mut vector: Vec<f64> = (0..size).map(|i| (0..size).map(|j| entry(i, j) * j as f64).sum()).collect();
            vector.extend([0.0; Factor::SPARE]);
            factor.solve(&mut vector);
            assert!((0..size).all(|j| (vector[j] - j as f64).abs() < 1e-10), "seed {seed}");
        }
    }
    assert!(halved >= 10, "only {halved} were cut");
}
