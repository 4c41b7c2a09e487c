//! Every ranging interval is checked by solving at its ends, on degenerate models that take the large models' path.

use std::sync::Arc;

use fastrand::Rng;

use crate::analysis::ranging::{Interval, Subject};
use crate::analysis::{Achievement, Analyst, Answer};
use crate::formats::{Loaded, load_texts};
use crate::model::{Instance, Preferences, Wish};
use crate::solver::{Finish, Options, Silent, Status};

const ROWS: usize = 120;
const COLUMNS: usize = 160;

/// Small whole numbers, and rows that are tight at a point of whole numbers, make for many ties.
fn degenerate(rng: &mut Rng, crit: &str) -> Loaded {
    let point: Vec<_> = (0..COLUMNS).map(|_| rng.i32(-2..4).max(0)).collect();
    let sense = if rng.bool() { "min" } else { "max" };
    let costs: String = (0..COLUMNS).map(|j| format!(" {:+} x({j})", rng.i32(-1..3))).collect();
    let mut text = format!("{sense}\n obj:{costs}\nst\n");
    for i in 0..ROWS {
        let terms: Vec<_> = (0..20).map(|_| (rng.usize(..COLUMNS), [-1, 1, 1, 2][rng.usize(..4)])).collect();
        let activity: i32 = terms.iter().map(|&(j, a)| a * point[j]).sum();
        let (relation, room) = [("=", 0), ("<=", 0), (">=", 0), ("<=", 3), (">=", -9)][rng.usize(..5)];
        let sum: String = terms.iter().map(|(j, a)| format!(" {a:+} x({j})")).collect();
        // A repeated row leaves the duals open.
        for copy in 0..1 + usize::from(i % 10 == 0) {
            text += &format!(" r{i}_{copy}:{sum} {relation} {}\n", activity + room);
        }
    }
    text += "bounds\n";
    text.extend((0..COLUMNS).map(|j| format!(" x({j}) <= {}\n", point[j].max(2))));
    let loaded = load_texts("t", &(text + "end"), "TIME x({t})", crit).unwrap();
    assert!(loaded.instance.lp.matrix.nnz() > 2000);
    loaded
}

/// The ends of an interval, or points far towards them.
fn ends((low, high): Interval, now: f64) -> [f64; 2] {
    assert!(low <= now + 1e-6 && now - 1e-6 <= high, "{now} is not in {low} to {high}");
    [low.max(now - 50.0), high.min(now + 50.0)]
}

#[track_caller]
fn assert_optimum(answer: &Answer, wanted: f64, case: &str) {
    assert_eq!(answer.status, Status::Optimal, "{case}");
    let found = answer.objective.unwrap();
    assert!((found - wanted).abs() <= 1e-6 * wanted.abs().max(1.0), "{case}: {found}, not {wanted}");
}

/// The instance with the bound that is nearer to `value` at `end`, and how far that has moved it.
fn moved(instance: &Instance, subject: Subject, value: f64, end: impl Fn(f64) -> f64) -> (Instance, f64) {
    let mut instance = instance.clone();
    let (bounds, index) = match subject {
        Subject::Row(row) => (&mut instance.lp.rows, row),
        Subject::Column(column) => (&mut instance.lp.columns, column),
        Subject::Criterion(_) => unreachable!(),
    };
    let (lower, upper) = bounds.get(index);
    let now = if value - lower <= upper - value { lower } else { upper };
    let end = end(now);
    bounds.set(index, (if lower == now { end } else { lower }, if upper == now { end } else { upper }));
    (instance, end - now)
}

fn sample(rng: &mut Rng, instance: &Instance) -> Vec<Subject> {
    let rows: Vec<_> = (0..5).map(|_| Subject::Row(rng.usize(1..instance.rows.len()))).collect();
    rows.into_iter().chain((0..4).map(|_| Subject::Column(rng.usize(..COLUMNS)))).collect()
}

/// Checks the intervals of bounds against `solve`, and gives the number that have any width.
fn check_bounds(
    analyst: &mut Analyst,
    (answer, achievement): (&Answer, Option<&Achievement>),
    instance: &Instance,
    subjects: &[Subject],
    solve: impl Fn(Instance) -> Answer,
) -> usize {
    let plan = answer.plan.as_ref().unwrap();
    let mut wide = 0;
    for ranging in analyst.ranging(answer, achievement, subjects, &Silent).unwrap() {
        let (value, dual) = match ranging.subject {
            Subject::Row(i) => (plan.row_values[i], plan.row_duals[i]),
            Subject::Column(j) => (plan.column_values[j], plan.column_duals[j]),
            Subject::Criterion(_) => continue,
        };
        assert!(ranging.bound.is_some() || matches!(ranging.subject, Subject::Column(_)));
        let Some(interval) = ranging.bound else { continue };
        wide += usize::from(interval.1 - interval.0 > 1e-6);
        for side in 0..2 {
            let (changed, step) = moved(instance, ranging.subject, value, |now| ends(interval, now)[side]);
            assert_optimum(&solve(changed), answer.objective.unwrap() + dual * step, &format!("{ranging:?}"));
        }
    }
    wide
}

#[test]
fn the_shown_duals_and_plan_hold_to_the_ends_of_each_interval() {
    let solve =
        |instance: Instance| Analyst::new(Arc::new(instance), &[], Options::default()).unwrap().optimise(&Silent);
    let mut wide = 0;
    for seed in 0..4 {
        let rng = &mut Rng::with_seed(seed);
        let instance = degenerate(rng, "").instance;
        let finish = if seed == 3 { Finish::Never } else { Options::default().finish };
        let mut analyst =
            Analyst::new(Arc::new(instance.clone()), &[], Options { finish, ..Options::default() }).unwrap();
        let answer = analyst.optimise(&Silent);
        let subjects = sample(rng, &instance);
        wide += check_bounds(&mut analyst, (&answer, None), &instance, &subjects, solve);
        for ranging in analyst.ranging(&answer, None, &subjects, &Silent).unwrap() {
            let (Subject::Column(j), Some(interval)) = (ranging.subject, ranging.cost) else { continue };
            let sign = instance.sense.sign();
            let now = sign * instance.lp.cost[j];
            for end in ends(interval, now) {
                let mut changed = instance.clone();
                changed.lp.cost[j] = sign * end;
                let wanted = answer.objective.unwrap() + (end - now) * answer.plan.as_ref().unwrap().column_values[j];
                assert_optimum(&solve(changed), wanted, &format!("seed {seed}, {ranging:?}"));
            }
        }
    }
    assert!(wide > 15, "only {wide} intervals have any width");
}

#[test]
fn so_do_those_of_a_compromise_and_of_its_reference_point() {
    let rng = &mut Rng::with_seed(7);
    let Loaded { problem, instance, .. } = degenerate(rng, "a: min objective\nb: max x(1*)\nc: min peak x(*)");
    let analyst = |instance: Instance| Analyst::new(Arc::new(instance), &problem.criteria, Options::default()).unwrap();
    let mut own = analyst(instance.clone());
    let preferences = Preferences { wishes: vec![Wish::default(); 3], meps: 0.01, relative: true };
    let achievement = Achievement::new(&problem.criteria, &preferences, &own.payoff(&Silent).unwrap()).unwrap();
    let answer = own.project(&achievement, &Silent);
    let solve = |instance: Instance| analyst(instance).project(&achievement, &Silent);
    assert!(check_bounds(&mut own, (&answer, Some(&achievement)), &instance, &sample(rng, &instance), solve) > 3);
    for k in 0..3 {
        let interval = own.ranging(&answer, Some(&achievement), &[Subject::Criterion(k)], &Silent).unwrap()[0].bound;
        let now = achievement.terms[k].rfp.unwrap();
        for end in ends(interval.unwrap(), now) {
            let mut changed = achievement.clone();
            changed.terms[k].rfp = Some(end);
            let wanted = answer.objective.unwrap() - changed.terms[k].sign * answer.criteria[k].price * (end - now);
            assert_optimum(&own.project(&changed, &Silent), wanted, &format!("the RFP of criterion {k} at {end}"));
        }
    }
}
