//! Changes and scenarios against models that are written out by other means.

use std::fs;
use std::sync::atomic::{AtomicUsize, Ordering};

use fastrand::Rng;

use super::*;
use crate::formats::criteria::parse_change;
use crate::formats::load_texts;
use crate::model::{ChangeId, Instance};
use crate::solver::{Monitor, Status};
use crate::study::scenarios::ScenarioTable;
use crate::study::{Edit, Variant};

const ROWS: usize = 4;
const COLUMNS: usize = 6;
const INFINITY: f64 = f64::INFINITY;

/// Columns 0 and 1 are `build(a)` and `build(b)`, and the others `run(1)` to `run(4)`.
#[derive(Clone)]
struct Plain {
    is_maximised: bool,
    cost: Vec<f64>,
    columns: Vec<[f64; 2]>,
    rows: Vec<[f64; 2]>,
    entries: Vec<Vec<f64>>,
}

fn column_name(column: usize) -> String {
    if column < 2 { format!("build({})", ["a", "b"][column]) } else { format!("run({})", column - 1) }
}

impl Plain {
    fn random(rng: &mut Rng) -> Self {
        let mut number = |range: std::ops::Range<i32>| f64::from(rng.i32(range));
        let columns = (0..COLUMNS).map(|_| [number(-2..1), number(3..9)]).collect();
        let row =
            |row: usize| [[-INFINITY, number(2..9)], [number(-9..1), INFINITY], [number(-5..0), number(1..6)]][row % 3];
        let rows = (0..ROWS).map(row).collect();
        let entries = (0..ROWS).map(|_| (0..COLUMNS).map(|_| number(-3..4)).collect()).collect();
        Self {
            cost: (0..COLUMNS).map(|_| number(-4..5)).collect(),
            is_maximised: number(0..2) > 0.0,
            columns,
            rows,
            entries,
        }
    }

    fn text(&self) -> String {
        let sum =
            |factors: &[f64]| (0..COLUMNS).map(|j| format!(" {:+} {}", factors[j], column_name(j))).collect::<String>();
        let row = |i: usize| match self.rows[i] {
            [lower, INFINITY] => format!(" r({i}):{} >= {lower}\n", sum(&self.entries[i])),
            [lower, upper] if lower == -INFINITY => format!(" r({i}):{} <= {upper}\n", sum(&self.entries[i])),
            [lower, upper] => format!(" r({i}): {lower} <={} <= {upper}\n", sum(&self.entries[i])),
        };
        let bound = |j: usize| format!(" {} <= {} <= {}\n", self.columns[j][0], column_name(j), self.columns[j][1]);
        let (rows, bounds): (String, String) = ((0..ROWS).map(row).collect(), (0..COLUMNS).map(bound).collect());
        format!(
            "{}\n goal:{} + 7\nst\n{rows}bounds\n{bounds}end\n",
            if self.is_maximised { "max" } else { "min" },
            sum(&self.cost)
        )
    }

    /// Makes a random change, and gives its words.
    fn change(&mut self, rng: &mut Rng) -> String {
        let amount = f64::from(rng.i32(1..5));
        let (words, apply): (_, fn(f64, f64) -> f64) = match rng.u8(..5) {
            0 => (format!("= {amount}"), |_, amount| amount),
            1 => (format!("*= {amount}"), |old, amount| old * amount),
            2 => (format!("+= {amount}"), |old, amount| old + amount),
            3 => (format!("-= {amount}"), |old, amount| old - amount),
            _ => (format!("+= {}%", 25.0 * amount), |old, amount| old * (1.0 + amount / 4.0)),
        };
        let (columns, column_words) = [(0..2, "build(*)"), (2..6, "run(?)"), (3..4, "run[2]")][rng.usize(..3)].clone();
        let (rows, row_words) = [(0..ROWS, "r(*)"), (2..3, "r(2)")][rng.usize(..2)].clone();
        let set = |number: &mut f64| *number = apply(*number, amount);
        match rng.u8(..5) {
            0 => {
                self.cost[columns].iter_mut().for_each(set);
                format!("cost {column_words} {words}")
            }
            1 => {
                let (sides, verb) = [(0..1, "lower"), (1..2, "upper"), (0..2, "fix")][rng.usize(..3)].clone();
                self.columns[columns].iter_mut().flat_map(|bounds| &mut bounds[sides.clone()]).for_each(set);
                format!("{verb} {column_words} {words}")
            }
            2 => {
                self.rows[rows].iter_mut().flatten().filter(|bound| bound.is_finite()).for_each(set);
                format!("rhs {row_words} {words}")
            }
            3 => {
                self.rows[2] = [-INFINITY, INFINITY];
                "drop r(2)".into()
            }
            _ => {
                let entries = self.entries[rows].iter_mut().flat_map(|row| &mut row[columns.clone()]);
                entries.filter(|entry| **entry != 0.0).for_each(set);
                format!("entry {row_words} on {column_words} {words}")
            }
        }
    }
}

fn study(model: &str, crit: &str) -> Result<Study, Error> {
    let loaded = load_texts("t", model, if model.contains("run(") { "TIME run({t})" } else { "" }, crit)?;
    Study::of_problem(loaded.problem, None, &Default::default())
}

/// The verdict, and the objective and the utopias. Plans of one achievement may differ in their criteria's values.
fn outcome(study: &mut Study) -> (Status, Vec<f64>) {
    let solution = study.solve(&Silent).unwrap();
    let utopias = solution.payoff.iter().flat_map(|payoff| payoff.utopia.iter().flatten().copied());
    (solution.answer.status, solution.answer.objective.into_iter().chain(utopias).collect())
}

#[track_caller]
fn assert_same(found: &(Status, Vec<f64>), wanted: &(Status, Vec<f64>), case: &str) {
    let is_near = found.1.iter().zip(&wanted.1).all(|(a, b)| (a - b).abs() <= 1e-7 * b.abs().max(1.0));
    assert!(is_near && (found.0, found.1.len()) == (wanted.0, wanted.1.len()), "{found:?} is not {wanted:?}:\n{case}");
}

const CRITERIA: &str = "own: min objective\nsize: max cost build(*) + row r(1)\ntop: min peak run(*)\n";

#[test]
fn a_change_gives_what_the_same_edits_in_the_file_give() {
    let mut compared = 0;
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let mut plain = Plain::random(rng);
        let criteria = if seed % 2 == 0 { CRITERIA } else { "" };
        let mut changed = study(&plain.text(), criteria).unwrap();
        outcome(&mut changed);
        let mut case = plain.text();
        for position in 0..3 {
            let mut edited = plain.clone();
            let line = format!("c{position}: {}", edited.change(rng));
            let id = ChangeId { scenario: None, position: changed.inputs().problem.changes.len() };
            match changed.edit(Edit::PutChange(id, Some(parse_change(&line).unwrap()))) {
                Ok(_) => plain = edited,
                Err(error) => {
                    assert!(error.to_string().contains("changes nothing") && edited.text() == plain.text(), "{error}")
                }
            }
            case += &line;
            // The solver stays warm from one change to the next. A file cannot state crossed limits of a row.
            if plain.rows.iter().all(|row| row[0] <= row[1]) {
                let (found, mut written) = (outcome(&mut changed), study(&plain.text(), criteria).unwrap());
                assert_same(&found, &outcome(&mut written), &case);
                assert_eq!(changed.instance().lp, written.instance().lp, "{case}");
                compared += usize::from(found.0 == Status::Optimal);
            }
        }
    }
    assert!(compared > 500, "{compared}");
}

#[test]
fn a_joint_model_of_identical_scenarios_gives_the_single_ones_answers() {
    for seed in 0..120 {
        let rng = &mut Rng::with_seed(seed);
        let model = Plain::random(rng).text();
        // Criteria on one scenario leave the others free, so `in` stands for all criteria or for none.
        let mut word = || ["", "mean ", "worst ", "tail 30% ", "regret "][rng.usize(..5)];
        let words = if seed % 5 == 0 { ["in twin "; 3] } else { [word(), word(), word()] };
        let criteria = match seed % 4 {
            0 => "require cap: each run(*) <= 3\n".into(),
            kind => format!(
                "own: min {}objective\nsize: max {}build(*)\ntop: min {}peak run(*)\nrequire {}\n",
                words[0],
                words[1],
                words[2],
                ["near: top within 20%", "near: own within 50%", "part: run(1) <= 2 + build(*)"][kind as usize - 1]
            ),
        };
        let scenarios = "scenario twin:\nscenario third: cost run(*) += 0\nprobability twin: 15%\n";
        let mut single = study(&model, &format!("{criteria}{scenarios}")).unwrap();
        let mut joint = study(&model, &format!("{criteria}{scenarios}shared build(*)\n")).unwrap();
        assert_eq!(joint.instance().layout.model_columns, 2 + 3 * 4);
        assert_same(&outcome(&mut joint), &outcome(&mut single), &format!("{model}{criteria}"));
    }
}

/// One decision `x`, and a loss of `|x − d|` where `d` is 0, 10 or 40 with the probabilities 50%, 30% and 20%.
const GUESS: &str = "min\n loss: over + under\nst\n miss: x - over + under = 0\nend\n";
const GUESSES: &str = "scenario ten: rhs miss = 10\nscenario forty: rhs miss = 40\nprobability ten: 30%\n\
    probability forty: 20%\nshared x\n";

#[test]
fn each_way_across_the_scenarios_has_its_own_best_value() {
    // The worst 40% are forty and most of base up to x = 20. A loss that is 5 higher in one leaves its regret alone.
    for (criterion, best) in [
        ("min objective", 11.0),
        ("min worst objective", 20.0),
        ("min tail 40% objective", 20.0),
        ("min tail 80% objective", 12.5),
        ("max tail 80% - objective", -12.5),
        ("min in forty objective", 0.0),
        ("min regret objective + row miss", 20.0),
        ("min worst objective + row miss", 40.0),
    ] {
        let mut study = study(GUESS, &format!("c: {criterion}\n{GUESSES}")).unwrap();
        let value = study.solve(&Silent).unwrap().answer.criteria[0].value;
        assert!(value.is_some_and(|value| (value - best).abs() < 1e-7), "{criterion}: {value:?}");
    }
}

#[test]
fn a_regret_of_zero_has_no_rounding() {
    let model = "min\n z: 0.1 x + 0.2 y\nst\n a: x >= 1\n b: y >= 1\nend\n";
    let mut study = study(model, "c: min regret objective\n").unwrap();
    assert_eq!(study.solve(&Silent).unwrap().answer.criteria[0].value, Some(0.0));
}

#[test]
fn a_sweep_proves_a_variant_infeasible_once_but_not_a_limit() {
    struct Tables(AtomicUsize);
    impl Monitor for Tables {
        fn stage(&self, name: &str) {
            self.0.fetch_add(name.starts_with("payoff 1").into(), Ordering::Relaxed);
        }
    }
    let model = "min\n z: x + y\nst\n need: x + y >= 1\n room: x + y <= 2\nend\n";
    let mut study = study(model, "a: min x\nb: min y\nscenario much: rhs need = 3\n").unwrap();
    study.edit(Edit::Enter(Some("much".into()))).unwrap();
    assert_eq!(study.solve(&Silent).unwrap().answer.status, Status::Infeasible);
    let [much, base] = ["much", "base"].map(|name| Variant { scenario: Some(name.into()), ..Variant::default() });
    let beyond = [Edit::Limit(0, Some(-1.0))];
    let rows = [(&much, &[][..]); 4].into_iter().chain([(&base, &beyond[..]), (&base, &[]), (&base, &[])]);
    let tables = Tables(0.into());
    let mut found = Vec::new();
    let status = |_, study: Result<&Study, Error>| study.unwrap().current().unwrap().answer.status;
    study.sweep(&rows.map(Ok).collect::<Vec<_>>(), &tables, status, |status| found.push(status));
    assert_eq!(found, [&[Status::Infeasible; 5][..], &[Status::Optimal; 2]].concat());
    assert_eq!(tables.0.into_inner(), 2);
}

#[test]
fn within_holds_a_tail_as_it_is_defined() {
    // The tail of 80% is least at x = 5, with 12.5. From x = 10 it is (70 + 4x) / 8, which is 12% more at 10.5.
    let crit = format!("far: max x\nrisk: min tail 80% objective\nrequire near: risk within 12%\n{GUESSES}");
    let mut study = study(GUESS, &crit).unwrap();
    assert_near(study.solve(&Silent).unwrap().payoff.as_ref().unwrap().utopia[0], 10.5);
}

#[test]
fn a_conflict_names_its_scenarios_and_its_relaxation_stays_in_them() {
    let crit = "change up: rhs miss += 1\nchange exact: fix *er = 0\nscenario ten: rhs miss *= 10\nshared x\n";
    let mut study = study(GUESS, crit).unwrap();
    let explanation = study.solve(&Silent).unwrap().explanation.clone().unwrap();
    assert!(explanation.text.contains("spans the scenarios base and ten"), "{}", explanation.text);
    study.edit(explanation.remedy().unwrap()).unwrap();
    assert_eq!(study.solve(&Silent).unwrap().answer.status, Status::Optimal);
    assert!(study.inputs().problem.modifications.is_empty());
}

#[test]
fn a_change_of_costs_keeps_the_ordering() {
    let mut study = sample("power");
    let ordering = |study: &mut Study| {
        study.solve(&Silent).unwrap();
        study.find_analyst(&Silent).unwrap().ordering().unwrap()
    };
    let before = ordering(&mut study);
    let change = parse_change("dear: cost output(*,gas) += 20%").unwrap();
    study.edit(Edit::PutChange(ChangeId { scenario: None, position: 0 }, Some(change))).unwrap();
    assert!(std::sync::Arc::ptr_eq(&before, &ordering(&mut study)));
}

#[test]
fn the_scenario_is_an_index_and_never_time() {
    let crit: String = (1..30).map(|year| format!("scenario {}: rhs demand(*) += {year}%\n", 2000 + year)).collect();
    let loaded =
        load_texts("t", include_str!("../../../samples/valley/valley.lp"), "", &(crit + "shared build(*)\n")).unwrap();
    let Instance { structure, .. } = &loaded.instance;
    let shape = |name: &str| {
        let variable = structure.variables.iter().find(|variable| variable.name == name).unwrap();
        (
            variable.indices.iter().map(|labels| labels.len()).collect::<Vec<_>>(),
            variable.time.as_ref().map(|time| time.position),
        )
    };
    assert_eq!([shape("supply"), shape("build")], [(vec![12, 4, 30], Some(0)), (vec![3], None)]);
    assert_eq!(structure.periods.count(), 12);
    assert_eq!(structure.periods.trajectory("lake@2007").unwrap().points.len(), 12);
}

#[test]
fn a_plan_of_the_history_is_tried_in_each_scenario() {
    let mut study = study(GUESS, GUESSES).unwrap();
    study.edit(Edit::Enter(Some("ten".into()))).unwrap();
    study.solve(&Silent).unwrap();
    let mut table = ScenarioTable::new(&study.inputs().problem, study.instance().sense, study.history());
    study.fill_scenarios(&mut table, false, &Silent, &|_| {}).unwrap();
    let plan = table.plans.last().unwrap();
    let losses: Vec<_> = (0..3).map(|scenario| plan.cell(scenario).unwrap().answer.objective.unwrap()).collect();
    assert_eq!((&*plan.name, losses, plan.worst(0, 1.0)), ("#1", vec![10.0, 0.0, 30.0], Some(2)));
    assert_eq!(plan.cell(2).unwrap().consequences_in_words(&study), "under 30 in place of 0");
}

#[test]
fn changes_and_scenario_files_follow_a_reload() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    let model = |need: u32, more: &str| format!("min\n cost: 2 x + 5 y{more}\nst\n need: x + y >= {need}\nend\n");
    write("m.lp", &model(1, " + z"));
    write("high.lp", &model(3, " + z"));
    write("m.crit", "change a: cost x += 50%\nscenario high: model high.lp\nscenario free: cost z = 0\nshared x\n");
    let mut study = open(folder.path().join("m.lp")).unwrap();
    assert_near(study.solve(&Silent).unwrap().answer.objective, 3.0 + 5.0 * 2.0 / 3.0);
    write("m.lp", &model(2, ""));
    write("high.lp", &model(8, " + w"));
    let mut study = study.reloaded().unwrap();
    assert_eq!(study.losses().collect::<Vec<_>>(), ["the change cost z = 0 (no column matches `z`)"]);
    assert_near(study.solve(&Silent).unwrap().answer.objective, 6.0 + 5.0 * 6.0 / 3.0);
    assert_near(Some(study.history()[0].plan().unwrap().column_values[column(&study, "y@high")]), 2.0);
}

#[test]
fn a_criterion_in_terms_of_others_follows_them() {
    let mut study =
        study(GUESS, "a: max over\nb: min 2 a + 3 x\nrequire cap: a + x <= 9\nrequire low: 4 <= a\n").unwrap();
    let utopia = |study: &mut Study| study.solve(&Silent).unwrap().payoff.as_ref().unwrap().utopia[1];
    assert_near(utopia(&mut study), 8.0);
    let x = study.inputs().problem.requirements[0].condition.to_string();
    assert_eq!(x, "a + x <= 9");
    let redefined = crate::model::Criterion { name: "c".into(), ..study.criteria()[1].clone() };
    assert!(study.edit(Edit::Redefine(0, redefined)).is_err() && study.edit(Edit::RemoveCriterion(0)).is_err());
    let definition = crate::model::Definition::of("x".to_string().try_into().unwrap());
    study.edit(Edit::Redefine(0, crate::model::Criterion::new("c", crate::model::Kind::Max, definition))).unwrap();
    assert_near(utopia(&mut study), 20.0);
    assert_eq!(study.inputs().problem.requirements[1].condition.to_string(), "c >= 4");
}

#[test]
fn a_new_keyword_still_names_a_column_where_it_did() {
    let model =
        "min\n cost: worst + mean + each + x\nst\n a: worst - x >= 2\n b: mean + each >= 1\nbounds\n x <= 5\nend\n";
    let crit = "change: min worst - x\nshared: min mean\nscenario: min worst x\nrequire r: each + x <= 0\n";
    let mut study = study(model, crit).unwrap();
    assert_eq!(study.solve(&Silent).unwrap().payoff.as_ref().unwrap().utopia, [Some(2.0), Some(1.0), Some(0.0)]);
}

#[test]
fn restoring_keeps_later_scenarios_and_never_brings_back_an_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    write("m.lp", "min\n cost: 2 x\nst\n need: x >= 1\nend\n");
    write("high.lp", "min\n cost: 2 x + y\nst\n need: x >= 3\nend\n");
    write("m.crit", "scenario high: model high.lp\nscenario high: lower y = 1\n");
    let mut study = open(folder.path().join("m.lp")).unwrap();
    study.solve(&Silent).unwrap();
    let mut scenarios = study.inputs().problem.scenarios_in_effect().clone();
    scenarios.shared.push((crate::model::Pattern::new("x"), Default::default()));
    study.edit(Edit::Scenarios(scenarios)).unwrap();
    assert_near(study.solve(&Silent).unwrap().answer.objective, 6.5);
    study.edit(Edit::Restore(1)).unwrap();
    assert!(study.solve(&Silent).unwrap().id == 1 && study.inputs().problem.scenarios.are_joined());

    study.edit(Edit::Enter(None)).unwrap();
    write("high.lp", "min\n cost: 2 x\nst\n need: x >= 5\nend\n");
    let mut study = study.reloaded().unwrap();
    assert_eq!(study.losses().count(), 1);
    study.edit(Edit::Restore(2)).unwrap();
    assert_near(study.solve(&Silent).unwrap().answer.objective, 10.0);
}
