use std::sync::Arc;
use std::time::Duration;

use fastrand::Rng;

use super::*;
use crate::analysis::{Achievement, Analyst};
use crate::formats::{Loaded, load_texts};
use crate::model::{Instance, Lp, Place, Preferences, Problem, Severity, Wish};
use crate::solver::{self, Options, Silent, Status};

const MANN02: &str = include_str!("../../../samples/mann02/_mps");
const FREE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

/// So long that a busy machine changes no result.
const AMPLE: Duration = Duration::from_secs(600);

fn read(mps: &str, specs: &str, crit: &str) -> Loaded {
    load_texts("t", &mps.replace(';', "\n"), specs, &crit.replace(';', "\n")).unwrap_or_else(|error| panic!("{error}"))
}

fn explained(loaded: &Loaded) -> Explanation {
    conflict(&loaded.instance, None, &Options::default(), AMPLE, &Silent)
}

fn verdict(lp: &Lp) -> Status {
    solver::solve(&Lp { cost: vec![0.0; lp.column_count()], ..lp.clone() }, &Options::default(), &Silent).status
}

fn relaxed(problem: &Problem, conflict: &Explanation) -> Lp {
    Instance::new(&Problem { modifications: conflict.relaxation.clone(), ..problem.clone() }).unwrap().0.lp
}

/// The conflict is infeasible and irreducible, and its relaxation mends the model.
#[track_caller]
fn assert_sound(loaded: &Loaded, conflict: &Explanation) {
    let mut alone = loaded.instance.lp.clone();
    (0..alone.row_count()).filter(|row| !conflict.rows.contains(row)).for_each(|row| alone.rows.set(row, FREE));
    (0..alone.column_count()).filter(|j| !conflict.bounds.contains(j)).for_each(|j| alone.columns.set(j, FREE));
    assert!(conflict.irreducible && verdict(&alone) == Status::Infeasible, "{}", conflict.text);
    for (index, is_row) in
        conflict.rows.iter().map(|&row| (row, true)).chain(conflict.bounds.iter().map(|&j| (j, false)))
    {
        let mut without = alone.clone();
        if is_row { &mut without.rows } else { &mut without.columns }.set(index, FREE);
        assert_eq!(verdict(&without), Status::Optimal, "{}", conflict.text);
    }
    assert_eq!(verdict(&relaxed(&loaded.problem, conflict)), Status::Optimal, "{}", conflict.text);
}

#[test]
fn the_required_capital_is_out_of_reach_of_the_investment_bound() {
    let loaded = read(MANN02, "rhs test2", "");
    let conflict = explained(&loaded);
    assert_sound(&loaded, &conflict);
    let expected = "\
Infeasible: 2 rows and 2 bounds conflict. Without any one of them, the others can hold.
cka...01 must be at least 4.11, but the rest of the conflict allows at most 3.17.
Rows:
  kap...01: inv...01 + kap...00 - kap...01 = 0
  cka...01: kap...01 >= 4.11
Bounds:
  inv...01 <= 0.17
  kap...00 = 3
The smallest relaxation";
    assert!(conflict.text.starts_with(expected), "{}", conflict.text);
    assert_eq!(relaxed(&loaded.problem, &conflict).rows.get(0), (0.0, 0.0), "the state equation stays");
}

#[test]
fn the_relaxation_moves_the_cheapest_limit() {
    let loaded = read("ROWS; G need; L room;COLUMNS; x need 4 room 1;RHS; need 20 room 3;ENDATA", "", "");
    assert_eq!(relaxed(&loaded.problem, &explained(&loaded)).rows.upper, [f64::INFINITY, 5.0]);
}

#[test]
fn crossed_bounds_and_empty_rows_conflict_alone() {
    let crossed = read("ROWS; L r;COLUMNS; x r 1;RHS; r 9;BOUNDS; LO x 3; UP x 2;ENDATA", "", "");
    let empty = read("ROWS; L r; E none;COLUMNS; x r 1;RHS; none 9;ENDATA", "", "");
    for (loaded, rows, bounds) in [(crossed, vec![], vec![0]), (empty, vec![1], vec![])] {
        let conflict = explained(&loaded);
        assert_sound(&loaded, &conflict);
        assert_eq!((conflict.rows, conflict.bounds), (rows, bounds));
    }
}

#[test]
fn random_infeasible_models_get_irreducible_conflicts() {
    let mut infeasible = 0;
    for seed in 0..300 {
        let mut random = Rng::with_seed(seed);
        let (rows, columns) = (random.usize(4..14), random.usize(3..10));
        let mut mps = String::from("ROWS;");
        (0..rows).for_each(|i| mps += &format!(" {} r{i};", ["L", "G", "G", "E"][random.usize(..4)]));
        mps += "COLUMNS;";
        for (j, i) in (0..columns).flat_map(|j| (0..rows).map(move |i| (j, i))) {
            mps += &format!(" x{j} r{i} {};", random.i32(-3..4) * random.i32(0..2));
        }
        mps += "RHS;";
        (0..rows).for_each(|i| mps += &format!(" r{i} {};", random.i32(-4..9)));
        mps += &format!("RANGES; r0 2;BOUNDS; FR x0; UP x1 {}; FX x2 1;ENDATA", random.i32(1..4));
        let loaded = read(&mps, "", "");
        if verdict(&loaded.instance.lp) == Status::Infeasible {
            assert_sound(&loaded, &explained(&loaded));
            infeasible += 1;
        }
    }
    assert!(infeasible > 150);
}

#[test]
fn a_long_conflict_is_told_by_trajectory() {
    let periods = || 1..=300;
    let rows: String = periods().map(|t| format!(" E s[{t}];")).collect();
    let columns: String =
        periods().map(|t| format!(" s[{}] s[{t}] 1; s[{t}] s[{t}] -1; u[{t}] s[{t}] 1;", t - 1)).collect();
    let bounds: String = periods().map(|t| format!(" UP u[{t}] 1;")).collect();
    let conflict = explained(&read(
        &format!("ROWS;{rows}COLUMNS;{columns}BOUNDS;{bounds} FX s[0] 0; LO s[300] 301;ENDATA"),
        "",
        "",
    ));
    assert_eq!((conflict.rows.len(), conflict.bounds.len(), conflict.irreducible), (300, 302, true));
    assert!(conflict.text.contains("u in periods 1-300:") && conflict.text.lines().count() < 25, "{}", conflict.text);
}

#[test]
fn without_time_nothing_is_claimed() {
    let instance = read(MANN02, "rhs test2", "").instance;
    let conflict = conflict(&instance, None, &Options::default(), Duration::ZERO, &Silent);
    assert!(!conflict.irreducible && conflict.rows.is_empty() && conflict.text.contains("time allowed"));
}

const SHARED: &str = "ROWS; L sum;COLUMNS; x sum 1; y sum 1; z sum 0; w sum 0;RHS; sum 10;BOUNDS; FX z 4;ENDATA";

fn analyst(loaded: &Loaded) -> Analyst {
    Analyst::new(Arc::new(loaded.instance.clone()), &loaded.problem.criteria, Options::default()).unwrap()
}

#[test]
fn a_limit_is_named_as_the_cause() {
    let loaded = read(SHARED, "", "a max;b max;*;a x;b y");
    let mut analyst = analyst(&loaded);
    let criteria = &loaded.problem.criteria;
    let wishes = vec![Wish::default(), Wish { limit: Some(12.0), ..Wish::default() }];
    let preferences = Preferences { wishes, meps: 0.01, relative: true };
    let achievement = Achievement::new(criteria, &preferences, &analyst.payoff(&Silent).unwrap()).unwrap();
    let limits = Limits { lp: &analyst.auxiliary_lp(&achievement).0, criteria };
    let conflict = conflict(&loaded.instance, Some(limits), &Options::default(), AMPLE, &Silent);
    assert_eq!((conflict.limits, conflict.relaxed_limits, conflict.relaxation), (vec![1], vec![(1, 10.0)], vec![]));
    assert!(
        conflict.text.contains("not with the limit on b.") && conflict.text.contains("allows at most 10."),
        "{}",
        conflict.text
    );
}

#[test]
fn degenerate_criteria_get_a_sentence() {
    let sentences = |crit| {
        let loaded = read(SHARED, "", crit);
        degenerate_criteria(&loaded.instance, &loaded.problem.criteria, &analyst(&loaded).payoff(&Silent).unwrap())
            .join(" ")
    };
    assert_eq!(sentences("a max;b max;*;a x;b y"), "");
    assert_eq!(sentences("a max;b max;k max;*;a x;b y;k z"), "Criterion k is constant: it is 4 in every plan.");
    assert!(sentences("a max;b min;*;a x;b y").contains("never in conflict"));
    assert!(sentences("a max;b max;*;a x;b w").contains("b can improve without end"));
}

#[test]
fn a_ray_names_its_variables_and_the_criterion_that_gains() {
    let loaded = read(SHARED, "", "a max;b max;*;a x;b w");
    let text = runaway(&loaded.instance, &loaded.problem.criteria, &[(3, 1.0)]);
    assert!(text.contains("criterion b improves") && text.contains("w rises"), "{text}");
}

#[test]
fn each_finding_leads_to_its_row_or_column() {
    let mps = "ROWS; N cost; L a; L twice; G floor; G against; E empty; L single; G far;COLUMNS; x a 0.1 twice 0.3; y a 0.7 twice 2.1;\
               x floor -1 against 1; y floor -7 against 7; s[1] single 1e9; s[2] cost 1; s[4] far 1; idle cost 0;\
               RHS; a 1 twice 9; floor -5 against 11; far 3;BOUNDS; UP s[4] 2; LO idle 2; UP idle 1; UP y 1e19;ENDATA";
    let Loaded { instance, messages, .. } = read(mps, "time s[{t}]", "");
    let found = findings::findings(&instance, &[], &messages);
    let expected = [
        (Severity::Error, "`a` and `against` are parallel, and contradict", Place::Row(4)),
        (Severity::Error, "at least 3, but within its columns' bounds it is at most 2", Place::Row(7)),
        (Severity::Error, "lower bound 2 above", Place::Column(5)),
        (Severity::Warning, "extreme", Place::Column(2)),
        (Severity::Warning, "huge but finite", Place::Column(1)),
        (Severity::Warning, "`s` lacks period 3", Place::Column(2)),
        (Severity::Note, "`twice` is dominated", Place::Row(2)),
        (Severity::Note, "`a` is dominated", Place::Row(1)),
        (Severity::Note, "`empty` is empty", Place::Row(5)),
        (Severity::Note, "a bound on `s[1]`", Place::Row(6)),
        (Severity::Note, "`idle` is empty", Place::Column(5)),
        (Severity::Note, "explicit zero", Place::Column(5)),
        (Severity::Note, "`x` is split", Place::Column(0)),
    ];
    for (severity, part, subject) in expected {
        let finding =
            found.iter().find(|finding| finding.cause.contains(part)).unwrap_or_else(|| panic!("{part}: {found:#?}"));
        assert_eq!((finding.severity, finding.subject), (severity, Some(subject)), "{part}");
    }
    assert!(found.is_sorted_by(|a, b| a.severity >= b.severity));
}

#[test]
fn opposite_parallel_rows_merge_into_a_range() {
    let loaded =
        read("ROWS; L a; L b; L c;COLUMNS; x a 1 b -2; x c 1; y a 2 b -4; y c 2.001;RHS; a 5 b -2;ENDATA", "", "");
    let causes: Vec<_> = parallel_rows(&loaded.instance).into_iter().map(|finding| finding.cause).collect();
    assert_eq!(causes, ["rows `a` and `b` are parallel, and can be merged into a range of `a` from 1 to 5"]);
}

#[test]
fn statistics_find_states_and_delays() {
    let loaded = read(&MANN02.replace("    kap...00  mon", "    kap...00  kap...02  1\n    kap...00  mon"), "", "");
    let statistics = Statistics::new(&loaded.problem, &loaded.instance, &[]);
    assert_eq!((statistics.periods, statistics.states, statistics.delays), (2, vec!["kap...".into()], vec![2]));
    assert_eq!(statistics.magnitudes.matrix, Some((0.27, 1.0)));
}
