//! Seeded properties of the default engine, and the checker's refusal of wrong verdicts.

pub mod build;
mod exact;

use std::sync::atomic::{AtomicUsize, Ordering};

use build::{Dense, INF, dot, with_optimum};
use fastrand::Rng;

use super::task::search::Backend;
use super::{Finish, Method, Monitor, Options, Outcome, Policy, Quiet, Silent, Status, check, solve};

/// Takes any model down the path of a large one: presolve, the interior method, and a crossover within its budget.
pub fn large() -> Options {
    let policy = Policy { small_entries: None, quick_work: 0, pivot_work: INF, ..Policy::default() };
    Options { policy, ..Options::default() }
}

/// Options for each backend of this build's search for integers, with a gap of zero.
pub fn backends() -> impl Iterator<Item = Options> {
    let mut all = vec![Backend::default(), Backend::Microlp];
    all.dedup();
    all.into_iter().map(|backend| Options {
        threads: Some(1),
        policy: Policy { backend, ..Policy::default() },
        ..Options::default()
    })
}

/// Each way to a verdict. On the first, the simplex method would hide any fault of the others.
pub fn paths() -> [(&'static str, Options); 6] {
    let long = Policy { long_work: 0, parallel_entries: 0, ..large().policy };
    [
        ("small", Options::default()),
        ("large", large()),
        ("large, over budget", Options { policy: Policy { least_work: 0, ..large().policy }, ..large() }),
        ("VERTEX NEVER", Options { finish: Finish::Never, ..large() }),
        ("large, simplex first", Options { policy: Policy { pivot_work: 0.0, ..large().policy }, ..large() }),
        ("long, in halves", Options { policy: long, threads: Some(1), ..large() }),
    ]
}

/// Cancels after it has been asked so many times.
pub struct Countdown(pub AtomicUsize);

impl Monitor for Countdown {
    fn cancelled(&self) -> bool {
        self.0.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(1)).is_err()
    }
}

pub fn seeds(count: u64) -> impl Iterator<Item = (u64, Rng)> {
    let more = std::env::var("HYBRID_TEST_ROUNDS").ok().and_then(|rounds| rounds.parse().ok()).unwrap_or(1);
    (0..count * more).map(|seed| (seed, Rng::with_seed(seed)))
}

fn run(dense: &Dense, options: &Options) -> Outcome {
    solve(&dense.lp(), options, &Silent)
}

/// Fails with every seed and path for which `fault` has something to say.
fn for_seeds(count: u64, fault: impl Fn(&mut Rng, &Options) -> Option<String>) {
    let mut faults = Vec::new();
    for (path, options) in paths() {
        faults.extend(
            seeds(count)
                .filter_map(|(seed, mut rng)| Some(format!("{path}, seed {seed}: {}", fault(&mut rng, &options)?))),
        );
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
}

fn misses(outcome: &Outcome, optimum: f64) -> Option<String> {
    let right =
        outcome.status == Status::Optimal && (outcome.objective - optimum).abs() <= 1e-6 * optimum.abs().max(1.0);
    (!right).then(|| format!("{:?} {}, expected {optimum}; {:?}", outcome.status, outcome.objective, outcome.residuals))
}

fn is_not(outcome: &Outcome, status: Status) -> Option<String> {
    (outcome.status != status).then(|| format!("{:?}", outcome.status))
}

#[test]
fn degenerate_and_rank_deficient_lps_reach_their_optimum() {
    for (count, size) in [(400, 6), (300, 40), (10, 250)] {
        for_seeds(count, |rng, options| {
            let (dense, _, optimum) = with_optimum(rng, size, false);
            misses(&run(&dense, options), optimum)
        });
    }
}

#[test]
fn dense_lps_reach_their_optimum() {
    for_seeds(5, |rng, options| {
        // Each row's sum is its right-hand side and each column's its cost, so x = 1 and y = 1 are optimal.
        let rows: Vec<Vec<f64>> = (0..60).map(|_| (0..80).map(|_| (rng.f64() - 0.3).max(0.0)).collect()).collect();
        let row_bounds = rows.iter().map(|row| (row.iter().sum(), INF)).collect();
        let cost: Vec<f64> = (0..80).map(|j| rows.iter().map(|row| row[j]).sum()).collect();
        let optimum = cost.iter().sum();
        misses(
            &run(&Dense { rows, row_bounds, column_bounds: vec![(0.0, INF); 80], cost, quadratic: vec![] }, options),
            optimum,
        )
    });
}

#[test]
fn quadratic_programs_reach_their_optimum() {
    for_seeds(300, |rng, options| {
        let (dense, _, optimum) = with_optimum(rng, 25, true);
        misses(&run(&dense, options), optimum)
    });
}

#[test]
fn order_and_units_change_nothing() {
    for_seeds(300, |rng, options| {
        let (dense, _, optimum) = with_optimum(rng, 30, false);
        misses(&run(&dense.disguised(rng, 4.0), options), optimum)
    });
}

#[test]
fn the_objectives_unit_changes_nothing() {
    for_seeds(200, |rng, options| {
        let (mut dense, _, optimum) = with_optimum(rng, 20, false);
        let unit = 2f64.powi(rng.i32(-40..10));
        dense.cost.iter_mut().for_each(|cost| *cost *= unit);
        let outcome = run(&dense, options);
        misses(&Outcome { objective: outcome.objective / unit, ..outcome }, optimum)
    });
}

#[test]
fn huge_bounds_act_like_none() {
    for_seeds(1200, |rng, options| {
        let (mut dense, _, optimum) = with_optimum(rng, 20, false);
        let huge = 10f64.powi(rng.i32(6..25));
        dense.column_bounds.iter_mut().for_each(|bounds| *bounds = (bounds.0.max(-huge), bounds.1.min(huge)));
        misses(&run(&dense, options), optimum)
    });
}

#[test]
fn a_column_near_its_bound_is_on_it() {
    let fault = |rng: &mut Rng, options: &Options| {
        let (dense, ..) = with_optimum(rng, 30, false);
        let beside =
            |(x, (lower, upper)): &(f64, &(f64, f64))| [x - lower, upper - x].iter().any(|&d| d != 0.0 && d < 1e-7);
        run(&dense, options).x.into_iter().zip(&dense.column_bounds).find(beside).map(|found| format!("{found:?}"))
    };
    for_seeds(200, fault);
    // Here postsolve leaves rounding beside a bound of zero in the interior method's plan.
    for (_, options) in [&paths()[0], &paths()[3]] {
        assert_eq!([4024, 6074, 7468].map(|seed| fault(&mut Rng::with_seed(seed), options)), [None, None, None]);
    }
}

#[test]
fn asking_for_more_than_the_optimum_is_infeasible() {
    for_seeds(300, |rng, options| {
        let (mut dense, _, optimum) = with_optimum(rng, 30, false);
        dense.rows.push(dense.cost.clone());
        dense.row_bounds.push((-INF, optimum - 0.01 * optimum.abs().max(1.0)));
        // Other costs make many of these infeasible in the dual as well.
        dense.cost.iter_mut().for_each(|cost| *cost = f64::from(rng.i32(-3..4)));
        is_not(&run(&dense.disguised(rng, 1.0), options), Status::Infeasible)
    });
}

#[test]
fn a_hidden_ray_is_found() {
    for_seeds(300, |rng, options| {
        let (mut dense, ..) = with_optimum(rng, 30, false);
        let mut ray: Vec<f64> = dense.cost.iter().map(|_| f64::from(rng.i32(-2..8).min(3) % 3)).collect();
        ray[0] = 1.0;
        let open = |bounds: &mut (f64, f64), motion: f64| {
            *bounds = (if motion < 0.0 { -INF } else { bounds.0 }, if motion > 0.0 { INF } else { bounds.1 });
        };
        dense.column_bounds.iter_mut().zip(&ray).for_each(|(bounds, &motion)| open(bounds, motion));
        dense.row_bounds.iter_mut().zip(&dense.rows).for_each(|(bounds, row)| open(bounds, dot(row, &ray)));
        dense.cost[0] -= dot(&dense.cost, &ray) + 1.0;
        is_not(&run(&dense.disguised(rng, 1.0), options), Status::Unbounded)
    });
}

/// Maximise 7 desks + 3 shelves, with wood and glue to spare for 6 of each.
fn workshop() -> Dense {
    Dense::of(&[([4.0, 1.0], (-INF, 30.0)), ([1.0, 2.0], (-INF, 18.0))], [(0.0, INF); 2], [-7.0, -3.0])
}

#[test]
fn the_checker_accepts_the_optimum_and_nothing_near_it() {
    let lp = workshop().lp();
    let y = [-11.0 / 7.0, -5.0 / 7.0];
    assert!(check::residuals(&lp, &[6.0, 6.0], &y).worst() < 1e-14);
    assert!(check::residuals(&lp, &[6.001, 6.0], &y).primal > 1e-5);
    assert!(check::residuals(&lp, &[5.999, 6.0], &y).gap > 1e-5);
    assert!(check::residuals(&lp, &[7.5, 0.0], &[-1.75, 0.0]).dual > 0.1);
    assert!(check::residuals(&lp, &[f64::NAN, 6.0], &y).worst() > 1.0);
    assert!(check::residuals(&lp, &[6.0, 6.0], &[f64::NAN, 0.0]).worst() > 1.0);
}

#[test]
fn the_checker_allows_a_long_row_more_rounding_but_no_violation() {
    let error = |length: usize, share: f64| {
        let total = 1e6 * length as f64;
        let dense = Dense {
            rows: vec![vec![1.0; length]],
            row_bounds: vec![(-INF, total * (1.0 - share))],
            column_bounds: vec![(0.0, INF); length],
            cost: vec![0.0; length],
            quadratic: Vec::new(),
        };
        check::termwise_error(&dense.lp(), &vec![1e6; length], &[0.0])
    };
    assert_eq!(error(100_000, 2e-13), 0.0);
    assert!(error(100_000, 1e-12) > 1e-6 && error(1000, 2e-13) > 1e-7);
}

#[test]
fn a_second_thread_changes_no_bit_of_a_solve() {
    for (seed, mut rng) in seeds(20) {
        let (dense, ..) = with_optimum(&mut rng, 250, false);
        let [one, two] = [1, 2].map(|threads| run(&dense, &Options { threads: Some(threads), ..paths()[5].1.clone() }));
        assert!(one == two, "seed {seed}");
    }
}

#[test]
fn the_checker_refuses_false_certificates() {
    let mut dense = workshop();
    assert!(!check::proves_infeasible(&dense.lp(), &[-1.0, -1.0]));
    assert!(!check::proves_unbounded(&dense.lp(), &[1.0, 0.0]));
    dense.row_bounds = vec![(1e12, INF), (-INF, INF)];
    assert!(!check::proves_infeasible(&dense.lp(), &[1.0, 0.0]), "a distant solution is still one");
    assert!(check::proves_unbounded(&dense.lp(), &[1.0, 0.0]));
    dense.row_bounds[1] = (-INF, 18.0);
    assert!(check::proves_infeasible(&dense.lp(), &[1.0, -4.0]));
}

#[test]
fn the_checker_refuses_an_objective_that_is_lost_in_rounding() {
    let level = |least: f64| Dense::of(&[([1.0, -1.0], (0.0, INF))], [(least, INF); 2], [1.0, -1.0]);
    assert!(check::residuals(&level(1.0).lp(), &[1e15; 2], &[1.0]).gap > 0.1);
    assert_eq!(check::residuals(&level(1e15).lp(), &[1e15; 2], &[1.0]).worst(), 0.0, "the model asks for this size");
}

#[test]
fn the_checker_refuses_a_certificate_made_of_rounding() {
    // The rows are one but for the last digit of 3 × 0.1, and x = (1, 1) meets both as nearly as floats can tell.
    let dense = Dense::of(&[([0.1, -0.1], (-INF, 0.0)), ([0.3, -3.0 * 0.1], (0.0, INF))], [(1.0, 2.0); 2], [0.0; 2]);
    assert!(!check::proves_infeasible(&dense.lp(), &[-1.0, 1.0 / 3.0]));
}

#[test]
fn a_level_ray_does_not_lead_the_solver_astray() {
    for (path, options) in &paths() {
        for seed in [15389, 22651, 31313, 40404, 45511] {
            let mut rng = Rng::with_seed(seed);
            let (dense, _, optimum) = with_optimum(&mut rng, 30, false);
            assert_eq!(misses(&run(&dense.disguised(&mut rng, 4.0), options), optimum), None, "{path}, seed {seed}");
        }
    }
}

#[test]
fn limits_and_cancellation_stop_a_solve() {
    let lp = workshop().lp();
    let limited = solve(&lp, &Options { iteration_limit: Some(2), ..Options::default() }, &Silent);
    assert_eq!((limited.status, limited.iterations), (Status::Limit, 2));
    let cancelled = solve(&lp, &Options::default(), &Quiet::within(std::time::Duration::ZERO, &Silent));
    assert_eq!((cancelled.status, cancelled.iterations), (Status::Limit, 1));
}

#[test]
fn without_memory_for_a_factor_only_cg_answers() {
    let policy = Policy { memory: Some(0), ..large().policy };
    let [auto, interior] =
        [None, Some(Method::Interior)].map(|method| run(&workshop(), &Options { method, policy, ..large() }));
    assert_eq!((auto.method, auto.status, interior.status), (Method::Cg, Status::Optimal, Status::Failed));
}
