use std::sync::Mutex;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use super::*;

fn worker() -> (WorkerPool, Receiver<Event>) {
    let (sender, events) = channel();
    (WorkerPool::new(move |event| drop(sender.send(event))), events)
}

fn next(events: &Receiver<Event>) -> Event {
    events.recv_timeout(Duration::from_secs(120)).unwrap()
}

/// Absorbs events until the session is idle, and returns the endings among them.
fn settle(session: &mut Session, events: &Receiver<Event>) -> Vec<Ending> {
    let mut endings = Vec::new();
    while session.activity().is_some() {
        let event = next(events);
        session.absorb(&event);
        if let Event::Finished { ending, .. } = event {
            endings.push(ending);
        }
    }
    endings
}

#[test]
fn the_worker_opens_reports_and_solves() {
    let (worker, events) = worker();
    worker.submit(Job::Open(Opening::Sample(&SAMPLES[2])));
    let Event::Opened(mut session) = next(&events) else { panic!("not opened") };
    worker.submit(session.start(Task::Solve));
    assert!(matches!([(); 3].map(|()| next(&events)), [Event::Response(..), Event::Stage(_), Event::Iteration(_)]));
    assert!(events.iter().take(30).any(|event| matches!(event, Event::Response(_, Response::Utopia(CONS, _, true)))));
    assert_eq!(settle(&mut session, &events), [Ending::Done]);
    assert_near(session.criteria_table()[CONS].value, 2.623_665_74);
}

#[test]
fn the_first_row_of_the_payoff_table_is_shown_while_the_others_are_solved() {
    let (worker, events) = worker();
    let mut session = sample("mann04");
    worker.submit(session.start(Task::Solve));
    while session.preview().is_none() {
        session.absorb(&next(&events));
    }
    let preview = session.preview().unwrap();
    assert!(preview.best_for == Some(CONS) && session.payoff().is_none());
    let value = preview.values[CONS];
    settle(&mut session, &events);
    assert_near(session.payoff().unwrap().utopia[CONS], value);
    assert!(session.preview().is_none());
}

#[test]
fn the_newest_question_wins() {
    // The solver is held at its first report until all the requests have been asked.
    let (sender, events) = channel();
    let (release, gate) = channel::<()>();
    let gate = Mutex::new(gate);
    let worker = WorkerPool::new(move |event| {
        sender.send(event).ok();
        gate.lock().unwrap().recv().ok();
    });
    let mut session = sample("mann04");
    worker.submit(session.start(Task::Solve));
    session.absorb(&next(&events));
    for level in [2.3, 2.4, 2.5] {
        session.edit(Edit::Rfp(CONS, Some(level))).unwrap();
        worker.submit(session.start(Task::Solve));
    }
    drop(release);
    assert_eq!(settle(&mut session, &events), [Ending::Cancelled, Ending::Done]);
    assert_eq!(session.history().len(), 1);
    assert_eq!(session.current().unwrap().answer.criteria[CONS].rfp, Some(2.5));
}

#[test]
fn an_answer_to_older_inputs_is_stale_and_one_to_another_session_is_ignored() {
    let (worker, events) = worker();
    let mut session = sample("mann04");
    let mut other = sample("mann04");
    worker.submit(session.start(Task::Solve));
    session.edit(Edit::Weight(CONS, 2.0)).unwrap();
    while session.activity().is_some() {
        let event = next(&events);
        session.absorb(&event);
        other.absorb(&event);
    }
    assert!(matches!((session.shown(), other.shown()), (Shown::Stale(_), Shown::Nothing)));
}

#[test]
fn a_panic_becomes_an_error_and_the_worker_goes_on() {
    let (worker, events) = worker();
    let mut session = solved("mann04");
    let Job::Solve(mut broken) = session.start(Task::Solve) else { panic!("no question") };
    let mut answer = (*session.current().unwrap().answer).clone();
    answer.plan.as_mut().unwrap().column_values = Default::default();
    broken.task = Task::Ranging(Arc::new(answer), Vec::new());
    worker.submit(Job::Solve(broken));
    assert!(matches!(settle(&mut session, &events)[..], [Ending::Failed(Error::Internal(_))]));
    worker.submit(session.start(Task::Solve));
    assert_eq!(settle(&mut session, &events), [Ending::Done]);
}

#[test]
fn leaving_waits_for_a_save() {
    let (worker, _events) = worker();
    let folder = tempfile::tempdir().unwrap();
    worker.submit(solved("mann02").save_job(folder.path().join("a.ron"), "last words", false));
    drop(worker);
    assert_eq!(Session::open(&Opening::of(folder.path().join("a.ron"))).unwrap().work().note, "last words");
}

#[test]
fn the_front_runs_beside_a_solve_and_changes_no_scale() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/cases/hidden_nadir.mop");
    let (worker, events) = worker();
    let mut session = Session::open(&Opening::of(path)).unwrap();
    worker.submit(session.start(Task::Front { tolerance: 0.0, exact_nadir: true }));
    worker.submit(session.start(Task::Solve));
    while session.activity().or(session.front_activity()).is_some() {
        session.absorb(&next(&events));
    }
    let row = &session.criteria_table()[0];
    assert!(row.nadir_exact && session.current().is_some());
    assert_near(row.nadir, 2.0);
    assert_near(row.scale, 1.0);
}

#[test]
fn a_preview_stands_in_until_the_answer_comes() {
    let (worker, events) = worker();
    let mut session = sample("mann04");
    worker.submit(session.start(Task::Solve));
    settle(&mut session, &events);
    session.edit(Edit::Nudge(CONS, -3)).unwrap();
    worker.submit(session.start(Task::Solve));
    let bound = session.preview().unwrap().achievement;
    settle(&mut session, &events);
    assert!(session.preview().is_none() && session.current().unwrap().answer.objective <= Some(bound + 1e-7));
}

#[test]
fn late_results_for_an_undone_edit_displace_nothing() {
    let (worker, events) = worker();
    let mut session = sample("mann04");
    session.study.find_payoff(&Silent).unwrap();
    session.edit(Edit::Statement("ubound 3.5".into())).unwrap();
    worker.submit(session.start(Task::Solve));
    session.undo();
    settle(&mut session, &events);
    assert!(session.instance_is_current());
    assert_near(session.criteria_table()[ENDC].utopia, 3.7);
}

#[test]
fn a_held_key_leaves_only_the_solutions_that_stayed_in_view() {
    let mut session = solved("mann04");
    let first = session.current().unwrap().clone();
    for milliseconds in [100, 130, 160, 2000] {
        session.edit(Edit::Nudge(CONS, -1)).unwrap();
        let time = first.time + Duration::from_millis(milliseconds);
        let solution = crate::study::Solution { time, inputs: session.inputs().clone(), ..first.clone() };
        let response = Response::Solution(Box::new(solution));
        session.absorb(&Event::Response(session.inputs().clone(), response));
    }
    assert_eq!(session.history().iter().map(|solution| solution.id).collect::<Vec<_>>(), [1, 4, 5]);
}

#[test]
fn what_is_redone_can_be_undone_and_a_new_edit_leaves_nothing_to_redo() {
    let mut session = solved("mann04");
    session.edit(Edit::Weight(CONS, 2.0)).unwrap();
    assert!(session.undo().and(session.redo()).and(session.undo()).is_some() && session.current().is_some());
    session.edit(Edit::Weight(CONS, 3.0)).unwrap();
    assert_eq!(session.redo(), None);
}

#[test]
fn a_diagnosis_that_was_dropped_is_asked_for_again() {
    let mut session = solved("mann04");
    session.look_at_diagnosis();
    session.edit(Edit::RemoveCriterion(CONS)).unwrap();
    session.undo();
    session.look_at_diagnosis();
    assert_eq!(session.due_jobs().iter().filter(|job| matches!(job, Job::Io(IoTask::Diagnose(_)))).count(), 2);
}
