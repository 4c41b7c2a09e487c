use std::collections::BTreeMap;
use std::sync::Arc;

use super::*;
use crate::model::{BoundEntry, BoundKind, Criterion, Definition, Kind, Modification};
use crate::session::{Edit, Shown};
use crate::solver::Status;

fn investment(session: &Session, name: &str) -> Criterion {
    let terms = vec![(column(session, "consu.01"), 1.0)];
    Criterion::new(name, Kind::Min, Definition::Terms(Arc::new(terms)))
}

fn bound(session: &Session) -> Edit {
    let entry = BoundEntry { column: column(session, "consu.02"), kind: BoundKind::Upper(0.7) };
    Edit::Modify(vec![Modification::Bound(entry)])
}

#[test]
fn each_edit_invalidates_what_depends_on_it_and_undo_brings_that_back() {
    let mut session = solved("mann04");
    let commented = format!("c a remark\n{}", session.inputs().specs);
    let renamed = Criterion { name: "eaten".into(), ..session.criteria()[CONS].clone() };
    // Whether the instance, the payoff table and the answer survive.
    let edits = [
        (Edit::Specs(commented), [true, true, true]),
        (Edit::Redefine(CONS, renamed), [true, true, true]),
        (Edit::Statement("threads 1".into()), [true, true, true]),
        (Edit::Annotate(1, "first".into()), [true, true, true]),
        (Edit::Delete(1), [true, true, false]),
        (Edit::Nudge(CONS, -1), [true, true, false]),
        (Edit::Limit(ENDC, Some(3.6)), [true, true, false]),
        (Edit::Meps(0.0), [true, true, false]),
        (Edit::Utopia(TRAJ), [true, true, false]),
        (Edit::Statement("method cg".into()), [true, false, false]),
        (Edit::Statement("nomulti".into()), [true, false, false]),
        (Edit::Term { criterion: ENDC, column: 0, value: 2.0 }, [true, false, false]),
        (Edit::ReferenceSpan { criterion: TRAJ, first: 1, last: 2, value: 0.7 }, [true, false, false]),
        (Edit::AddCriterion(investment(&session, "early")), [true, false, false]),
        (Edit::RemoveCriterion(CONS), [true, false, false]),
        (bound(&session), [false, false, false]),
        (Edit::Statement("ubound 100".into()), [false, false, false]),
    ];
    let state =
        |session: &Session| [session.instance_is_current(), session.payoff().is_some(), session.current().is_some()];
    let before = session.criteria_table().to_vec();
    for (edit, survivors) in edits {
        session.edit(edit.clone()).unwrap();
        assert_eq!(state(&session), survivors, "{edit:?}");
        assert!(session.undo().is_some() && session.redo().is_some());
        assert_eq!(state(&session), survivors, "redo of {edit:?}");
        session.undo();
        assert_eq!((state(&session), session.criteria_table()), ([true; 3], &*before), "undo of {edit:?}");
        assert_eq!(session.history()[0].note, "");
    }
    assert_eq!(session.undo(), None);
}

#[test]
fn a_refused_edit_changes_nothing() {
    let mut session = solved("mann04");
    let unknown = Definition::Trajectory { name: "none".into(), reference: Arc::default() };
    let refused = [
        Edit::Weight(CONS, 0.0),
        Edit::Rfp(CONS, Some(f64::NAN)),
        Edit::Rfp(3, None),
        Edit::Meps(-1.0),
        Edit::ReferencePoint(vec![1.0]),
        Edit::AddCriterion(investment(&session, "cons")),
        Edit::AddCriterion(Criterion { kind: Kind::Sup, ..investment(&session, "new") }),
        Edit::AddCriterion(Criterion::new("new", Kind::Sup, unknown)),
        Edit::Term { criterion: ENDC, column: column(&session, "state.04"), value: 0.0 },
        Edit::Reference(CONS, BTreeMap::new()),
        Edit::Reference(TRAJ, BTreeMap::from([(5, 1.0)])),
        Edit::Modify(vec![Modification::Rhs { row: 99, value: 1.0 }]),
        Edit::Revert(0),
        Edit::RhsSet("none".into()),
        Edit::Specs("nonsense".into()),
        Edit::Restore(7),
        Edit::Several(vec![Edit::Delete(1), Edit::Weight(CONS, 2.0), Edit::Weight(ENDC, -1.0)]),
    ];
    let before = session.inputs().clone();
    for edit in refused {
        assert!(session.edit(edit.clone()).is_err(), "{edit:?}");
        assert!(session.inputs().identical(&before) && session.current().is_some() && !session.is_unsaved());
    }
}

#[test]
fn a_stale_value_follows_its_criterion() {
    let mut session = solved("mann04");
    session.edit(Edit::RemoveCriterion(CONS)).unwrap();
    assert!(matches!(session.shown(), Shown::Stale(_)));
    assert_near(session.criteria_table()[1].value, 3.594_453_35);
    assert_eq!(session.criteria_table()[1].utopia, None);
}

#[test]
fn a_run_of_nudges_is_one_step() {
    let mut session = solved("mann04");
    (0..3).for_each(|_| session.edit(Edit::Nudge(CONS, -1)).unwrap());
    assert_eq!(session.criteria_table()[CONS].rfp, Some(2.88));
    session.undo();
    assert_eq!(session.criteria_table()[CONS].wish.rfp, None);
}

#[test]
fn reverting_a_modification_finds_the_old_answer() {
    let mut session = solved("mann04");
    session.edit(bound(&session)).unwrap();
    session.solve(&Silent).unwrap();
    assert!(session.criteria_table()[CONS].utopia < Some(2.926));
    session.edit(Edit::Revert(0)).unwrap();
    assert_eq!(session.current().map(|solution| solution.id), Some(1));
    assert_near(session.criteria_table()[CONS].utopia, 2.926_196);
}

#[test]
fn history_keeps_inputs_and_extremes() {
    let mut session = solved("mann04");
    session.edit(Edit::Utopia(ENDC)).unwrap();
    session.solve(&Silent).unwrap();
    assert_near(session.criteria_table()[ENDC].value, 3.7);
    assert_near(session.criteria_table()[ENDC].worst, 3.16);
    assert_near(session.criteria_table()[TRAJ].best, 0.65);
    session.edit(Edit::Restore(1)).unwrap();
    assert!(session.criteria_table().iter().all(|row| row.wish.active));
    assert_near(session.current().unwrap().answer.criteria[CONS].value, 2.623_665_74);
    assert_eq!(session.history().len(), 2);
}

#[test]
fn a_statement_replaces_its_line_and_keeps_the_comments() {
    let mut session = sample("mann04");
    session.edit(Edit::Specs("c meps is small\nmeps 0.5\nabsolute\n*\nnot read".into())).unwrap();
    session.edit(Edit::Several(vec![Edit::Meps(1e-7), Edit::Statement("relative".into())])).unwrap();
    session.edit(Edit::Statement("nt=4".into())).unwrap();
    assert_eq!(&*session.inputs().specs, "c meps is small\nMEPS 1e-7\nRELATIVE\nNT 4\n*\nnot read\n");
    assert_eq!((session.inputs().preferences.meps, session.inputs().preferences.relative), (1e-7, true));
}

#[test]
fn criteria_can_be_built_on_a_bare_model_and_taken_away() {
    let mut session = sample("mann02");
    session.edit(Edit::Statement("nomulti".into())).unwrap();
    let definition = Definition::Row(session.instance().objective_row.unwrap());
    session.edit(Edit::AddCriterion(Criterion::new("goal", Kind::Max, definition))).unwrap();
    assert_near(session.solve(&Silent).unwrap().answer.criteria[0].value, 1.41382);
    session.edit(Edit::RemoveCriterion(0)).unwrap();
    assert_near(session.solve(&Silent).unwrap().answer.objective, 1.41382);
}

#[test]
fn the_remedy_for_a_conflict_restores_feasibility() {
    let mut sets = sample("mann02");
    let mut limits = sample("mann04");
    sets.edit(Edit::RhsSet("test2".into())).unwrap();
    limits.edit(Edit::Several(vec![Edit::Limit(CONS, Some(2.9)), Edit::Limit(ENDC, Some(3.69))])).unwrap();
    for mut session in [sets, limits] {
        let solution = session.solve(&Silent).unwrap().clone();
        assert_eq!(solution.answer.status, Status::Infeasible);
        session.edit(solution.explanation.unwrap().remedy().unwrap()).unwrap();
        assert_eq!(session.solve(&Silent).unwrap().answer.status, Status::Optimal);
    }
}

#[test]
fn a_trade_off_rate_is_the_slope_of_the_front() {
    let mut session = sample("mann04");
    session.edit(Edit::Active(TRAJ, false)).unwrap();
    let first = session.solve(&Silent).unwrap().clone();
    session.edit(Edit::Weight(CONS, 1.02)).unwrap();
    let second = session.solve(&Silent).unwrap();
    let change = |i: usize| second.answer.criteria[i].value.unwrap() - first.answer.criteria[i].value.unwrap();
    let slope = crate::numbers::significant(-change(ENDC) / change(CONS), 3);
    assert_eq!(first.trade_offs(CONS), [format!("One more unit of cons costs at least {slope} of endc.")]);
}

#[test]
fn rows_as_criteria_turn_with_the_sense() {
    let mut session = sample("mann02");
    session.edit(Edit::Statement("multi".into())).unwrap();
    assert_eq!(session.criteria()[0].kind, Kind::Max);
    session.edit(Edit::Statement("minimize".into())).unwrap();
    assert_eq!(session.criteria()[0].kind, Kind::Min);
}
