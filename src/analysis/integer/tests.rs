//! Seeded integer models against the list of all their plans, under each backend of this build.

use std::sync::Arc;

use fastrand::Rng;

use crate::analysis::front::{self, Front, Request};
use crate::analysis::{Achievement, Analyst, Payoff};
use crate::formats::load_texts;
use crate::model::{Criterion, Linear, Preferences, Wish};
use crate::solver::tests::{Countdown, backends};
use crate::solver::{Monitor, Options, Silent, Status};

const COLUMNS: usize = 6;

struct Case {
    name: String,
    criteria: Vec<Criterion>,
    analyst: Analyst,
    payoff: Payoff,
    plans: Vec<Vec<f64>>,
    /// The criteria's values in each plan.
    points: Vec<Vec<f64>>,
}

/// Small coefficients make many ties, and the criteria's units are far apart.
fn cases(count: u64) -> impl Iterator<Item = (Case, Rng)> {
    let case = |seed: u64, options: Options| {
        let mut rng = Rng::with_seed(seed);
        let weights: Vec<_> = (0..COLUMNS).map(|_| f64::from(rng.u8(1..6))).collect();
        let sum =
            |numbers: &[f64]| numbers.iter().enumerate().map(|(j, a)| format!(" + {a} x({j})")).collect::<String>();
        let bounds: String = (0..COLUMNS).map(|j| format!(" x({j}) <= 2.5\n")).collect();
        let names: String = (0..COLUMNS).map(|j| format!(" x({j})")).collect();
        let row = sum(&weights);
        let model = format!("min\n x(0)\nst\n {row} <= 14.5\n {row} >= 7.5\nbounds\n{bounds}general\n{names}\nend");
        let criterion = |k: u64| {
            let unit = [1.0, 1e8, 0.125][rng.usize(0..3)];
            let numbers: Vec<_> = (0..COLUMNS).map(|j| unit * f64::from(rng.u8(u8::from(j == 0)..5))).collect();
            format!("q{k}: {} {}\n", ["min", "max"][rng.usize(0..2)], sum(&numbers))
        };
        let loaded = load_texts("random", &model, "", &(0..2 + seed % 2).map(criterion).collect::<String>()).unwrap();
        let name = format!("{seed}, {:?}", options.policy.backend);
        let criteria = loaded.problem.criteria;
        let mut analyst = Analyst::new(Arc::new(loaded.instance), &criteria, options).unwrap();
        let plan = |number: u32| (0..COLUMNS as u32).map(|j| f64::from(number / 3u32.pow(j) % 3)).collect::<Vec<_>>();
        let is_feasible = |x: &Vec<f64>| (7.5..14.5).contains(&crate::analysis::vectors::dot(x, &weights));
        let plans: Vec<_> = (0..3u32.pow(COLUMNS as u32)).map(plan).filter(is_feasible).collect();
        let points = plans.iter().map(|x| analyst.values(x)).collect();
        (Case { name, criteria, payoff: analyst.payoff(&Silent).unwrap(), analyst, plans, points }, rng)
    };
    (0..count).flat_map(move |seed| backends().map(move |options| case(seed, options)))
}

impl Case {
    /// With every criterion minimised.
    fn signed(&self, values: &[f64]) -> Vec<f64> {
        self.criteria.iter().zip(values).map(|(own, value)| own.kind.sign() * value).collect()
    }

    fn is_dominated(&self, values: &[f64]) -> bool {
        let own = self.signed(values);
        self.points.iter().any(|other| other != values && self.signed(other).iter().zip(&own).all(|(a, b)| a <= b))
    }

    fn true_front(&self) -> Vec<Vec<f64>> {
        let mut front: Vec<_> = self.points.iter().filter(|point| !self.is_dominated(point)).cloned().collect();
        front.sort_by(|a, b| a.partial_cmp(b).unwrap());
        front.dedup();
        front
    }

    fn front(&mut self, tolerance: f64, monitor: &dyn Monitor) -> Front {
        let request = Request { criteria: &self.criteria, payoff: &self.payoff, tolerance, exact_nadir: false };
        front::approximate(&mut self.analyst, &request, monitor, &mut drop).unwrap()
    }
}

#[test]
fn each_payoff_row_is_the_lexicographic_best() {
    for (case, _) in cases(30) {
        for (k, row) in case.payoff.rows.iter().enumerate() {
            let rank = |point: &[f64]| (case.signed(point)[k], case.signed(point));
            let best = case.points.iter().min_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap());
            assert_eq!(row.as_ref(), best, "{}", case.name);
        }
    }
}

#[test]
fn an_answer_has_the_least_achievement_within_the_limits_and_is_not_dominated() {
    for (mut case, mut rng) in cases(30) {
        for (meps, mip_gap) in [(0.0, 0.0), (0.01, 0.0), (0.01, 0.02), (0.0, 0.02)] {
            case.analyst.set_options(Options { mip_gap, ..case.analyst.options().clone() });
            let mut wish = |k: usize| {
                let [rfp, limit] = [(); 2].map(|()| Some(rng.choice(&case.points).unwrap()[k]));
                Wish { rfp, limit: limit.filter(|_| rng.u8(0..3) == 0), ..Wish::default() }
            };
            let wishes: Vec<_> = (0..case.criteria.len()).map(&mut wish).collect();
            let achievement =
                Achievement::new(&case.criteria, &Preferences { wishes, meps, relative: true }, &case.payoff);
            let achievement = achievement.unwrap();
            let is_allowed = |point: &&Vec<f64>| {
                let terms = achievement.terms.iter().zip(*point);
                terms.into_iter().all(|(term, value)| term.limit.is_none_or(|limit| term.sign * (value - limit) <= 0.0))
            };
            let best = case.points.iter().filter(is_allowed).map(|point| achievement.value(point)).reduce(f64::min);
            let answer = case.analyst.project(&achievement, &Silent);
            let name = format!("{}: {achievement:?} gave {answer:?}", case.name);
            assert_eq!(answer.status, if best.is_some() { Status::Optimal } else { Status::Infeasible }, "{name}");
            let (Some(best), Some(plan)) = (best, &answer.plan) else { continue };
            let values = case.analyst.values(&plan.column_values);
            assert!(case.plans.contains(&plan.column_values.to_vec()) && is_allowed(&&values), "{name}");
            assert!(achievement.value(&values) - best <= mip_gap + 1e-9 && !case.is_dominated(&values), "{name}");
        }
    }
}

#[test]
fn the_front_is_all_undominated_points_and_a_part_of_it_states_its_error_truly() {
    let mut partial = 0;
    for (mut case, mut rng) in cases(24) {
        let all = case.true_front();
        let whole = case.front(0.0, &Silent);
        assert_eq!((whole.status, &whole.points, whole.error), (Status::Optimal, &all, Some(0.0)), "{}", case.name);
        let range = |k: usize| (whole.nadir[k].unwrap() - whole.utopia[k].unwrap()).abs().max(f64::MIN_POSITIVE);
        let rough = case.front(0.3, &Silent);
        assert!(rough.status == Status::Optimal && rough.error <= Some(0.3), "{}", case.name);
        for front in [rough, case.front(0.0, &Countdown(rng.usize(0..300).into()))] {
            let loss = |listed: &Vec<f64>, other: &[f64]| {
                let pairs = case.signed(listed).into_iter().zip(case.signed(other)).enumerate();
                pairs.map(|(k, (listed, other))| (listed - other) / range(k)).fold(0.0, f64::max)
            };
            let least_loss =
                |other: &Vec<f64>| front.points.iter().map(|own| loss(own, other)).fold(f64::MAX, f64::min);
            let error = all.iter().map(least_loss).fold(0.0, f64::max);
            assert!(error <= front.error.unwrap() + 1e-9, "{}: {error} in {front:?}", case.name);
            assert!(front.points.iter().all(|point| all.contains(point)), "{}", case.name);
            partial += usize::from(front.points.len() < all.len());
        }
    }
    assert!(partial >= 12, "{partial}");
}

#[test]
fn ranges_are_over_the_integer_plans() {
    for (case, _) in cases(10) {
        let measure = case.analyst.measures[0].clone();
        let limit = case.payoff.nadir[0].unwrap().midpoint(case.payoff.utopia[0].unwrap());
        let allowed = case.plans.iter().filter(|x| measure.sign * (measure.value(x) - limit) <= 0.0);
        let sums = [0, 3].map(|j| Linear { terms: vec![(j, 1.0), (j + 1, 2.0)], constant: 0.0 });
        let ends = |sum: &Linear| [f64::min, f64::max].map(|end| Ok(allowed.clone().map(|x| sum.value(x)).reduce(end)));
        let wanted = sums.each_ref().map(ends);
        assert_eq!(
            case.analyst.ranges(&[(measure.clone(), limit)], &sums, &Silent, |_, _, _| {}),
            wanted,
            "{}",
            case.name
        );
    }
}
