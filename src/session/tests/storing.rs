use std::fs;
use std::path::{Path, PathBuf};

use super::*;
use crate::model::Modification;
use crate::session::{Content, Edit, Error, IoTask, IoWorker, Job, Task, store};

/// Three solutions, one of them infeasible, and an edit that none of them answers.
fn varied() -> Session {
    let mut session = solved("mann04");
    let change = Modification::Rhs { row: row(&session, "cashf.01"), value: 0.1 + 0.2 - 0.3 };
    for edit in [Edit::Modify(vec![change]), Edit::Limit(CONS, Some(9.0))] {
        session.edit(edit).unwrap();
        session.solve(&Silent).unwrap();
    }
    session
        .edit(Edit::Several(vec![Edit::Annotate(2, "a \"note\"\n".into()), Edit::Limit(CONS, Some(5e-324))]))
        .unwrap();
    session
}

#[track_caller]
fn assert_same(a: &Session, b: &Session) {
    assert_eq!(a.inputs().problem, b.inputs().problem);
    assert_eq!(
        (a.criteria_table(), a.payoff(), &a.inputs().specs),
        (b.criteria_table(), b.payoff(), &b.inputs().specs)
    );
    assert_eq!(a.history().len(), b.history().len());
    for (a, b) in a.history().iter().zip(b.history()) {
        assert_eq!(
            (a.id, a.time, &a.note, &a.answer, &a.explanation),
            (b.id, b.time, &b.note, &b.answer, &b.explanation)
        );
        assert_eq!((&a.inputs.problem, &a.inputs.preferences), (&b.inputs.problem, &b.inputs.preferences));
    }
}

fn io_task(job: Job) -> IoTask {
    let Job::Io(io_task) = job else { panic!("{job:?} is no chore") };
    io_task
}

#[test]
fn a_snapshot_holds_everything() {
    let folder = tempfile::tempdir().unwrap();
    let mut session = varied();
    let path = folder.path().join("work.ron");
    session.save(&path, "for the board").unwrap();
    assert!(!session.is_unsaved());
    assert_same(&session, &Session::open(&Opening::of(&path)).unwrap());
    assert_eq!(
        IoWorker::default().run(io_task(session.save_job(path.clone(), "", false))).err(),
        Some(Error::Exists(path))
    );

    fs::write(folder.path().join("broken.ron"), "(").unwrap();
    fs::write(folder.path().join("letter.txt"), "").unwrap();
    let listed: Vec<_> = store::list(folder.path()).unwrap().into_iter().map(|entry| entry.content).collect();
    let [Content::Snapshot(summary), Content::Unreadable(_)] = &listed[..] else { panic!("{listed:?}") };
    assert_eq!((&*summary.note, summary.solutions, summary.status), ("for the board", 3, None));
}

#[test]
fn what_another_window_has_saved_is_not_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let [path, other] = ["work.ron", "other.ron"].map(|name| folder.path().join(name));
    let mut session = solved("mann04");
    session.save(&path, "ours").unwrap();
    varied().save(&other, "theirs").unwrap();
    let theirs = fs::read(other).unwrap();
    fs::write(&path, &theirs).unwrap();
    assert!(session.save(&path, "ours again").unwrap_err().to_string().contains("another run or window"));
    assert_eq!(fs::read(&path).unwrap(), theirs);
}

#[test]
fn specs_that_contradict_the_model_do_not_lock_the_work_away() {
    let folder = tempfile::tempdir().unwrap();
    let mut session = sample("mann04");
    session.edit(Edit::Statement("nt 9".into())).unwrap();
    session.save(&folder.path().join("a.ron"), "").unwrap();
    let mut reopened = Session::open(&Opening::of(folder.path().join("a.ron"))).unwrap();
    assert!(matches!(reopened.solve(&Silent), Err(Error::Input(_))));
    reopened.edit(Edit::Statement("nt 4".into())).unwrap();
    assert_near(reopened.solve(&Silent).unwrap().answer.criteria[TRAJ].value, 0.777_583_62);
}

#[test]
fn a_write_that_fails_leaves_the_old_file_and_no_other() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.ron");
    fs::write(&path, "old").unwrap();
    let full =
        store::write_whole(&path, true, |out| out.write_all(b"new").and(Err(std::io::ErrorKind::StorageFull.into())));
    assert!(full.unwrap_err().to_string().contains("a.ron"));
    assert_eq!((fs::read(&path).unwrap(), fs::read_dir(folder.path()).unwrap().count()), (b"old".into(), 1));
}

/// Other tests share the state folder, so the work is found by its note.
fn offered(note: &str) -> Vec<PathBuf> {
    let ours = |content: &Content| matches!(content, Content::Snapshot(summary) if summary.note == note);
    store::recoveries().into_iter().filter(|found| ours(&found.content)).map(|found| found.path).collect()
}

#[test]
fn unsaved_work_is_offered_once_its_owner_is_gone() {
    assert!(solved("mann04").autosave_job().is_none());
    let mut session = varied();
    let mut io_worker = IoWorker::default();
    let mut other = IoWorker::default();
    session.work.note = "lost".into();
    io_worker.run(io_task(session.autosave_job().unwrap())).unwrap();
    session.edit(Edit::Delete(1)).unwrap();
    io_worker.run(io_task(session.autosave_job().unwrap())).unwrap();
    assert!(session.autosave_job().is_none() && offered("lost").is_empty());

    drop(io_worker);
    let [left] = &offered("lost")[..] else { panic!("not offered") };
    let mut recovered = Session::open(&Opening::Recovery(left.clone())).unwrap();
    assert_same(&session, &recovered);
    other.run(io_task(recovered.autosave_job().unwrap())).unwrap();
    assert!(!left.exists());

    recovered.save(&tempfile::tempdir().unwrap().path().join("a.ron"), "lost").unwrap();
    other.run(io_task(recovered.autosave_job().unwrap())).unwrap();
    drop(other);
    assert!(offered("lost").is_empty());
}

/// Replaces one number, or cuts, drops or doubles a stretch between two commas.
fn mutated(text: &str, random: &mut fastrand::Rng) -> String {
    let in_number = |c: char| c.is_ascii_digit() || ".-e".contains(c);
    let digits: Vec<_> = text.match_indices(|c: char| c.is_ascii_digit()).map(|found| found.0).collect();
    let starts: Vec<_> = digits.into_iter().filter(|&at| !text[..at].ends_with(in_number)).collect();
    let start = random.choice(starts).unwrap();
    let (before, rest) = text.split_at(start);
    let item = &rest[..rest.find(',').map_or(rest.len(), |comma| comma + 1)];
    let numbers = ["0", "1", "3", "13", "99", "-1", "4294967295", "18446744073709551615", "NaN", "inf", "1e308"];
    match random.u8(..10) {
        0 => before.into(),
        1 | 2 => [before, &rest[item.len()..]].concat(),
        3 => [before, item, rest].concat(),
        _ => [before, random.choice(numbers).unwrap(), rest.trim_start_matches(in_number)].concat(),
    }
}

/// Everything that indexes the stored data.
fn exercise(mut session: Session, folder: &Path) {
    for solution in session.history().to_vec() {
        session.edit(Edit::Restore(solution.id)).unwrap();
        assert!(!solution.in_words(session.instance().sense).is_empty());
        drop(solution.explanation.iter().find_map(|explanation| explanation.remedy()).map(|edit| session.edit(edit)));
        drop(session.export(folder, crate::export::Selection::Export, ""));
    }
    drop(session.edit(Edit::Nudge(CONS, 1)));
    drop(session.run(Task::Answer, &Silent));
}

#[test]
fn a_mutated_snapshot_opens_soundly_or_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let mut random = fastrand::Rng::with_seed(7);
    let path = folder.path().join("a.ron");
    varied().save(&path, "").unwrap();
    let text = fs::read_to_string(&path).unwrap();
    let unsealed = &text[..text.rfind("// crc32").unwrap()];
    let mut open_generation = 0;
    for _ in 0..400 {
        fs::write(&path, mutated(unsealed, &mut random)).unwrap();
        if let Ok(session) = Session::open(&Opening::of(&path)) {
            exercise(session, folder.path());
            open_generation += 1;
        }
    }
    assert!((40..360).contains(&open_generation), "{open_generation} of the files opened");
}
