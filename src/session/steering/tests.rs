//! What a preview promises, on the built-in samples.

use std::sync::atomic::{AtomicUsize, Ordering};

use fastrand::Rng;

use super::*;
use crate::formats::load_texts;
use crate::model::{Bounds, Instance, Kind, Preferences, Wish};
use crate::solver::{Options, Silent, Status};
use crate::study::SAMPLES;

struct Rig {
    instance: Arc<Instance>,
    criteria: Vec<Criterion>,
    analyst: Analyst,
    payoff: Payoff,
    steering: Steering,
}

impl Rig {
    fn new(name: &str) -> Self {
        let sample = SAMPLES.iter().find(|sample| sample.name == name).unwrap();
        let loaded = load_texts(name, sample.mps, sample.specs, sample.crit).unwrap();
        let instance = Arc::new(loaded.instance);
        let criteria = loaded.problem.criteria;
        let mut analyst = Analyst::new(instance.clone(), &criteria, Options::default()).unwrap();
        let payoff = analyst.payoff(&Silent).unwrap();
        let steering = Steering::new(Vec::new());
        steering.anchor(&criteria, &payoff, &mut analyst);
        Self { instance, criteria, analyst, payoff, steering }
    }

    /// The value at a share of the way from a criterion's utopia to its nadir.
    fn level(&self, i: usize, share: f64) -> f64 {
        (1.0 - share) * self.payoff.utopia[i].unwrap() + share * self.payoff.nadir[i].unwrap()
    }

    fn achievement(&self, wish: impl FnMut(usize) -> Wish, meps: f64, relative: bool) -> Achievement {
        let wishes = (0..self.criteria.len()).map(wish).collect();
        Achievement::new(&self.criteria, &Preferences { wishes, meps, relative }, &self.payoff).unwrap()
    }

    fn random_achievement(&self, random: &mut Rng) -> Achievement {
        let meps = [0.0, 0.01, 0.3][random.usize(..3)];
        let relative = random.f64() < 0.8;
        let wish = |i| Wish {
            active: i == 0 || random.f64() < 0.85,
            weight: 0.2 + 3.0 * random.f64(),
            rfp: Some(self.level(i, 1.6 * random.f64() - 0.3)),
            reservation: None,
            limit: (random.f64() < 0.2).then(|| self.level(i, 0.3 + 0.7 * random.f64())),
        };
        self.achievement(wish, meps, relative)
    }

    fn assert_feasible(&self, preview: &Preview, achievement: &Achievement) {
        let lp = &self.instance.lp;
        let x: Vec<_> = (0..lp.column_count()).map(|j| preview.column(j)).collect();
        let slack = |value: f64| 1e-6 * value.abs().max(1.0);
        let within = |bounds: &Bounds, values: &[f64]| {
            bounds.iter().zip(values).all(|((lower, upper), &x)| lower - slack(x) <= x && x <= upper + slack(x))
        };
        assert!(within(&lp.columns, &x) && within(&lp.rows, &lp.activities(&x)));
        for (i, (attained, &shown)) in self.analyst.values(&x).into_iter().zip(&preview.values).enumerate() {
            let term = &achievement.terms[i];
            let linear = matches!(self.criteria[i].kind, Kind::Min | Kind::Max);
            let excess = term.sign * (attained - shown);
            assert!(excess <= slack(shown) && (!linear || excess >= -slack(shown)));
            assert!(term.limit.is_none_or(|limit| term.sign * (shown - limit) <= slack(limit)));
        }
    }
}

#[test]
fn every_preview_is_feasible_and_the_optimum_lies_within_its_gap() {
    let mut random = Rng::with_seed(11);
    for name in ["mann04", "diet", "energy", "flood"] {
        let mut rig = Rig::new(name);
        let mut bounded = 0;
        for _ in 0..40 {
            let achievement = rig.random_achievement(&mut random);
            let preview = rig.steering.preview(&achievement);
            let answer = rig.analyst.project(&achievement, &Silent);
            let noise = |value: f64| 1e-6 * value.abs().max(1.0);
            if let Some(preview) = preview {
                rig.assert_feasible(&preview, &achievement);
                let optimum = answer.objective.unwrap();
                let gap = preview.gap.unwrap();
                assert!(optimum <= preview.achievement + noise(optimum), "{name}: a preview beats the optimum");
                assert!(optimum >= preview.achievement - gap, "{name}: {optimum} is outside {preview:?}");
                bounded += 1;
            }
            if answer.status == Status::Optimal {
                rig.steering.learn(&answer);
                let again = rig.steering.preview(&achievement).unwrap();
                let optimum = answer.objective.unwrap();
                let gap = again.gap.unwrap();
                assert!(
                    (again.achievement - optimum).abs() < noise(optimum) && gap < 1e3 * noise(optimum),
                    "{name}: {gap}"
                );
            }
        }
        assert!(bounded >= 30, "{name}: only {bounded} previews");
    }
}

#[test]
fn refinement_narrows_the_next_previews_and_gives_way() {
    struct Impatient(AtomicUsize);
    impl Monitor for Impatient {
        fn cancelled(&self) -> bool {
            self.0.fetch_add(1, Ordering::Relaxed) >= 3
        }
    }
    let mut rig = Rig::new("energy");
    let scaled = |first: f64| {
        let wish = |i| Wish { rfp: Some(rig.level(i, if i == 0 { first } else { 0.3 })), ..Wish::default() };
        rig.achievement(wish, 0.01, true)
    };
    let now = scaled(0.3);
    let next = scaled(0.2);
    rig.steering.learn(&rig.analyst.project(&now, &Silent));
    let before = rig.steering.preview(&next).unwrap();
    rig.steering.refine(&mut rig.analyst, &now, &Impatient(0.into()));
    assert_eq!(rig.steering.preview(&next).as_ref(), Some(&before));
    rig.steering.refine(&mut rig.analyst, &now, &Silent);
    let after = rig.steering.preview(&next).unwrap();
    assert!(after.gap.unwrap() < 0.5 * before.gap.unwrap() && after.gap.unwrap() < 2e-3, "{before:?} {after:?}");
}

#[test]
fn the_pool_is_bounded_and_keeps_the_payoff_plans() {
    let rig = Rig::new("diet");
    let mut random = Rng::with_seed(12);
    let corner = rig.achievement(|i| Wish { active: i == 3, ..Wish::default() }, 0.01, true);
    for _ in 0..2000 {
        let values = (0..4).map(|i| rig.level(i, 0.4 + 0.1 * random.f64())).collect();
        rig.steering.pool().add(values, &[0.0; 4], vec![0.0; 19].into());
    }
    assert_eq!(rig.steering.pool().plans.len(), 256);
    assert!(rig.steering.preview(&corner).unwrap().achievement < 1e-6);
}
