use std::collections::BTreeMap;
use std::sync::Arc;

use super::*;
use crate::model::{BoundEntry, BoundKind, Criterion, Definition, Kind, Modification};
use crate::solver::Status;
use crate::study::{Edit, Shown};

fn investment(study: &Study, name: &str) -> Criterion {
    let terms = vec![(column(study, "consu.01"), 1.0)];
    Criterion::new(name, Kind::Min, Definition::Terms(Arc::new(terms)))
}

fn bound(study: &Study) -> Edit {
    let entry = BoundEntry { column: column(study, "consu.02"), kind: BoundKind::Upper(0.7) };
    Edit::Modify(vec![Modification::Bound(entry)])
}

#[test]
fn each_edit_invalidates_what_depends_on_it_and_undo_brings_that_back() {
    let mut study = solved("mann04");
    let commented = format!("c a remark\n{}", study.inputs().specs);
    let renamed = Criterion { name: "eaten".into(), ..study.criteria()[CONS].clone() };
    // Whether the instance, the payoff table and the answer survive.
    let edits = [
        (Edit::Specs(commented), [true, true, true]),
        (Edit::Redefine(CONS, renamed), [true, true, true]),
        (Edit::Statement("threads 1".into()), [true, true, true]),
        (Edit::Annotate(1, "first".into()), [true, true, true]),
        (Edit::Delete(1), [true, true, false]),
        (Edit::Nudge(CONS, -1), [true, true, false]),
        (Edit::Limit(ENDC, Some(3.6)), [true, true, false]),
        (Edit::Several(vec![Edit::Meps(0.5), Edit::Meps(0.0)]), [true, true, false]),
        (Edit::Utopia(TRAJ), [true, true, false]),
        (Edit::Statement("method cg".into()), [true, false, false]),
        (Edit::Statement("nomulti".into()), [true, false, false]),
        (Edit::Term { criterion: ENDC, column: 0, value: 2.0 }, [true, false, false]),
        (Edit::ReferenceSpan { criterion: TRAJ, first: 1, last: 2, value: 0.7 }, [true, false, false]),
        (Edit::AddCriterion(investment(&study, "early")), [true, false, false]),
        (Edit::RemoveCriterion(CONS), [true, false, false]),
        (bound(&study), [false, false, false]),
        (Edit::Statement("ubound 100".into()), [false, false, false]),
    ];
    let state = |study: &Study| [study.instance_is_current(), study.payoff().is_some(), study.current().is_some()];
    let before = study.criteria_table().to_vec();
    for (edit, survivors) in edits {
        let mut reversal = study.edit(edit.clone()).unwrap().unwrap();
        assert_eq!(state(&study), survivors, "{edit:?}");
        (0..2).for_each(|_| study.reverse(&mut reversal));
        assert_eq!(state(&study), survivors, "redo of {edit:?}");
        study.reverse(&mut reversal);
        assert_eq!((state(&study), study.criteria_table()), ([true; 3], &*before), "undo of {edit:?}");
        assert_eq!(study.history()[0].note, "");
    }
}

#[test]
fn a_refused_edit_changes_nothing() {
    let mut study = solved("mann04");
    let unknown = Definition::Trajectory { name: "none".into(), reference: Arc::default() };
    let refused = [
        Edit::Weight(CONS, 0.0),
        Edit::Rfp(CONS, Some(f64::NAN)),
        Edit::Rfp(3, None),
        Edit::Meps(-1.0),
        Edit::ReferencePoint(vec![1.0]),
        Edit::AddCriterion(investment(&study, "cons")),
        Edit::AddCriterion(Criterion { kind: Kind::Sup, ..investment(&study, "new") }),
        Edit::AddCriterion(Criterion::new("new", Kind::Sup, unknown)),
        Edit::Term { criterion: ENDC, column: column(&study, "state.04"), value: 0.0 },
        Edit::Term { criterion: ENDC, column: 0, value: f64::NAN },
        Edit::Term { criterion: ENDC, column: 99, value: 1.0 },
        Edit::Reference(CONS, BTreeMap::new()),
        Edit::Reference(TRAJ, BTreeMap::from([(5, 1.0)])),
        Edit::Modify(vec![Modification::Rhs { row: 99, value: 1.0 }]),
        Edit::Revert(0),
        Edit::Statement("rhs none".into()),
        Edit::Specs("nonsense".into()),
        Edit::Restore(7),
        Edit::Several(vec![Edit::Delete(1), Edit::Weight(CONS, 2.0), Edit::Weight(ENDC, -1.0)]),
    ];
    let before = study.inputs().clone();
    for edit in refused {
        assert!(study.edit(edit.clone()).is_err(), "{edit:?}");
        assert!(study.inputs().identical(&before) && study.current().is_some());
    }
}

#[test]
fn a_warm_solver_hears_of_new_options() {
    let mut study = solved("mann04");
    study.edit(Edit::Several(["method interior", "miter 1"].map(|line| Edit::Statement(line.into())).into())).unwrap();
    assert_eq!(study.solve(&Silent).unwrap().answer.status, Status::Limit);
    study.edit(Edit::Statement("miter 99".into())).unwrap();
    assert_eq!(study.solve(&Silent).unwrap().answer.status, Status::Optimal);
}

#[test]
fn neither_a_cancelled_front_nor_a_solve_leaves_a_trace_in_later_results() {
    let mut study = sample("power");
    let stopped = crate::solver::Quiet::within(std::time::Duration::ZERO, &Silent);
    assert!(study.find_front(0.01, false, &stopped, &mut drop).is_ok() && study.front().is_none());
    assert_eq!(study.diagnose().unwrap().to_string(), solved("power").diagnose().unwrap().to_string());
}

#[test]
fn a_stale_value_follows_its_criterion() {
    let mut study = solved("mann04");
    study.edit(Edit::RemoveCriterion(CONS)).unwrap();
    assert!(matches!(study.shown(), Shown::Stale(_)));
    assert_near(study.criteria_table()[1].value, 3.594_453_35);
    assert_eq!(study.criteria_table()[1].utopia, None);
}

#[test]
fn a_changed_bound_regroups_no_names_and_copies_no_matrix() {
    let mut study = solved("mann04");
    let before = study.instance().clone();
    study.edit(bound(&study)).unwrap();
    let after = study.find_instance(&Silent).unwrap().clone();
    assert!(Arc::ptr_eq(&before.structure, &after.structure) && Arc::ptr_eq(&before.lp.matrix, &after.lp.matrix));
    assert_ne!(before.lp.columns, after.lp.columns);
    study.edit(Edit::Statement("time NONE".into())).unwrap();
    assert!(study.find_instance(&Silent).unwrap_err().to_string().contains("NT is 4, but no index"));
}

#[test]
fn a_problem_in_memory_is_studied_like_its_files() {
    let read = solved("power");
    let mut study = Study::of_problem((*read.inputs().problem).clone(), None, &Default::default()).unwrap();
    assert_eq!(study.solve(&Silent).unwrap().plan(), read.current().unwrap().plan());
}

#[test]
fn reverting_a_modification_finds_the_old_answer() {
    let mut study = solved("mann04");
    study.edit(bound(&study)).unwrap();
    study.solve(&Silent).unwrap();
    assert!(study.criteria_table()[CONS].utopia < Some(2.926));
    study.edit(Edit::Revert(0)).unwrap();
    assert_eq!(study.current().map(|solution| solution.id), Some(1));
    assert_near(study.criteria_table()[CONS].utopia, 2.926_196);
}

#[test]
fn history_keeps_inputs_and_extremes() {
    let mut study = solved("mann04");
    study.edit(Edit::Utopia(ENDC)).unwrap();
    study.solve(&Silent).unwrap();
    assert_near(study.criteria_table()[ENDC].value, 3.7);
    assert_near(study.criteria_table()[ENDC].worst, 3.16);
    assert_near(study.criteria_table()[TRAJ].best, 0.65);
    study.edit(Edit::Restore(1)).unwrap();
    assert!(study.criteria_table().iter().all(|row| row.wish.active));
    assert_near(study.current().unwrap().answer.criteria[CONS].value, 2.623_665_74);
    assert_eq!(study.history().len(), 2);
}

#[test]
fn a_statement_replaces_its_line_and_keeps_the_comments() {
    let mut study = sample("mann04");
    study.edit(Edit::Specs("c meps is small\nmeps 0.5\nabsolute\n*\nnot read".into())).unwrap();
    study.edit(Edit::Several(vec![Edit::Meps(1e-7), Edit::Statement("relative".into())])).unwrap();
    study.edit(Edit::Statement("nt=4".into())).unwrap();
    assert_eq!(&*study.inputs().specs, "c meps is small\nMEPS 1e-7\nRELATIVE\nNT 4\n*\nnot read\n");
    assert_eq!((study.inputs().preferences.meps, study.inputs().preferences.relative), (1e-7, true));
}

#[test]
fn criteria_can_be_built_on_a_bare_model_and_taken_away() {
    let mut study = sample("mann02");
    study.edit(Edit::Statement("nomulti".into())).unwrap();
    let definition = Definition::Row(study.instance().objective_row.unwrap());
    study.edit(Edit::AddCriterion(Criterion::new("goal", Kind::Max, definition))).unwrap();
    assert_near(study.solve(&Silent).unwrap().answer.criteria[0].value, 1.41382);
    study.edit(Edit::RemoveCriterion(0)).unwrap();
    assert_near(study.solve(&Silent).unwrap().answer.objective, 1.41382);
}

#[test]
fn the_remedy_for_a_conflict_restores_feasibility() {
    let mut sets = sample("mann02");
    let mut limits = sample("mann04");
    sets.edit(Edit::Statement("rhs test2".into())).unwrap();
    limits.edit(Edit::Several(vec![Edit::Limit(CONS, Some(2.9)), Edit::Limit(ENDC, Some(3.69))])).unwrap();
    for mut study in [sets, limits] {
        let solution = study.solve(&Silent).unwrap().clone();
        assert_eq!(solution.answer.status, Status::Infeasible);
        study.edit(solution.explanation.unwrap().remedy().unwrap()).unwrap();
        assert_eq!(study.solve(&Silent).unwrap().answer.status, Status::Optimal);
    }
}

#[test]
fn a_trade_off_rate_is_the_slope_of_the_front() {
    let mut study = sample("mann04");
    study.edit(Edit::Active(TRAJ, false)).unwrap();
    let first = study.solve(&Silent).unwrap().clone();
    study.edit(Edit::Weight(CONS, 1.02)).unwrap();
    let second = study.solve(&Silent).unwrap();
    let change = |i: usize| second.answer.criteria[i].value.unwrap() - first.answer.criteria[i].value.unwrap();
    let loss = crate::numbers::spoken(crate::numbers::rounded_down(-0.01 * change(ENDC) / change(CONS), 3));
    let mut captioned = first.inputs.criteria().to_vec();
    captioned[CONS].caption.unit = "PJ".into();
    captioned[ENDC].caption.unit = "M$".into();
    assert_eq!(
        first.trade_offs(CONS, &captioned),
        [format!("From here, 0.01 PJ more cons means at least {loss} M$ less endc.")]
    );
    assert_eq!(
        first.verdict(crate::model::Sense::Minimise)[0],
        "The reference point is out of reach: the nearest plan misses it in cons and endc."
    );
}

#[test]
fn rows_as_criteria_turn_with_the_sense() {
    let mut study = sample("mann02");
    study.edit(Edit::Statement("multi".into())).unwrap();
    assert_eq!(study.criteria()[0].kind, Kind::Max);
    study.edit(Edit::Statement("minimize".into())).unwrap();
    assert_eq!(study.criteria()[0].kind, Kind::Min);
}
