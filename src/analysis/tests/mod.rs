//! Seeded properties of payoff tables and answers, on bounded random models with many ties.

mod ranging;

use std::collections::HashSet;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::thread::ThreadId;

use fastrand::Rng;

use super::{Achievement, Analyst, Answer, Payoff};
use crate::formats::load_texts;
use crate::model::{Criterion, Definition, Instance, Kind, Preferences, Sense, Wish};
use crate::solver::tests::build::{Dense, INF, with_optimum};
use crate::solver::tests::paths;
use crate::solver::{Iteration, Monitor, Options, Silent, Status};

/// The model, whose columns all form one trajectory from period 0.
fn instance(dense: &Dense, sense: Sense) -> Arc<Instance> {
    let mut lp = dense.lp();
    lp.cost.iter_mut().for_each(|cost| *cost *= sense.sign());
    let rows: String = (0..lp.row_count()).map(|row| format!(" r{row}: x(0) <= 0\n")).collect();
    let columns: String = (0..lp.column_count()).map(|column| format!(" x({column}) free\n")).collect();
    let mut named =
        load_texts("random", &format!("st\n{rows}bounds\n{columns}end"), "TIME x({t})", "").unwrap().instance;
    (named.lp, named.sense) = (lp, sense);
    Arc::new(named)
}

struct Case {
    instance: Arc<Instance>,
    criteria: Vec<Criterion>,
    analyst: Analyst,
    payoff: Payoff,
}

impl Case {
    fn new(rng: &mut Rng, count: usize, options: Options) -> Self {
        let mut dense = std::iter::repeat_with(|| with_optimum(rng, 20, false).0).find(|d| d.cost.len() > 2).unwrap();
        dense.column_bounds.iter_mut().for_each(|bounds| *bounds = (bounds.0.max(-30.0), bounds.1.min(30.0)));
        let n = dense.cost.len();
        let criterion = |k: usize| {
            let kind = Kind::ALL[rng.usize(0..9) % 6];
            let numbers: Vec<_> = (0..n).map(|j| (j, f64::from(rng.i32(-4..5) / 2))).collect();
            let definition = if kind.follows_trajectory() {
                Definition::Trajectory {
                    name: "x".into(),
                    reference: Arc::new(numbers.iter().map(|&(j, a)| (j.to_string(), a)).collect()),
                }
            } else {
                Definition::Terms(Arc::new(numbers))
            };
            Criterion::new(format!("q{k}"), kind, definition)
        };
        let criteria: Vec<_> = (0..count).map(criterion).collect();
        let instance = instance(&dense, Sense::Minimise);
        let mut analyst = Analyst::new(instance.clone(), &criteria, options).unwrap();
        let payoff = analyst.payoff(&Silent).unwrap();
        Self { instance, criteria, analyst, payoff }
    }

    fn ask(&mut self, wishes: Vec<Wish>, meps: f64, relative: bool) -> Answer {
        let preferences = Preferences { wishes, meps, relative };
        self.analyst.project(&Achievement::new(&self.criteria, &preferences, &self.payoff).unwrap(), &Silent)
    }

    /// How much the criteria can gain together while none loses more than rounding. A plan that is no vertex may lie
    /// beyond the front by the solver's tolerance.
    fn domination(&mut self, values: &[f64]) -> f64 {
        let signs: Vec<f64> = self.criteria.iter().map(|criterion| criterion.kind.sign()).collect();
        let rooms = if self.analyst.options().policy.small_entries.is_some() { &[1e-8][..] } else { &[1e-8, 1e-6] };
        let within = |room: &f64| {
            let wish =
                |k: usize| Wish { rfp: Some(values[k]), limit: Some(values[k] + signs[k] * room), ..Wish::default() };
            Some(self.ask((0..3).map(wish).collect(), 1.0, false)).filter(|answer| answer.status == Status::Optimal)
        };
        let better = values_of(&rooms.iter().find_map(within).expect("the values are attainable"));
        (0..3).map(|k| signs[k] * (values[k] - better[k])).sum()
    }
}

/// The seeds up to `count` on each path, with the words that name the case.
fn cases(count: u64) -> impl Iterator<Item = (String, Rng, Options)> {
    paths().into_iter().flat_map(move |(path, options)| {
        let options = Options { threads: Some(1), ..options };
        (0..count).map(move |seed| (format!("{seed} on the path {path}"), Rng::with_seed(seed), options.clone()))
    })
}

fn values_of(answer: &Answer) -> Vec<f64> {
    answer.criteria.iter().map(|criterion| criterion.value.unwrap()).collect()
}

fn wishes(rng: &mut Rng) -> Vec<Wish> {
    (0..3).map(|_| Wish { rfp: Some(f64::from(rng.i32(-60..60))), ..Wish::default() }).collect()
}

#[test]
fn no_answer_and_no_payoff_row_is_dominated() {
    for (seed, mut rng, options) in cases(400) {
        let mut case = Case::new(&mut rng, 3, options);
        let mut points: Vec<Vec<f64>> = case.payoff.rows.iter().flatten().cloned().collect();
        points.extend([0.0, 0.01].map(|meps| values_of(&case.ask(wishes(&mut rng), meps, true))));
        for (k, point) in points.iter().enumerate() {
            let gain = case.domination(point);
            assert!(gain < 1e-4, "seed {seed}, point {k}: {point:?} can gain {gain}");
        }
    }
}

#[test]
fn a_warm_move_agrees_with_a_cold_one_and_its_prices_support_it() {
    for (seed, mut rng, options) in cases(50) {
        let mut case = Case::new(&mut rng, 3, options);
        let fresh = case.analyst.clone();
        let moves = [(); 3].map(|()| wishes(&mut rng));
        for (wishes, warm) in moves.map(|wishes| (wishes.clone(), case.ask(wishes, 0.01, true))) {
            case.analyst = fresh.clone();
            let warm_value = warm.objective.unwrap();
            let cold_value = case.ask(wishes, 0.01, true).objective.unwrap();
            assert!((warm_value - cold_value).abs() < 1e-6 * cold_value.abs().max(1.0), "seed {seed}");
            let prices: Vec<f64> = warm.criteria.iter().map(|criterion| criterion.price).collect();
            let best = case.analyst.weighted_sum(&prices, &Silent).unwrap().values;
            let ours = values_of(&warm);
            let excess: f64 = (0..3).map(|k| prices[k] * case.criteria[k].kind.sign() * (ours[k] - best[k])).sum();
            assert!(excess.abs() < 1e-5, "seed {seed}: {excess}");
        }
    }
}

/// The threads that have begun a stage, and the number of iterations.
#[derive(Default)]
struct Effort(Mutex<HashSet<ThreadId>>, AtomicUsize);

impl Monitor for Effort {
    fn stage(&self, _: &str) {
        self.0.lock().unwrap().insert(std::thread::current().id());
    }

    fn iteration(&self, _: &Iteration) {
        self.1.fetch_add(1, Ordering::Relaxed);
    }
}

#[test]
fn threads_do_not_change_the_payoff_table() {
    for (seed, mut rng, options) in cases(30).filter(|(.., options)| options.policy.quick_work == 0) {
        let count = rng.usize(3..8);
        let case = Case::new(&mut rng, count, options.clone());
        let mut starved = Options { threads: None, ..options.clone() };
        starved.policy.memory = Some(crate::solver::solve_bytes(&case.instance.lp, 1000));
        let stated = |threads| (Options { threads: Some(threads), ..starved.clone() }, threads);
        for (options, threads) in [stated(2), stated(3), (starved.clone(), 1)] {
            let mut analyst = Analyst::new(case.instance.clone(), &case.criteria, options).unwrap();
            let used = Effort::default();
            assert_eq!(analyst.payoff(&used).unwrap().rows, case.payoff.rows, "seed {seed}");
            assert_eq!(analyst.payoff_plans(), case.analyst.payoff_plans(), "seed {seed}");
            assert_eq!(used.0.into_inner().unwrap().len(), threads, "seed {seed}");
        }
    }
}

#[test]
fn a_free_gain_without_end_is_unbounded_at_any_meps() {
    let dense = Dense::of(&[], [(0.0, 1.0), (0.0, INF)], [0.0; 2]);
    let criteria = [0, 1].map(|j| Criterion::new(format!("q{j}"), Kind::Max, Definition::Terms(vec![(j, 1.0)].into())));
    let mut analyst = Analyst::new(instance(&dense, Sense::Minimise), &criteria, Options::default()).unwrap();
    let payoff = analyst.payoff(&Silent).unwrap();
    assert_eq!(payoff.utopia, [Some(1.0), None]);
    for meps in [0.0, 0.01] {
        let preferences =
            Preferences { wishes: vec![Wish { rfp: Some(2.0), ..Wish::default() }; 2], meps, relative: true };
        let answer = analyst.project(&Achievement::new(&criteria, &preferences, &payoff).unwrap(), &Silent);
        assert_eq!((answer.status, answer.ray.len()), (Status::Unbounded, 1), "MEPS {meps}");
    }
}

fn optimise(dense: &Dense, sense: Sense, options: &Options) -> Answer {
    Analyst::new(instance(dense, sense), &[], options.clone()).unwrap().optimise(&Silent)
}

#[test]
fn maximising_is_minimising_the_negative() {
    for (seed, mut rng, options) in cases(50) {
        let (mut dense, _, optimum) = with_optimum(&mut rng, 20, false);
        let least = optimise(&dense, Sense::Minimise, &options).plan.unwrap();
        dense.cost.iter_mut().for_each(|cost| *cost = -*cost);
        let most = optimise(&dense, Sense::Maximise, &options);
        assert!((most.objective.unwrap() + optimum).abs() < 1e-6 * optimum.abs().max(1.0), "seed {seed}");
        let mirrored: Vec<f64> = most.plan.unwrap().row_duals.iter().map(|dual| -dual).collect();
        assert_eq!(least.row_duals[..], mirrored, "seed {seed}");
    }
}

#[test]
fn duals_survive_presolve() {
    // Presolve turns the first row into a bound and substitutes through the second: x = 4, y = 2x, z = 1.
    let rows = [([2.0, 0.0, 0.0], (-INF, 8.0)), ([2.0, -1.0, 0.0], (0.0, 0.0))];
    let dense = Dense::of(&rows, [(0.0, INF), (0.0, INF), (1.0, 5.0)], [1.0, 3.0, -2.0]);
    for (path, options) in paths() {
        let plan = optimise(&dense, Sense::Maximise, &options).plan.unwrap();
        let found = [&plan.column_values[..], &plan.row_duals, &plan.column_duals].concat();
        assert_eq!(found, [4.0, 8.0, 1.0, 3.5, -3.0, 0.0, 0.0, -2.0], "{path}");
    }
}

#[test]
fn a_table_that_succeeds_another_is_the_one_made_afresh() {
    for (seed, mut rng, options) in cases(300) {
        let case = Case::new(&mut rng, 4, options.clone());
        let mut earlier = Analyst::new(case.instance.clone(), &case.criteria[..3], options.clone()).unwrap();
        earlier.payoff(&Silent).unwrap();
        let mut criteria = case.criteria.clone();
        criteria.swap(rng.usize(..4), 3);
        criteria.truncate(rng.usize(2..5));
        let mut changed = Instance::clone(&case.instance);
        for _ in 0..rng.usize(..3) {
            let bounds = if rng.bool() { &mut changed.lp.columns } else { &mut changed.lp.rows };
            let side = if rng.bool() { &mut bounds.lower } else { &mut bounds.upper };
            let place = rng.usize(..side.len().max(1));
            side.get_mut(place).into_iter().for_each(|bound| *bound += f64::from(rng.i32(-2..3)));
        }
        let mut fresh = Analyst::new(Arc::new(changed), &criteria, options).unwrap();
        let mut successor = fresh.clone();
        successor.succeed(earlier);
        let [fresh, reused] = [&mut fresh, &mut successor].map(|analyst| {
            analyst.payoff(&Silent).ok().map(|payoff| payoff.rows.into_iter().flatten().flatten().collect::<Vec<_>>())
        });
        assert_eq!(fresh.as_ref().map(Vec::len), reused.as_ref().map(Vec::len), "seed {seed}");
        for (a, b) in fresh.iter().flatten().zip(reused.iter().flatten()) {
            assert!((a - b).abs() < 1e-7 * (1.0 + a.abs()), "seed {seed}: {fresh:?} and {reused:?}");
        }
    }
}

#[test]
fn a_bound_that_holds_nothing_back_moves_without_a_solve() {
    let analyst = |bound: f64| {
        let model = format!("min\n a: x + 2 y\nst\n need: x + y >= 2\n cap: x - y <= 1\nbounds\n y <= {bound}\nend");
        let loaded = load_texts("m", &model, "", "first: min objective").unwrap();
        Analyst::new(Arc::new(loaded.instance), &loaded.problem.criteria, Options::default()).unwrap()
    };
    let mut earlier = analyst(5.0);
    let table = earlier.payoff(&Silent).unwrap();
    let mut later = analyst(4.0);
    later.succeed(earlier);
    let counter = Effort::default();
    assert_eq!(later.payoff(&counter).unwrap().rows, table.rows);
    assert_eq!(counter.1.into_inner(), 0);
}

#[test]
fn a_long_solve_waits_for_no_vertex_and_idle_time_finds_one_for_the_next_move() {
    let long = Options { has_idle_time: true, ..paths()[5].1.clone() };
    let mut deferred = 0;
    for seed in 0..30 {
        let rng = &mut Rng::with_seed(seed);
        let wishes = wishes(rng);
        let mut case = Case::new(rng, 3, long.clone());
        let first = case.ask(wishes.clone(), 0.01, true);
        if !first.is_vertex {
            deferred += 1;
            case.analyst.prepare_moves(&Silent);
            let next = case.ask(wishes.clone(), 0.01, true);
            assert!(next.is_vertex && next.iterations == 0, "seed {seed}");
            assert!((next.objective.unwrap() - first.objective.unwrap()).abs() < 1e-5, "seed {seed}");
        }
        case.analyst.set_options(Options { finish: crate::solver::Finish::Always, ..long.clone() });
        assert!(case.ask(wishes, 0.01, true).is_vertex, "seed {seed}");
    }
    assert!(deferred >= 20, "{deferred}");
}
