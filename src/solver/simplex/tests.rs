//! The simplex method by itself, from the basis of logical variables and after changes.

use fastrand::Rng;

use super::{Budget, Simplex, Start, Verdict};
use crate::model::Lp;
use crate::solver::check;
use crate::solver::tests::build::with_optimum;

const UNLIMITED: Budget = Budget { most_work: u64::MAX, is_paced: false, is_cancelled: &|| false };

fn solved(lp: &Lp) -> Simplex {
    let mut simplex = Simplex::new(lp, &Default::default(), true);
    assert_eq!(simplex.solve(lp, Start::Basis, &UNLIMITED), Some(Verdict::Optimal));
    simplex
}

#[test]
fn degenerate_lps_reach_their_optimum_and_a_second_solve_needs_no_pivot() {
    for (seed, size) in (0..300).zip([5, 20, 90].into_iter().cycle()) {
        let (dense, _, optimum) = with_optimum(&mut Rng::with_seed(seed), size, false);
        let lp = dense.lp();
        let mut simplex = solved(&lp);
        let (x, y) = simplex.solution();
        assert!((lp.objective(&x) - optimum).abs() <= 1e-9 * optimum.abs().max(1.0), "seed {seed}");
        assert!(check::termwise_error(&lp, &x, &y) < 1e-10, "seed {seed}");
        assert_eq!((simplex.solve(&lp, Start::Basis, &UNLIMITED), simplex.pivots()), (Some(Verdict::Optimal), 0));
    }
}

#[test]
fn within_its_range_a_bound_changes_the_objective_at_the_rate_of_its_dual() {
    let mut tried = 0;
    for seed in 0..100 {
        let lp = with_optimum(&mut Rng::with_seed(seed), 10, false).0.lp();
        let mut simplex = solved(&lp);
        let (x, y) = simplex.solution();
        for row in (0..lp.row_count()).filter(|&row| lp.rows.lower[row] == lp.rows.upper[row]) {
            let Some((low, high)) = simplex.row_range(row) else { continue };
            let level = lp.rows.lower[row];
            for moved in [low.max(level - 10.0), high.min(level + 10.0)].map(|end| 0.99 * end + 0.01 * level) {
                let mut changed = lp.clone();
                changed.rows.set(row, (moved, moved));
                let change = changed.objective(&solved(&changed).solution().0) - lp.objective(&x);
                assert!((change - y[row] * (moved - level)).abs() < 1e-7, "seed {seed}, row {row}");
                tried += usize::from((moved - level).abs() > 1e-3);
            }
        }
    }
    assert!(tried > 20, "{tried}");
}
